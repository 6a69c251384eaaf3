#include "store/core/reconciler.hpp"

#include <algorithm>

#include "store/base/fail.hpp"
#include "store/core/blocked_deletes.hpp"
#include "store/core/disputes.hpp"
#include "store/core/things.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kChecker = "merge";
constexpr std::size_t kMaxRowsWatched = 1000;
constexpr std::size_t kRowsBetweenReports = 10'000;

constexpr std::string_view kRowsOfBlockedDeletes = "SELECT table_name, row_key FROM withheld_row";
constexpr std::string_view kDisputedRows = R"(
    SELECT table_name, row_key FROM conflict CROSS JOIN conflict_party ON conflict = key
    WHERE checker = 'merge' AND rule = 'edit')";

template <typename Item>
void make_set(std::vector<Item>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

bool is_disputed(Database& db, RowRef row) {
  return db.exists("SELECT 1 FROM conflict WHERE checker = ?1 AND subject = ?2 AND rule = ?3",
                   {kChecker, row.key, kEditRule});
}

}  // namespace

void Reconciler::expect_targets(const Table& table, Key key, const Cells& cells) {
  for (const Target& target : table.targets(key, cells)) {
    std::vector<Key>& keys = expected_[target.row.table];
    if (keys.empty() || keys.back() != target.row.key) keys.push_back(target.row.key);
  }
}

void Reconciler::receive(const Operation& operation, Key change) {
  far_reaching_ = true;
  const Table& table = *operation.table;
  const bool has_past = has_history(db_, table, operation.key);
  const bool added = operation.action == Action::insert;
  if (added && !has_past && tables_.insert(table, operation.key, operation.after, change)) {
    expect_targets(table, operation.key, operation.after);
    return enforcer_.watch(operation, Enforcer::Origin::merged);
  }
  const std::optional<StoredRow> present = has_past ? std::nullopt : tables_.read(table, operation.key);
  if (!has_past && !present)
    fail(ErrorCode::format, "a change alters a row of {} that no change added", table.name);
  append_history(db_, operation, change, present);
  received_.push_back({table.name, operation.key});
}

void Reconciler::watch(const Operation& operation, bool has_history) {
  // A message may name any row, so one that comes back or goes matters as much as a new name does.
  far_reaching_ = far_reaching_ || nearby_.size() > kMaxRowsWatched || may_rename(db_.model(), operation) ||
                  (has_history && operation.action != Action::update);
  if (far_reaching_) return;
  nearby_.push_back({operation.table->name, operation.key});
  for (const Cells* cells : {&operation.before, &operation.after}) {
    if (cells->empty()) continue;
    for (const Target& target : operation.table->targets(operation.key, *cells))
      nearby_.push_back(target.row);
  }
}

bool Reconciler::may_have_mended() {
  if (!far_reaching_ && nearby_.empty()) return false;
  if (!db_.exists(kRowsOfBlockedDeletes) && !db_.exists(kDisputedRows)) return false;
  return far_reaching_ || std::ranges::any_of(nearby_, [this](RowRef row) {
           return is_delete_blocked(db_, row) || is_disputed(db_, row);
         });
}

void Reconciler::settle() {
  if (!received_.empty() || !expected_.empty() || may_have_mended()) derive();
  received_ = {};
  expected_.clear();
  nearby_.clear();
  far_reaching_ = false;
}

std::vector<RowRef> Reconciler::rows_in(std::string_view sql) {
  std::vector<RowRef> found;
  for (Rows rows = db_.query(sql); rows.next();)
    found.push_back({tables_.get(rows.text(0)).name, rows.integer(1)});
  return found;
}

// Conflicts are few, so all of them are derived afresh.
void Reconciler::derive() {
  // Rows go in no particular order. SQLite ends the deferral with the transaction.
  db_.run_script("PRAGMA defer_foreign_keys = ON");
  std::vector<RowRef> rows = std::move(received_);
  for (const std::string_view sql : {kRowsOfBlockedDeletes, kDisputedRows}) {
    for (const RowRef& row : rows_in(sql)) rows.push_back(row);
  }
  make_set(rows);

  Projection projection(db_, tables_, enforcer_);
  std::vector<DeletedRow> deleted_rows;
  for (std::size_t done = 0; const RowRef& row : rows) {
    if (++done % kRowsBetweenReports == 0) monitor_.progress("merging rows", done, rows.size());
    RowState state = projection.state(row);
    if (state.deletions.empty()) {
      expect_targets(tables_.get(row.table), row.key, projection.show(row, std::move(state)).cells);
    } else {
      deleted_rows.push_back({row, !state.objectors.empty()});
    }
  }
  for (auto& [table, keys] : expected_) {
    make_set(keys);
    for (const Key key : keys) {
      const RowRef row{table, key};
      if (is_present(db_, row) || std::ranges::binary_search(rows, row)) continue;
      if (!projection.state(row).deleted())
        fail(ErrorCode::format, "a change refers to a row of {} that no change added", table);
      deleted_rows.push_back({row});
    }
  }

  Breaches conflicts = settle_deletions(projection, std::move(deleted_rows), monitor_);
  for (const RowRef& row : projection.disputed()) {
    conflicts.push_back(edit_conflict(db_, tables_.get(row.table), row.key, projection.show(row).disputes));
  }
  db_.run("DELETE FROM conflict WHERE checker = ?1", {kChecker});
  for (const Breach& conflict : conflicts) store_conflict(db_, kChecker, conflict);
}

std::uint64_t Reconciler::disputed_columns(RowRef row) {
  if (!is_disputed(db_, row)) return 0;
  std::uint64_t columns = 0;
  for (const Dispute& dispute : Projection(db_, tables_, enforcer_).state(row).disputes)
    columns |= dispute.columns;
  return columns;
}

}  // namespace stepstore
