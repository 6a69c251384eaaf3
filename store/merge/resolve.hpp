#pragma once

#include <vector>

#include "store/core/writer.hpp"

namespace stepstore {

// Makes one side of each conflict stand: the only one that is among `changes`, which are ascending. If that
// uncovers another breach of a rule, it is kept as a conflict, so conflicts can be resolved in any order.
void resolve(Writer& writer, const std::vector<Key>& conflicts, const std::vector<Key>& changes);

}  // namespace stepstore
