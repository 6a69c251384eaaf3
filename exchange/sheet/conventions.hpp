#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "exchange/sheet/request.hpp"
#include "exchange/sheet/rows.hpp"
#include "exchange/sheet/written_date.hpp"
#include "exchange/sheet/zone.hpp"
#include "store/base/monitor.hpp"
#include "store/base/quantity.hpp"

// 03/04/2024 and 1,234 mean what the rest of their file says they mean. The first such cell calls `survey`,
// which must show every cell of the kind to `observe`; a file without one is read only once.
//
// A bad cell throws ErrorCode::invalid, with a reason that reads on from the cell's text. A file that leaves
// the question open throws ErrorCode::format.
namespace stepstore::sheet {

using Survey = std::function<void()>;

// What a date cell says. Midnight counts as a bare date, since programs write dates so.
struct Date {
  Millis instant = 0;
  std::optional<Millis> local_end = {};  // of a bare date, month or year
  const Zone* zone = nullptr;            // of `local_end`, unless that is UTC
  bool is_partial = false;               // a month or a year

  [[nodiscard]] bool is_bare() const { return local_end.has_value(); }
  // Of its day, month or year. That of a time is the time itself.
  [[nodiscard]] Millis end() const {
    return !local_end ? instant : zone == nullptr ? *local_end : zone->start_of_day(*local_end);
  }
};

class Dates {
 public:
  Dates(const Request& request, bool from_1904, Survey survey);

  // kForever for any day of the year 9999. `own_zone`, if given, comes before the request's.
  Date read(const Cell& cell, std::uint64_t row, const Zone* own_zone);
  void observe(const Cell& cell, std::uint64_t row);

 private:
  Millis day_of(const WrittenDate& date, const Cell& cell, std::uint64_t row);
  void decide();

  std::optional<DateOrder> order_;
  Zone zone_;
  bool from_1904_;
  Survey survey_;
  std::array<std::string, 3> examples_;  // by order, like the next
  std::array<bool, 3> refuted_{};
};

class Numbers {
 public:
  Numbers(const Request& request, char separator, Survey survey, Monitor& monitor);

  Quantity read(const Cell& cell, Field::Type type, std::uint64_t row);
  void observe(const Cell& cell, Field::Type type);

 private:
  char decide(const Cell& cell, std::uint64_t row);

  char stated_mark_ = 0;
  char decided_mark_ = 0;
  char separator_;
  Survey survey_;
  Monitor& monitor_;
  bool saw_point_ = false;
  bool saw_comma_ = false;
};

}  // namespace stepstore::sheet
