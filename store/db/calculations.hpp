#pragma once

#include "store/db/database.hpp"

namespace stepstore {

// Halves go away from zero. The decimals may be negative, for tens or hundreds.
double round_to(double number, double decimals);

// The SQL functions that questions calculate with:
//   year_of, month_of, day_of(instant)   2024, '2024-03' and '2024-03-15', in UTC
//   shifted(instant, amount, unit)       see calendar.hpp
//   rounded(number, decimals)            round_to
//   parse_number(text)                   the inverse of `shortest`
//   only_value(value, title)             the value, unless it is a list from `gather`, which is an error
//   count_items(value)                   the length of such a list, or else 1
//   listed(value)                        aggregate: a list of all values, with their repeats
//   median(value), count_distinct(value) aggregates, which take each item of a list as a value
void define_calculations(Database& db);

}  // namespace stepstore
