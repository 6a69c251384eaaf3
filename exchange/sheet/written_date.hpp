#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "store/base/time.hpp"

namespace stepstore::sheet {

enum class DateOrder { dmy, mdy, ymd };

// A date as someone wrote it, before the order of its numbers and its zone are known.
struct WrittenDate {
  struct Number {
    int value = 0;
    std::size_t digits = 0;
  };

  std::array<Number, 3> numbers{};
  std::optional<DateOrder> order;  // where a month's name or a leading year shows it
  bool hyphens = false;
  std::optional<Millis> time_of_day;
  std::optional<Millis> offset;

  // Midnight on the day that it names in that order, if the calendar has one.
  [[nodiscard]] std::optional<Millis> day(DateOrder in_order) const;
};

// 25.03.2024, 3/25/24 2:30 PM, 25-Mar-2024, Monday, March 25th, 2024 at 14:30 +01:00, 2024年3月25日...
std::optional<WrittenDate> parse_written_date(std::string_view text);

// The year or the month of 2024, 2024-03, 03/2024 or March 2024.
std::optional<Period> parse_month_or_year(std::string_view text);

// +01:00, -0530, +1, UTC, GMT+2
std::optional<Millis> parse_offset(std::string_view text);

}  // namespace stepstore::sheet
