#pragma once

#include "store/base/monitor.hpp"
#include "store/db/database.hpp"

namespace stepstore {

// Defines the SQL functions that a question calls where plain SQL would give the same more slowly:
//
//   id_in(table, key)        The `id` of that row of a model table, or null. Keys are hashes, so a join would
//                            visit the table's pages at random, whereas this soon has all ids in memory.
//   unit_and_hosts(unit, at) Their keys as a JSON array. A recursive query would open two temporary tables,
//                            which takes longer than the walk.
void define_lookups(Database& db, Monitor& monitor);

}  // namespace stepstore
