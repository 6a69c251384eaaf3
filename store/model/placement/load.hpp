#pragma once

#include <optional>
#include <vector>

#include "store/db/database.hpp"
#include "store/model/placement/board.hpp"

namespace stepstore::placement {

// Ordered by id.
std::vector<Key> all_boards(Database& db);

// All that its checks and its picture need, with each list ordered by id. Null if there is no such board.
std::optional<Board> load_board(Database& db, Key board);

Outline load_outline(Database& db, Key outline);

}  // namespace stepstore::placement
