#pragma once

#include <vector>

#include "store/core/writer.hpp"

// Making one side of a conflict stand, by a new change. That side's change is the winner.
//
// Where two edits or two names dispute a row, the winner's values are written again, on top of both. Where a
// delete is blocked, the thing is either kept or deleted again. Where records together break a rule, the
// winner's copy kept that rule, so they are put back as that copy had them, and those that it did not have
// are deleted with whatever rests on them. The modules then add what is missing, as they do after a merge, so
// the result is a store that one copy could have made.
namespace stepstore {

// The winner of each conflict is its only side among `changes`, which are ascending. If that uncovers another
// breach of a rule, it is kept as a conflict, so conflicts can be resolved in any order.
void resolve(Writer& writer, const std::vector<Key>& conflicts, const std::vector<Key>& changes);

}  // namespace stepstore
