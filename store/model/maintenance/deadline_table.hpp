#pragma once

#include "store/base/monitor.hpp"
#include "store/db/database.hpp"

namespace stepstore {

// Deadlines as SQL sees them:
//   deadline (key, unit, task, meter, amount, finish)   a virtual table, quick by any of its first three
//   columns deadline_value(field, key, at)                      'elapsed', 'remaining', 'status' or 'date' at
//   an instant
// `finish` is Deadlines::end_of.
void define_deadlines(Database& db, Monitor& monitor);

}  // namespace stepstore
