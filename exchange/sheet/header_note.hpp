#pragma once

#include <optional>
#include <string_view>

#include "exchange/sheet/request.hpp"
#include "exchange/sheet/zone.hpp"

namespace stepstore::sheet {

// What a header says of the cells that do not say it themselves.
struct HeaderNote {
  std::string_view unit;     // "Elevation (ft AMSL)"
  bool negated = false;      // "Lat S"
  std::optional<Zone> zone;  // "from (UTC+2)"
};

// Whether the header names a unit, a hemisphere or an offset.
bool has_note(std::string_view header, Field::Type type);

// Whether a cell is what a row of units would hold: ft, degrees_north, UTC, yyyy-mm-dd, or anything in
// brackets.
bool names_a_unit(std::string_view cell);

// Throws if the header names two units, or a zone that it does not make clear and that is not known
// otherwise.
HeaderNote read_header(std::string_view header, Field::Type type, bool knows_zone);

}  // namespace stepstore::sheet
