#pragma once

#include <optional>
#include <vector>

#include "store/db/database.hpp"
#include "store/journal/lineage.hpp"
#include "store/journal/operation.hpp"

// The table row_history. Most rows are inserted once and never touched again; for those it holds nothing,
// since the row and its `added_in` say all.
namespace stepstore {

// One operation in the life of a row.
struct Event {
  Key change = 0;
  std::int64_t step = 0;  // orders the events of one change
  Action action = Action::insert;
  std::uint64_t written = 0;  // one bit for each column that it set
  Cells cells;                // the row afterwards, as its author saw it
  Key erased_with = 0;
  Key withdraws = 0;  // see Operation::withdraws
  Key credits = 0;    // see Operation::credits
};
using History = std::vector<Event>;

bool has_history(Database& db, const Table& table, Key key);

// Appends `operation`, made by `change`. `present` is the row before it, if there was one: a row that has
// no history yet first gets its insertion from there.
void append_history(Database& db, const Operation& operation, Key change,
                    const std::optional<StoredRow>& present);

// Takes the events of `change` out again, given one of its operations. Returns whether the row has others.
bool forget_history(Database& db, const Operation& operation, Key change);

// In the order that all copies agree on. Empty for a row that has had only its insertion.
History read_history(Database& db, Lineage& lineage, RowRef row);

// The columns in which the events of `change` have been withdrawn.
std::uint64_t withdrawn_columns(const History& history, Key change);
// The events that still count, each with only the columns in which it does. Credits are left out too.
History without_withdrawn(History history);

// Whether `earlier`, which is another event of the same row, is from an ancestor of the change of `later`, or
// from before it in that change.
bool follows(Lineage& lineage, const Event& later, const Event& earlier);

// Those of `events`, which are in the agreed order, that no other of them follows. The last comes first.
std::vector<const Event*> latest_of(Lineage& lineage, const std::vector<const Event*>& events);

// The changes whose writes to these rows no later write follows. The rows must be present.
std::vector<Key> last_writers(Database& db, const std::vector<RowRef>& rows);

}  // namespace stepstore
