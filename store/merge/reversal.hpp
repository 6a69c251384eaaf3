#pragma once

#include <set>

#include "store/core/writer.hpp"

// The opposite of each operation of one change. undo.hpp explains the whole.
namespace stepstore {

// How far an undo of several changes has come.
struct UndoProgress {
  std::set<Key> undone;      // the change in hand, and those that were reversed before it
  std::set<Key> duplicates;  // concurrent changes that did the same as one of those, and stand
  bool wrote = false;
  bool met_keep = false;  // a keep has no opposite
};

// Throws ErrorCode::rule if a later change rests on it.
void reverse_change(Writer& writer, Key change, UndoProgress& progress);

}  // namespace stepstore
