#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string_view>
#include <vector>

#include "store/base/monitor.hpp"
#include "store/core/blocked_deletes.hpp"
#include "store/core/enforcer.hpp"
#include "store/core/module.hpp"

// Keeps the tables what the set of all operations says they are.
//
// A row that another copy inserted and nobody else has touched goes straight into its table. Any other
// operation is only added to the history of its row, and the row is noted. `settle` then works each noted row
// out afresh (row_state.hpp), decides which deleted rows stay (blocked_deletes.hpp), and looks for two things
// under one key (identity.hpp). That gives the three kinds of conflict which only concurrent changes can
// cause: `edit`, `delete` and `identity`. They are few, so all of them are derived anew each time. A write on
// this copy sets that off only if it comes near one of them.
namespace stepstore {

class Reconciler {
 public:
  Reconciler(Database& db, Monitor& monitor, Tables& tables, Enforcer& enforcer)
      : db_(db), monitor_(monitor), tables_(tables), enforcer_(enforcer), repairs_(db.model()) {}

  // An operation of another copy, after those of its ancestors. Foreign keys must be deferred until `settle`.
  void receive(const Operation& operation, Key change);
  // An operation of this copy, which has been carried out already. It may have mended a conflict.
  void watch(const Operation& operation, bool has_history);
  // A row that has been put in its table without an operation of its module.
  void admit(const Table& table, Key key, const Cells& cells);
  // A row whose history has changed.
  void revisit(RowRef row) { revisited_.push_back(row); }
  // Call before the rules are enforced, since rows may come and go.
  void settle();
  void forget();

  // They have been told of every row that was admitted or worked out afresh since they were last taken.
  Repairs& repairs() { return repairs_; }
  Repairs take_repairs();

  // The columns of the row that are in conflict.
  std::uint64_t disputed_columns(RowRef row);

 private:
  bool may_have_mended();
  void derive();
  std::vector<RowRef> rows_to_derive();
  std::vector<DeletedRow> show_undeleted(Projection& projection, const std::vector<RowRef>& rows);
  void add_absent_targets(Projection& projection, const std::vector<RowRef>& rows,
                          std::vector<DeletedRow>& deleted);
  std::vector<RowRef> things_to_identify(Projection& projection, std::vector<RowRef> rows);

  Database& db_;
  Monitor& monitor_;
  Tables& tables_;
  Enforcer& enforcer_;
  Repairs repairs_;
  std::vector<RowRef> revisited_;
  std::map<std::string_view, std::vector<Key>> targets_;  // what admitted rows refer to, by table
  std::vector<RowRef> nearby_;                            // rows written here, and what they refer to
  bool far_reaching_ = false;                             // any conflict may be affected
};

}  // namespace stepstore
