#include "store/core/reconciler.hpp"

#include <algorithm>
#include <utility>

#include "store/base/fail.hpp"
#include "store/core/disputes.hpp"
#include "store/core/identity.hpp"
#include "store/core/things.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kChecker = "merge";
constexpr std::size_t kMaxRowsWatched = 1000;
constexpr std::size_t kRowsBetweenReports = 10'000;

constexpr std::string_view kRowsOfBlockedDeletes = "SELECT table_name, row_key FROM withheld_row";
constexpr std::string_view kDisputedRows = R"(
    SELECT table_name, row_key FROM conflict CROSS JOIN conflict_party ON conflict = key
    WHERE checker = 'merge' AND rule != 'delete')";

template <typename Item>
void make_set(std::vector<Item>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

bool is_disputed(Database& db, RowRef row) {
  return db.exists("SELECT 1 FROM conflict WHERE checker = ?1 AND subject = ?2 AND rule != ?3",
                   {kChecker, row.key, kDeleteRule});
}

// A dispute over which thing a row is belongs to its identity conflict, if it has one.
void add_edit_conflicts(Projection& projection, Breaches& conflicts) {
  std::set<RowRef> mistaken;
  for (const Breach& conflict : conflicts) {
    if (conflict.rule == kIdentityRule) mistaken.insert(conflict.parties.begin(), conflict.parties.end());
  }
  for (const RowRef& row : projection.disputed()) {
    const Table& table = projection.tables().get(row.table);
    const std::uint64_t told = mistaken.contains(row) ? identity_columns(projection.db(), table) : 0;
    std::vector<Dispute> disputes = projection.show(row).disputes;
    std::erase_if(disputes, [&](const Dispute& dispute) { return (dispute.columns & ~told) == 0; });
    if (!disputes.empty()) conflicts.push_back(edit_conflict(projection.db(), table, row.key, disputes));
  }
}

}  // namespace

void Reconciler::admit(const Table& table, Key key, const Cells& cells) {
  repairs_.touched(table, key, cells);
  for (const Target& target : table.targets(key, cells)) {
    std::vector<Key>& keys = targets_[target.row.table];
    if (keys.empty() || keys.back() != target.row.key) keys.push_back(target.row.key);
  }
}

void Reconciler::receive(const Operation& operation, Key change) {
  const Table& table = *operation.table;
  const bool has_past = has_history(db_, table, operation.key);
  if (operation.action == Action::insert && !has_past &&
      tables_.insert(table, operation.key, operation.after, change)) {
    far_reaching_ = true;
    admit(table, operation.key, operation.after);
    return enforcer_.watch(operation, Enforcer::Origin::merged);
  }
  const std::optional<StoredRow> present = has_past ? std::nullopt : tables_.read(table, operation.key);
  if (!has_past && !present)
    fail(ErrorCode::format, "a change alters a row of {} that no change added", table.name);
  append_history(db_, operation, change, present);
  revisit({table.name, operation.key});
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

// Whether the writes of this copy may have changed a conflict.
bool Reconciler::may_have_mended() {
  if (!far_reaching_ && nearby_.empty()) return false;
  if (!db_.exists(kRowsOfBlockedDeletes) && !db_.exists(kDisputedRows)) return false;
  // An identity conflict may rest on a record of any piece of its thing.
  if (far_reaching_ ||
      db_.exists("SELECT 1 FROM conflict WHERE checker = ?1 AND rule = ?2", {kChecker, kIdentityRule}))
    return true;
  return std::ranges::any_of(
      nearby_, [this](RowRef row) { return is_delete_blocked(db_, row) || is_disputed(db_, row); });
}

void Reconciler::settle() {
  if (!revisited_.empty() || !targets_.empty() || may_have_mended()) derive();
  revisited_ = {};
  targets_.clear();
  nearby_.clear();
  far_reaching_ = false;
}

void Reconciler::forget() {
  revisited_ = {};
  targets_.clear();
  take_repairs();
}

Repairs Reconciler::take_repairs() { return std::exchange(repairs_, Repairs(db_.model())); }

void Reconciler::derive() {
  // Rows go in no particular order. SQLite ends the deferral with the transaction.
  db_.run_script("PRAGMA defer_foreign_keys = ON");
  Projection projection(db_, tables_, enforcer_);
  const std::vector<RowRef> rows = rows_to_derive();
  std::vector<DeletedRow> deleted = show_undeleted(projection, rows);
  add_absent_targets(projection, rows, deleted);

  Breaches conflicts = settle_deletions(projection, std::move(deleted), monitor_);
  for (const RowRef& row : things_to_identify(projection, rows)) {
    if (std::optional<Breach> conflict = identity_conflict(projection, row))
      conflicts.push_back(std::move(*conflict));
  }
  add_edit_conflicts(projection, conflicts);
  db_.run("DELETE FROM conflict WHERE checker = ?1", {kChecker});
  for (const Breach& conflict : conflicts) store_conflict(db_, kChecker, conflict);
}

// Those that were noted, and those of every present conflict. Sorted.
std::vector<RowRef> Reconciler::rows_to_derive() {
  std::vector<RowRef> found = std::move(revisited_);
  for (const std::string_view sql : {kRowsOfBlockedDeletes, kDisputedRows}) {
    for (Rows rows = db_.query(sql); rows.next();) {
      const Table& table = tables_.get(rows.text(0));
      // Its history may have gone with a completion that has been superseded.
      if (has_history(db_, table, rows.integer(1))) found.push_back({table.name, rows.integer(1)});
    }
  }
  make_set(found);
  return found;
}

// Returns the others.
std::vector<DeletedRow> Reconciler::show_undeleted(Projection& projection, const std::vector<RowRef>& rows) {
  std::vector<DeletedRow> deleted;
  for (std::size_t done = 0; const RowRef& row : rows) {
    if (++done % kRowsBetweenReports == 0) monitor_.progress("merging rows", done, rows.size());
    const Table& table = tables_.get(row.table);
    RowState state = projection.state(row);
    if (state.deletions.empty()) {
      admit(table, row.key, projection.show(row, std::move(state)).cells);
    } else {
      repairs_.touched(table, row.key, state.cells);
      deleted.push_back({row, !state.objectors.empty()});
    }
  }
  return deleted;
}

// A row that has arrived may refer to one that was deleted here long ago.
void Reconciler::add_absent_targets(Projection& projection, const std::vector<RowRef>& rows,
                                    std::vector<DeletedRow>& deleted) {
  for (auto& [table, keys] : targets_) {
    make_set(keys);
    for (const Key key : keys) {
      const RowRef row{table, key};
      if (is_present(db_, row) || std::ranges::binary_search(rows, row)) continue;
      if (!projection.state(row).deleted())
        fail(ErrorCode::format, "a change refers to a row of {} that no change added", table);
      deleted.push_back({row});
    }
  }
}

// Those whose rows have changed, and those that have a new record or one that stays, be it of one of their
// pieces.
std::vector<RowRef> Reconciler::things_to_identify(Projection& projection, std::vector<RowRef> rows) {
  const auto add_rows = [&](std::string_view sql) {
    for (Rows found = db_.query(sql); found.next();)
      rows.push_back({tables_.get(found.text(0)).name, found.integer(1)});
  };
  for (Rows staying = db_.query(kRowsOfBlockedDeletes); staying.next();) {
    const Table& table = tables_.get(staying.text(0));
    const Key key = staying.integer(1);
    rows.push_back({table.name, key});
    for (const Target& target : table.targets(key, tables_.read(table, key).value().cells))
      rows.push_back(target.row);
  }
  for (const auto& [table, keys] : targets_) {
    // Then it is quicker to go over all that could be two things.
    if (keys.size() > kMaxRowsWatched) {
      add_rows("SELECT table_name, row_key FROM row_history WHERE step > 1 AND action = 'insert'");
      break;
    }
    for (const Key key : keys) rows.push_back({table, key});
  }
  return mistakable_wholes(projection, std::move(rows));
}

std::uint64_t Reconciler::disputed_columns(RowRef row) {
  return is_disputed(db_, row) ? Projection(db_, tables_, enforcer_).state(row).disputed_columns() : 0;
}

}  // namespace stepstore
