#pragma once

#include <vector>

#include "store/core/writer.hpp"

// Reversing changes, by a new change.
//
// Their operations are read from last to first, and each is answered by its opposite (reversal.hpp). That is
// possible while the row is as the operation left it; otherwise a later change rests on it, and the undo is
// refused. Two cases arise only after a merge. A *duplicate* is a concurrent change that did the same, as
// when two mechanics entered one swap: what it did stays. And where the change is one side of a conflict, or
// settled one, its writes are withdrawn, since to write the old value would overrule every other side.
namespace stepstore {

// Returns the duplicates for whose sake something has stayed. Throws, saying what, if a later change rests on
// one of `changes`, or if there is nothing left to reverse. The rules are the caller's to enforce, as for any
// write.
std::vector<Key> undo(Writer& writer, std::vector<Key> changes);

}  // namespace stepstore
