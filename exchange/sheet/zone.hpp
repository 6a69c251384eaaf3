#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "store/base/zone_rules.hpp"

namespace stepstore::sheet {

// Where a time without an offset was noted.
class Zone {
 public:
  Zone() = default;  // UTC
  // A name of the tz database, in any case, or a fixed offset.
  explicit Zone(std::string_view name);

  [[nodiscard]] bool is_utc() const { return !rules_ && offset_ == 0; }
  // Throws if the clocks skipped this time or showed it twice.
  [[nodiscard]] Millis instant(Millis local) const;
  // The first instant of a day, which is not always 00:00.
  [[nodiscard]] Millis start_of_day(Millis local_midnight) const;

 private:
  std::string name_;
  std::shared_ptr<const ZoneRules> rules_;  // null for a fixed offset
  Millis offset_ = 0;
};

}  // namespace stepstore::sheet
