#pragma once

#include "store/model/products/versions.hpp"

// How a unit comes by its slots: from its part, and through the stages of its life.
namespace stepstore {

// Gives a unit a slot of its part, which takes over a slot that the unit has of its own under that id.
void give_slot(Writer& writer, Key design, Key unit);

// For add_unit and realize_unit.
void inherit_slots(Writer& writer, Key part, Key unit_view, Stage stage);
void realize_slots(Writer& writer, Key planned_view, Key realized_view);

// Gives a unit the slots that it lacks: those of its part, and realized versions of its planned ones. A
// merge can leave some out, when one copy added a slot and another a unit, and so can an imported file.
void complete_slots(Writer& writer, Key unit);

// The planned version of a slot on a unit. Made if there is none.
Key planned_version(Writer& writer, Key slot);

}  // namespace stepstore
