#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "store/base/time.hpp"

namespace stepstore {

// The offsets of one time zone through the years, from its TZif file (RFC 8536). The file lists changes up to
// some year, and ends with a rule for all later years.
class ZoneRules {
 public:
  // When the clocks showed some time.
  struct Showing {
    enum class Count { once, twice, never };
    Count count;
    Millis first;  // if never, the instant at which the clocks jumped over it
  };

  // `name` is one of platform::time_zone_names().
  static ZoneRules of_zone(const std::string& name);
  // Throws if the bytes are not such a file.
  explicit ZoneRules(std::string_view tzif);

  // `local` counts as if the clocks showed UTC.
  [[nodiscard]] Showing when_clocks_showed(Millis local) const;

 private:
  struct Change {
    Millis at;
    Millis offset;  // from then on
  };
  struct YearlyChange {
    unsigned month, week, weekday;  // week 5 is the last, and weekday 0 is Sunday
    Millis at;                      // after midnight UTC of that day
    Millis offset;
  };

  void read_yearly_rule(std::string_view rule);
  [[nodiscard]] std::vector<Change> changes_around(Millis local) const;

  std::vector<Change> listed_;  // in order, and the first at kDawn
  std::vector<YearlyChange> yearly_;
};

}  // namespace stepstore
