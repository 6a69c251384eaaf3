#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "store/core/writer.hpp"

// What a unit is fit for. A status is any text, and holds from its date until the unit's next.
namespace stepstore {

inline constexpr std::string_view kUnitStatuses = "state_observed";

inline constexpr std::string_view kScrapped = "scrapped";
// No installation starts while one of these holds, in whatever case it is written.
inline constexpr std::array<std::string_view, 4> kBarringStatuses{"unserviceable", "quarantined", "lost",
                                                                  kScrapped};

bool bars_installation(std::string_view status);
// The barring status that this one was probably meant to be, if it is not one itself.
std::optional<std::string_view> near_barring_status(std::string_view status);

struct UnitStatus {
  Key unit = 0;
  std::string name;
  Millis from = 0;
  Text reason = {};
};
// A second status at one instant replaces the first. False if nothing changed.
bool mark_unit(Writer& writer, const UnitStatus& status);

Text status_at(Database& db, Key unit, Millis at);

}  // namespace stepstore
