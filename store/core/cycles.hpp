#pragma once

#include <functional>
#include <span>
#include <vector>

#include "store/db/cell.hpp"

namespace stepstore {

struct Edge {
  Key row = 0;  // the row that makes the edge
  Key from = 0;
  Key to = 0;
  Period period;
  bool joins_equals = false;  // a cycle of such edges alone is none
};

using Cycle = std::vector<Edge>;

// Cycles, among the nodes that `starts` lead to, whose edges all hold at one instant. Every edge that lies
// on such a cycle lies on one of the result, which does not depend on where the search started.
std::vector<Cycle> find_cycles(std::span<const Key> starts,
                               const std::function<std::vector<Edge>(Key)>& edges_from);

}  // namespace stepstore
