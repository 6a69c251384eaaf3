#pragma once

#include <optional>

#include "store/core/writer.hpp"
#include "store/model/placement/board.hpp"

// Turns the rules overlap and overhang on and off for a board.
namespace stepstore::placement {

// Its violations are traced to `requirement`, or by default to one that is named for the rule. Each of these
// two returns false if there was nothing to do.
bool forbid(Writer& writer, Key board, Clash clash, std::optional<Key> requirement = std::nullopt);
// The requirement stays, and so its waivers hold again if the rule is turned back on.
bool allow(Writer& writer, Key board, Clash clash);

// Tells the monitor how many violations the rules that are off would find, if any, and how to turn them on.
void point_out_clashes(const Board& board, Monitor& monitor);

}  // namespace stepstore::placement
