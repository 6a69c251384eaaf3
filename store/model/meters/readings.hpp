#pragma once

#include <optional>
#include <string_view>

#include "store/core/writer.hpp"

// What a unit's meters showed. A meter never falls, except at a reset, where a new meter takes the old one's
// place. A reading at the instant of a reset is the old meter's last. Meters are named without regard to
// case.
namespace stepstore {

inline constexpr std::string_view kReadings = "meter_reading";
inline constexpr std::string_view kResets = "meter_reset";

// `value`, unless it is one that no meter can show.
double meter_value(double value);

// The neighbour in time from which, or to which, the meter would fall if it had this reading.
std::optional<RowRef> obstacle_to_reading(Database& db, Key unit, std::string_view meter, Millis at,
                                          double value);

// Each is false if the store has that very record. Another value for the same instant is refused. The value
// of a reset is what the new meter shows.
bool record_reading(Writer& writer, Key unit, std::string_view meter, Millis at, double value);
bool reset_meter(Writer& writer, Key unit, std::string_view meter, Millis at, double value);

}  // namespace stepstore
