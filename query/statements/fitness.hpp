#pragma once

#include "query/arguments/call.hpp"

namespace stepstore {

// For a unit that is being installed: reports if it, or a unit within it, is overdue, or if a unit within it
// has a status that would bar its own installation.
void note_unfitness(Call& call, Key unit, Millis at);

}  // namespace stepstore
