#pragma once

#include <string>
#include <vector>

#include "store/core/writer.hpp"
#include "store/model/placement/board.hpp"

// Makes a stored board what a file says it is, and keeps all that people have said about it.
//
// Components are matched by designator and areas by outline. A match keeps its row, and so its id and
// whatever refers to it; the rest are added or erased. What a group or a requirement still refers to is never
// erased: a component stays as gone, which is a violation until somebody deals with it. A board's first
// layout is the same work on an empty board.
namespace stepstore::placement {

enum class PartShapes : bool {
  given,
  unknown,  // as in an IDF board without its library; components then keep those that they have
};

// Of `layout` it reads the thickness, the outline, the components, the obstacles and the areas, each of which
// has an origin. Returns what changed, a line for each kind of change.
std::vector<std::string> apply_layout(Writer& writer, Key board, const Board& layout, PartShapes shapes);

}  // namespace stepstore::placement
