#pragma once

#include <string>
#include <string_view>

#include "store/db/database.hpp"

namespace stepstore {

// Selects each meter's name by skipping through the index.
inline constexpr std::string_view kMeterNames = R"(
    WITH RECURSIVE known (meter) AS (SELECT min(meter) FROM meter_reading UNION ALL
      SELECT (SELECT min(meter) FROM meter_reading WHERE meter > known.meter)
      FROM known WHERE meter IS NOT NULL)
    SELECT meter FROM known WHERE meter IS NOT NULL UNION SELECT meter FROM meter_reset)";

// A field as a meter's name. Its `_` stands for a space where only that spelling has been recorded, as by an
// import.
std::string meter_called(Database& db, std::string_view field);

// The SQL of used({argument}) for a unit between two instants, all three being SQL.
std::string used_sql(std::string_view unit, std::string_view since, std::string_view until);

}  // namespace stepstore
