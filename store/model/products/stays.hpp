#pragma once

#include <optional>
#include <vector>

#include "store/core/writer.hpp"

// Installations and plans: a unit in a slot for a period.
namespace stepstore {

inline constexpr std::string_view kStays = "product_in_attachment_slot";

struct Stay {
  Key unit = 0;
  Key slot = 0;
  Period period;
  Text removal_reason = {};
};

// Both the unit and the slot must be realized.
Key install(Writer& writer, const Stay& stay);
// The part of `install` that is left for a caller who knows that they are.
Key add_installation(Writer& writer, const Stay& stay);
Key plan(Writer& writer, const Stay& stay);

// Ends the unit's installation that began before `at` and holds then, in `slot` if that is given.
// Without a reason it keeps the one that it has. Returns the part of it that was cut off, with the old
// reason.
Stay remove_unit(Writer& writer, Key unit, Millis at, const Text& reason, std::optional<Key> slot = {});

// Both look only at the stays next to `at`, wherever the rules have found that stays do not overlap.
std::optional<Key> installation_at(Database& db, Key unit, Millis at);
std::vector<Key> occupants_at(Database& db, Key slot, Millis at);

// The unit is a product, whichever of its views the stay refers to.
Stay read_stay(Database& db, Key stay);
// Makes an installation or a plan say this instead.
void correct_stay(Writer& writer, Key key, const Stay& stay);

}  // namespace stepstore
