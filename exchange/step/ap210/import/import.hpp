#pragma once

#include "exchange/step/plcs/import/context.hpp"

// The steps of a Part 21 import that read AP210 boards, of edition 2 or later.
namespace stepstore::ap210 {

// Before products: claims the instances that become components, groups and requirements, and the implied
// ones.
void claim_board_instances(part21::Import& import);
// Between products and usages: binds each claimed view to the row that it stands for.
void bind_claimed_views(part21::Import& import);
// After usages. Only for a file that has a board is the geometry read.
void import_boards(part21::Import& import);

}  // namespace stepstore::ap210
