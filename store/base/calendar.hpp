#pragma once

#include <optional>
#include <string_view>

#include "store/base/time.hpp"

namespace stepstore {

// Whether it lies in the years 0000 to 9999 of UTC, as every instant of a store must. An offset can carry a
// date of those years out of them.
constexpr bool is_dated(Millis instant) {
  return instant >= -62'167'219'200'000 && instant < 253'402'300'800'000;
}

// What may follow a number that is added to an instant. It is either some milliseconds or some months.
struct TimeUnit {
  std::string_view plural;
  Millis millis = 0;
  int months = 0;
};

// By its singular or its plural, in any case. Null for any other word.
const TimeUnit* find_time_unit(std::string_view word);

Millis start_of_day(Millis instant);

// `amount` hours, days, months or the like later. A day that a shorter month lacks becomes that month's last.
// Null outside the years 0000 to 9999. Throws for a part of a month.
std::optional<Millis> shifted(Millis instant, double amount, std::string_view unit);

}  // namespace stepstore
