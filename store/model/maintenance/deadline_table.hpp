#pragma once

#include "store/base/monitor.hpp"
#include "store/db/database.hpp"

namespace stepstore {

// Deadlines as SQL sees them. The virtual table `deadline` (key, unit, task, meter, amount, finish) is quick
// by any of its first three columns, and `finish` is Deadlines::end_of. The function deadline_value(field,
// key, at) gives 'elapsed', 'remaining', 'status' or 'date' at an instant.
void define_deadlines(Database& db, Monitor& monitor);

}  // namespace stepstore
