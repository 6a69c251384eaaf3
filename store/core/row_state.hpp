#pragma once

#include <cstdint>
#include <vector>

#include "store/journal/history.hpp"

// What a row is, given all the operations on it. This is a pure function of their set, which is why copies
// that hold the same changes agree, whatever the order in which those arrived.
namespace stepstore {

// The rows that one change deleted as one thing.
struct Deletion {
  Key change = 0;
  Key group = 0;
  auto operator<=>(const Deletion&) const = default;
};

// Columns that were given different values by events that did not know of each other.
struct Dispute {
  std::uint64_t columns = 0;
  std::vector<Event> rivals;  // the one whose value shows comes first
};

struct RowState {
  Cells cells;  // of a deleted row, those that it would have if it were kept
  Key added_in = 0;
  std::vector<Dispute> disputes;
  std::vector<Deletion> deletions;  // those that nothing has overruled
  std::vector<Key> objectors;       // the changes that wrote the row without a delete knowing of it

  [[nodiscard]] bool deleted() const { return !deletions.empty() && objectors.empty(); }
};

enum class Grain {
  column,  // edits of different columns combine, except that a number and its unit go together
  row,     // the last edit shows whole: for when the table does not admit the combination
};

RowState state_of(const Table& table, const History& history, Lineage& lineage, Grain grain = Grain::column);

}  // namespace stepstore
