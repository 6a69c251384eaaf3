#pragma once

#include <string>
#include <vector>

#include "store/model/placement/violation.hpp"

namespace stepstore::placement {

// An SVG picture of both sides of the board, each as seen from above, with a legend and the first violations
// listed. `violations` are those that `evaluate` gave for this board.
std::string draw(const Board& board, const std::vector<Violation>& violations);

}  // namespace stepstore::placement
