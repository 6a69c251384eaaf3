#pragma once

#include <string_view>
#include <vector>

#include "store/core/rule.hpp"

// Which changes a breach of a rule is laid to.
namespace stepstore {

// A row that a breach depends on without being a party to it: what the slot accepts, or a member that the
// group has lost. It may be deleted.
struct Ground {
  RowRef row;
  std::string_view column;  // the one that matters; if empty, it matters whether the row is there
};
std::vector<Ground> grounds_of(Database& db, std::string_view rule, RowRef party);

// The changes that last wrote the parties; or, if the grounds changed without their knowledge, the changes
// that collided.
std::vector<Key> sides_of(Database& db, const Breach& breach);

}  // namespace stepstore
