#include "store/core/untouched_rows.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <algorithm>
#include <utility>

#include "store/base/text.hpp"
#include "store/db/wire.hpp"

namespace stepstore {
namespace {

// To switch the check makes SQLite compile every statement again.
constexpr std::size_t kLongRun = 500;
constexpr std::size_t kRowsBetweenSurveys = 20'000;

}  // namespace

void UntouchedRows::lengthen_run() {
  if (++run_ % kRowsBetweenSurveys == 0) delete_statements_.clear();
  if (run_ != kLongRun) return;
  // SQLite counts deferred violations, and would miss it if one were mended meanwhile.
  int violations = 0;
  int unused = 0;
  sqlite3_db_status(writer_.db().handle(), SQLITE_DBSTATUS_DEFERRED_FKS, &violations, &unused, 0);
  unchecked_ = violations == 0;
  if (unchecked_) sqlite3_db_config(writer_.db().handle(), SQLITE_DBCONFIG_ENABLE_FKEY, 0, nullptr);
}

void UntouchedRows::end_run() {
  std::ranges::sort(mentioned_);
  mentioned_.erase(std::ranges::unique(mentioned_).begin(), mentioned_.end());
  for (const Key row : std::exchange(mentioned_, {})) {
    writer_.db().run("INSERT OR IGNORE INTO row_mention VALUES (?1, ?2), (?1, ?3)",
                     {row, added_in_, writer_.change().number()});
  }
  run_ = 0;
  delete_statements_.clear();
  check_foreign_keys_again();
}

void UntouchedRows::check_foreign_keys_again() noexcept {
  if (std::exchange(unchecked_, false))
    sqlite3_db_config(writer_.db().handle(), SQLITE_DBCONFIG_ENABLE_FKEY, 1, nullptr);
}

bool UntouchedRows::erase(const Operation& insert, Key group) {
  Database& db = writer_.db();
  const Table& table = *insert.table;
  if (gaps_.has_history(table, insert.key) || db.run(delete_statement(table), {insert.key, added_in_}) == 0)
    return false;
  for (const DerivedIndex& index : db.derived_indexes()) {
    if (index.table == table.name) db.run(index.erase, {insert.key});
  }
  write_history(insert, group);
  lengthen_run();
  writer_.record({.action = Action::erase,
                  .table = &table,
                  .key = insert.key,
                  .before = insert.after,
                  .erased_with = group},
                 true);
  gaps_.vouch();
  return true;
}

// It passes over the tables that are empty now, which a run can only make more.
const std::string& UntouchedRows::delete_statement(const Table& table) {
  const auto [entry, is_new] = delete_statements_.try_emplace(&table);
  std::string& sql = entry->second;
  if (!is_new) return sql;
  sql = fmt::format("DELETE FROM {} WHERE key = ?1 AND added_in = ?2", quote(table.name));
  for (const ForeignKey& reference : writer_.tables().foreign_keys()) {
    if (reference.target != table.name || !writer_.db().exists("SELECT 1 FROM " + quote(reference.table)))
      continue;
    sql += fmt::format(" AND NOT EXISTS (SELECT 1 FROM {} WHERE {} = ?1)", quote(reference.table),
                       quote(reference.column));
  }
  return sql;
}

void UntouchedRows::write_history(const Operation& insert, Key group) {
  Database& db = writer_.db();
  const Key change = writer_.change().number();
  db.run(R"(INSERT OR FAIL INTO row_history (table_name, row_key, step, change, action, cells, deleted_with)
            VALUES (?1, ?2, 1, ?3, 'insert', ?4, NULL), (?1, ?2, 2, ?5, 'delete', NULL, ?6))",
         {insert.table->name, insert.key, added_in_, Blob{encode_cells(insert.after)}, change, group});
  for (const Target& target : insert.table->targets(insert.key, insert.after)) {
    const auto latest = mentioned_.end() - std::min<std::ptrdiff_t>(std::ssize(mentioned_), 2);
    if (std::find(latest, mentioned_.end(), target.row.key) == mentioned_.end())
      mentioned_.push_back(target.row.key);
  }
}

}  // namespace stepstore
