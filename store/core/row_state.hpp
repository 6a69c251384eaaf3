#pragma once

#include <cstdint>
#include <vector>

#include "store/journal/history.hpp"

// What a row is, given all the events in its history.
//
// This is a pure function of their set, which is why copies that hold the same changes agree, whatever the
// order in which those arrived. Two events are concurrent if neither follows the other. Each value is settled
// by itself: a write hides the writes that it follows, and concurrent writes that differ are a dispute. A
// delete is open until an insert, a keep or another delete follows it, and a write that no delete follows
// objects to it. Whether the row then stays is for blocked_deletes.hpp to say.
namespace stepstore {

// The rows that one change deleted as one thing.
struct Deletion {
  Key change = 0;
  Key group = 0;
  auto operator<=>(const Deletion&) const = default;
};

// Columns that were given different values by concurrent events.
struct Dispute {
  std::uint64_t columns = 0;
  std::vector<Event> rivals;  // the one whose value shows comes first
};

struct RowState {
  Cells cells;  // of a deleted row, those that it would have if it were kept
  Key added_in = 0;
  std::vector<Dispute> disputes;
  std::vector<Deletion> deletions;  // the open ones
  std::vector<Key> objectors;       // the changes whose writes no delete follows

  [[nodiscard]] bool deleted() const { return !deletions.empty() && objectors.empty(); }
  [[nodiscard]] std::uint64_t disputed_columns() const;
};

enum class Grain {
  column,  // edits of different columns combine, except that a number and its unit go together
  row,     // the last edit shows whole: for when the table does not admit the combination
};

RowState state_of(const Table& table, History history, Lineage& lineage, Grain grain = Grain::column);

}  // namespace stepstore
