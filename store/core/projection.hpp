#pragma once

#include <optional>
#include <set>

#include "store/core/enforcer.hpp"
#include "store/core/row_state.hpp"

namespace stepstore {

// Works rows out from their histories, and makes the tables agree. What it writes is not journalled, since
// every copy derives the same. Lives for one statement at most.
class Projection {
 public:
  Projection(Database& db, Tables& tables, Enforcer& enforcer)
      : db_(db), tables_(tables), enforcer_(enforcer), lineage_(db) {}

  Database& db() { return db_; }
  Tables& tables() { return tables_; }
  Lineage& lineage() { return lineage_; }

  // All its events, those that have been withdrawn included. That of a row which was only inserted is made
  // up.
  History history(RowRef row);
  // A row without a history has no deletions and no disputes, and its cells are not filled in.
  RowState state(RowRef row);
  // The state that a withdrawal would leave.
  RowState state_without(RowRef row, Key change, std::uint64_t columns);
  // The row as the author of `change` had it when that was made. Null if it was not there.
  std::optional<Cells> as_known_to(Key change, RowRef row);

  // Puts a row that has a history in its table, deleted or not, and returns the state that shows.
  RowState show(RowRef row) { return show(row, state(row)); }
  RowState show(RowRef row, RowState state);
  // Takes rows out of their tables. No other row may refer to them.
  void hide(const std::vector<RowRef>& rows);

  // The rows that have been shown with a dispute.
  [[nodiscard]] const std::set<RowRef>& disputed() const { return disputed_; }

 private:
  void put(const Table& table, Key key, const RowState& state);

  Database& db_;
  Tables& tables_;
  Enforcer& enforcer_;
  Lineage lineage_;
  std::set<RowRef> disputed_;
};

}  // namespace stepstore
