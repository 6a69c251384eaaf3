#include "store/merge/rewind.hpp"

#include <algorithm>
#include <array>
#include <string_view>

#include "store/core/projection.hpp"
#include "store/core/things.hpp"
#include "store/core/writer.hpp"
#include "store/db/format.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kOperationsBetweenReports = 10'000;

constexpr auto kForgetChange = std::to_array<std::string_view>({
    "DELETE FROM change_block WHERE change = ?1",
    "DELETE FROM change_parent WHERE change = ?1",
    "DELETE FROM change_head WHERE change = ?1",
    "DELETE FROM superseded_change WHERE change = ?1",
    "DELETE FROM change WHERE number = ?1",
});

// Takes the changes' operations out of the histories, and returns the rows that they wrote, each once.
std::vector<RowRef> forget_operations(Writer& writer, const std::vector<Key>& changes) {
  Database& db = writer.db();
  std::vector<RowRef> rows;
  for (const Key change : changes) {
    if (is_superseded(db, change)) continue;
    read_change(db, writer.tables(), change, [&](const Operation& operation) {
      rows.push_back({operation.table->name, operation.key});
      if (rows.size() % kOperationsBetweenReports == 0)
        writer.monitor().progress("looking back", rows.size(), 0);
      if (has_history(db, *operation.table, operation.key)) forget_history(db, operation, change);
      // A conflict may rest on any of them.
      writer.reconciler().watch(operation, true);
    });
  }
  std::sort(rows.begin(), rows.end());
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  return rows;
}

// Removes the rows that were not there yet, and notes the others to be worked out afresh.
void forget_changes(Writer& writer, const std::vector<Key>& changes) {
  Database& db = writer.db();
  std::vector<RowRef> added;
  for (const RowRef& row : forget_operations(writer, changes)) {
    if (has_history(db, writer.tables().get(row.table), row.key)) {
      writer.reconciler().revisit(row);
    } else if (is_present(db, row)) {
      added.push_back(row);
    }
  }
  Projection(db, writer.tables(), writer.enforcer()).hide(added);
  for (const Key change : changes) {
    for (const std::string_view sql : kForgetChange) db.run(sql, {change});
  }
}

}  // namespace

std::vector<Key> recorded_before(Database& db, Millis end) {
  return db.keys(R"(SELECT number, max(depth) FROM change
                    WHERE recorded < ?1 AND number NOT IN superseded_change GROUP BY lane)",
                 {end});
}

void rewind_store(Database& db, const std::vector<Key>& kept, Monitor& monitor) {
  db.run_script("PRAGMA journal_mode = MEMORY; BEGIN");
  if (kept.empty()) return create_schema(db);
  if (holds_store(db) && format_of(db) < kFormatVersion) upgrade_format(db);

  // An older row may have been made to refer to a newer one, and must not go with it by a cascade.
  db.run_script("COMMIT; PRAGMA foreign_keys = OFF; BEGIN");
  QuietMonitor quiet(monitor);
  Writer writer(db, quiet);
  forget_changes(writer, changes_beyond(db, kept));
  db.run_script("COMMIT; PRAGMA foreign_keys = ON; BEGIN; PRAGMA defer_foreign_keys = ON");

  // This also adds what a merge of the kept changes would, where that completion is no longer in force.
  writer.settle();
  writer.enforcer().enforce(OnBreach::keep);
}

}  // namespace stepstore
