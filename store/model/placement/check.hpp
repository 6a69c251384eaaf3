#pragma once

#include <string>

#include "store/base/finding.hpp"
#include "store/base/monitor.hpp"
#include "store/db/database.hpp"

namespace stepstore::placement {

// Adds each violation on the board that is not waived. Returns a sentence on how many of its components could
// not be checked, which a board without findings may still have.
std::string check_board(Database& db, Key board, Monitor& monitor, Findings& findings);

// The same for each board.
void check_boards(Database& db, Monitor& monitor, Findings& findings);

}  // namespace stepstore::placement
