#pragma once

#include <vector>

#include "store/base/monitor.hpp"
#include "store/db/database.hpp"

// The store as it once was. The tables are a function of the set of changes, so to forget some changes and
// work their rows out afresh gives exactly what a copy without them holds, its conflicts included.
namespace stepstore {

// Changes that, with their ancestors, are all that had been recorded before `end`. Clocks differ, but a
// change that a recorded one was made on top of had been made by then, whatever its own clock said.
std::vector<Key> recorded_before(Database& db, Millis end);

// Makes `db`, which must be on an Overlay, forget all changes but these and their ancestors. Takes time in
// proportion to what is forgotten. To keep none, start the overlay empty. Leaves a transaction open that is
// never to be committed.
void rewind_store(Database& db, const std::vector<Key>& kept, Monitor& monitor);

}  // namespace stepstore
