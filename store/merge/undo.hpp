#pragma once

#include <vector>

#include "store/core/writer.hpp"

namespace stepstore {

// Reverses the changes, last to first. What a change that is not among them did too, on another copy, stays;
// returns those changes. Throws, saying what, if a later change rests on one, or if there is nothing left to
// reverse. The rules are the caller's to enforce, as for any write.
std::vector<Key> undo(Writer& writer, std::vector<Key> changes);

}  // namespace stepstore
