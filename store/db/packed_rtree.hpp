#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "store/db/database.hpp"

namespace stepstore {

struct KeyedPoint {
  Key key = 0;
  std::array<double, 3> at{};
};

// Makes the three-dimensional R*Tree `name` hold these points and no others. SQLite takes some 50 µs to
// insert one point, so this writes whole nodes to the tree's own tables instead, in the layout that is part
// of SQLite's file format (see the head of its rtree.c).
void pack_rtree(Database& db, std::string_view name, std::vector<KeyedPoint> points);

}  // namespace stepstore
