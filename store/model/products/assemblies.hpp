#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "store/db/database.hpp"

namespace stepstore {

struct BillLine {
  Key part = 0;
  Key version = 0;
  Text unit = {};       // none for a count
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

struct Bill {
  std::vector<BillLine> lines;  // one for each version and unit
  std::vector<Key>
      substitutes;  // the parts of the usages that were not counted, since they stand in for others
};

// All that is within a version of an assembly. A usage names one view of its child, and only the children
// of that view count. Takes time in proportion to the usages, however many paths they make.
Bill bill_of_materials(Database& db, Key version);

}  // namespace stepstore
