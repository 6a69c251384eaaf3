#include "store/db/calculations.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>

#include "store/base/calendar.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/db/functions.hpp"
#include "store/db/wire.hpp"

namespace stepstore {
namespace {

Millis instant_in(const Cell& cell) {
  const Millis instant = std::get<std::int64_t>(cell);
  if (!is_dated(instant)) fail(ErrorCode::invalid, "{} is no instant of the years 0000 to 9999", instant);
  return instant;
}

Cell year_of(Arguments a) {
  const std::chrono::sys_days day{std::chrono::days(start_of_day(instant_in(a[0])) / kMillisPerDay)};
  return static_cast<int>(std::chrono::year_month_day(day).year());
}

// So many characters of the instant in ISO 8601.
template <std::size_t length>
Cell leading(Arguments a) {
  return format_instant(instant_in(a[0])).substr(0, length);
}

Cell only_value(Arguments a) {
  if (std::holds_alternative<Blob>(a[0])) {
    fail(ErrorCode::invalid,
         "{0} has several values for one thing, so it cannot be calculated with; write min({0}), or ask "
         "about one instant",
         std::get<std::string>(a[1]));
  }
  return a[0];
}

Cell count_items(Arguments a) {
  const auto* list = std::get_if<Blob>(a.data());
  return list != nullptr ? decode_cells(list->bytes).size() : 1;
}

Cell median(Cells& values) {
  if (values.empty()) return {};
  std::vector<double> numbers(values.size());
  std::ranges::transform(values, numbers.begin(), number_in);
  std::ranges::sort(numbers);
  return numbers[(numbers.size() - 1) / 2] / 2 + numbers[numbers.size() / 2] / 2;
}

Cell count_distinct(Cells& values) {
  std::sort(values.begin(), values.end());
  return std::unique(values.begin(), values.end()) - values.begin();
}

constexpr auto kFunctions = std::to_array<SqlFunction>({
    {"year_of", 1, year_of},
    {"month_of", 1, leading<7>},
    {"day_of", 1, leading<10>},
    {"shifted", 3,
     [](Arguments a) {
       return Cell(shifted(instant_in(a[0]), number_in(a[1]), std::get<std::string>(a[2])));
     }},
    {"rounded", 2, [](Arguments a) { return Cell(round_to(number_in(a[0]), number_in(a[1]))); }},
    {"parse_number", 1, [](Arguments a) { return Cell(parse_number(std::get<std::string>(a[0]))); }},
    {"count_items", 1, count_items},
    {"only_value", 2, only_value},
});

constexpr auto kAggregates = std::to_array<SqlAggregate>({
    {"listed", [](Cells& values) { return values.empty() ? Cell() : Cell(Blob{encode_cells(values)}); }},
    {"median", median},
    {"count_distinct", count_distinct},
});

}  // namespace

double round_to(double number, double decimals) {
  constexpr double kMaxDecimals = 15;
  const double scale = std::pow(10, std::min(std::trunc(std::abs(decimals)), kMaxDecimals));
  // Adding 0 turns -0 into 0.
  const double result =
      (decimals < 0 ? std::round(number / scale) * scale : std::round(number * scale) / scale) + 0.0;
  return std::isfinite(result) ? result : number;
}

void define_calculations(Database& db) {
  define_functions(db, kFunctions);
  define_aggregates(db, kAggregates);
}

}  // namespace stepstore
