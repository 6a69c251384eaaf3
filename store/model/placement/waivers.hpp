#pragma once

#include <string_view>

#include "store/core/writer.hpp"
#include "store/model/placement/violation.hpp"

namespace stepstore::placement {

// Accepts a violation that `evaluate` found on a board from `load_board`.
void waive(Writer& writer, const Board& board, const Violation& violation, std::string_view reason);

// Ends the waivers that rest on a component, area or requirement that has changed. Their fingerprints would
// suspend them anyway; this keeps them from coming back if the change is reversed by hand.
void end_waivers(Writer& writer, RowRef changed);

}  // namespace stepstore::placement
