#pragma once

#include <cstdint>
#include <map>
#include <string_view>
#include <vector>

#include "store/base/monitor.hpp"
#include "store/core/enforcer.hpp"

namespace stepstore {

// Keeps the tables what the set of all operations says they are, and keeps the conflicts of the two kinds
// that only a merge can make: different edits of one value, and a delete against an edit or a use.
class Reconciler {
 public:
  Reconciler(Database& db, Monitor& monitor, Tables& tables, Enforcer& enforcer)
      : db_(db), monitor_(monitor), tables_(tables), enforcer_(enforcer) {}

  // An operation of another copy, after all that it knew of. Foreign keys must be deferred until `settle`.
  void receive(const Operation& operation, Key change);
  // An operation of this copy, which has been carried out already. It may have mended a conflict.
  void watch(const Operation& operation, bool has_history);
  // Call before the rules are enforced, since rows may come and go.
  void settle();

  // The columns of the row that are in conflict.
  std::uint64_t disputed_columns(RowRef row);

 private:
  void expect_targets(const Table& table, Key key, const Cells& cells);
  bool may_have_mended();
  std::vector<RowRef> rows_in(std::string_view sql);
  void derive();

  Database& db_;
  Monitor& monitor_;
  Tables& tables_;
  Enforcer& enforcer_;
  std::vector<RowRef> received_;                           // rows whose history has grown
  std::map<std::string_view, std::vector<Key>> expected_;  // what received rows refer to, by table
  std::vector<RowRef> nearby_;                             // rows written here, and what they refer to
  bool far_reaching_ = false;                              // any conflict may be affected
};

}  // namespace stepstore
