#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "store/db/database.hpp"

namespace stepstore {

struct BillLine {
  Key part = 0;
  double quantity = 0;  // in one of the whole assembly, over all paths
  int level = 0;        // the deepest at which it is used; a child of the assembly is at 1
};

struct AssembledVersion {
  Key key = 0;
  std::string id;
  std::int64_t views = 0;  // that have children
};
// The versions of a part that have children, by id.
std::vector<AssembledVersion> assembled_versions(Database& db, Key part);

// Each part within a version of an assembly, once. A usage names one view of its child, and only the children
// of that view count. Takes time in proportion to the usages, however many paths they make.
std::vector<BillLine> bill_of_materials(Database& db, Key version);

}  // namespace stepstore
