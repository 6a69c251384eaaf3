#pragma once

#include <optional>
#include <string_view>

#include "store/base/quantity.hpp"

namespace stepstore::sheet {

// 1234.5, 1,234.5, 1 234.5, 1'234.5, 1.2e3, (12) and 12- where `decimal_mark` is a point, and likewise where
// it is a comma. Null unless groups of digits have a proper length, so "12,5" is a number under one mark
// only.
std::optional<double> parse_written_number(std::string_view text, char decimal_mark);

// The same with an optional unit: 364 ft.
std::optional<Quantity> parse_written_quantity(std::string_view text, char decimal_mark);

// A meter's 1234:30, in hours.
std::optional<double> parse_hours_and_minutes(std::string_view text);

// 50.0333, 50,0333°, 0.87 rad, 50°02'00"N, N 50 02.0, 50-02-00 North or 50:02:00, with either decimal mark.
// `hemispheres` is "ns" or "ew".
std::optional<Quantity> parse_angle(std::string_view text, std::string_view hemispheres);

// Null unless the word is a unit's symbol or English name.
const MeasureUnit* unit_named(std::string_view word);

}  // namespace stepstore::sheet
