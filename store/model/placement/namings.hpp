#pragma once

#include "store/core/names.hpp"

namespace stepstore::placement {

const Naming& board_naming();
const Naming& component_naming();
const Naming& feature_naming();
const Naming& area_naming();
const Naming& obstacle_naming();
const Naming& group_naming();
const Naming& requirement_naming();

// Ready to paste: its id, qualified only if another board has that too.
std::string board_name(Database& db, Key board);

}  // namespace stepstore::placement
