#include "exchange/step/plcs/export/spelling.hpp"

#include <algorithm>
#include <chrono>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {

CivilTime civil_time(Millis instant) {
  namespace chrono = std::chrono;
  const chrono::sys_time<chrono::milliseconds> point{chrono::milliseconds(instant)};
  const chrono::sys_days midnight = chrono::floor<chrono::days>(point);
  const chrono::year_month_day day(midnight);
  const auto millis = static_cast<int>((point - midnight).count());
  return {static_cast<int>(day.year()),
          static_cast<int>(static_cast<unsigned>(day.month())),
          static_cast<int>(static_cast<unsigned>(day.day())),
          millis / 3'600'000,
          millis / 60'000 % 60,
          millis % 60'000 / 1000.0};
}

const UnitTerms& terms_of_unit(std::string_view symbol) {
  const auto terms = std::ranges::find(kUnitTerms, symbol, &UnitTerms::symbol);
  if (terms == kUnitTerms.end())
    fail(ErrorCode::format, "the store has a measure in the unknown unit {}", quote(symbol));
  return *terms;
}

std::string dimension_of_unit(std::string_view symbol) {
  return find_measure_unit(terms_of_unit(symbol).symbol)->dimension == Dimension::length ? "length"
                                                                                         : "plane_angle";
}

}  // namespace stepstore::part21
