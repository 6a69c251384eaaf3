#pragma once

#include <optional>

#include "store/core/writer.hpp"

namespace stepstore {

std::optional<Key> part_of_unit(Database& db, Key unit);

// Corrects which part a unit was made to, for all time. It gets the slots of the new part, and a slot of the
// same id keeps its history. Any other slot of the old part goes if it was never used, and otherwise becomes
// the unit's own. Refused if the part has a unit of that id. False if the unit has that part already.
bool set_unit_part(Writer& writer, Key unit, std::optional<Key> part);
// The part of `set_unit_part` that is left for a caller who knows that the part is another, and who leaves
// twins to the rules.
void replace_unit_part(Writer& writer, Key unit, std::optional<Key> part);

// Does the same for the slots that a merge or a split has left on a unit although they are another part's.
void leave_slots_of_other_parts(Writer& writer, Key unit);

// Whether anything has been said of a version of a slot but that it exists.
bool is_slot_used(Writer& writer, Key version);

}  // namespace stepstore
