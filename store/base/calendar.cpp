#include "store/base/calendar.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr std::array<TimeUnit, 6> kTimeUnits{{{"minutes", 60'000},
                                              {"hours", 3'600'000},
                                              {"days", kMillisPerDay},
                                              {"weeks", 7 * kMillisPerDay},
                                              {"months", 0, 1},
                                              {"years", 0, 12}}};

constexpr double kMaxMonthsShifted = 12 * 10'000;

Millis months_later(Millis instant, int months) {
  namespace chrono = std::chrono;
  const Millis midnight = start_of_day(instant);
  const chrono::year_month_day day{chrono::sys_days(chrono::days(midnight / kMillisPerDay))};
  const chrono::year_month month = day.year() / day.month() + chrono::months(months);
  const chrono::sys_days later = month / std::min(day.day(), (month / chrono::last).day());
  return later.time_since_epoch().count() * kMillisPerDay + instant - midnight;
}

}  // namespace

const TimeUnit* find_time_unit(std::string_view word) {
  for (const TimeUnit& unit : kTimeUnits) {
    if (word.size() + 1 >= unit.plural.size() &&
        equal_ignoring_ascii_case(unit.plural.substr(0, word.size()), word))
      return &unit;
  }
  return nullptr;
}

Millis start_of_day(Millis instant) {
  return instant - (instant % kMillisPerDay + kMillisPerDay) % kMillisPerDay;
}

std::optional<Millis> shifted(Millis instant, double amount, std::string_view unit) {
  const TimeUnit* known = find_time_unit(unit);
  if (known == nullptr) fail(ErrorCode::invalid, "{} is no unit of time", unit);
  const double months = amount * known->months;
  const double millis = amount * static_cast<double>(known->millis);
  const bool in_reach =
      std::abs(months) < kMaxMonthsShifted && std::abs(millis) < static_cast<double>(kForever);
  if (!is_dated(instant) || !in_reach) return std::nullopt;
  if (months != std::floor(months))
    fail(ErrorCode::invalid, "months differ in length, so only whole ones can be added");
  const Millis later =
      (months == 0 ? instant : months_later(instant, static_cast<int>(months))) + std::llround(millis);
  return is_dated(later) ? std::optional(later) : std::nullopt;
}

}  // namespace stepstore
