#pragma once

#include "store/base/finding.hpp"
#include "store/base/monitor.hpp"
#include "store/db/database.hpp"

namespace stepstore::placement {

// Adds each violation on each board that is not waived.
void check_boards(Database& db, Monitor& monitor, Findings& findings);

}  // namespace stepstore::placement
