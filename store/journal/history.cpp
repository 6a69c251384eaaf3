#include "store/journal/history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/db/wire.hpp"
#include "store/journal/journal.hpp"

namespace stepstore {
namespace {

void mention_targets(Database& db, const Operation& operation, const Cells& cells, Key change) {
  if (cells.empty()) return;
  for (const Target& target : operation.table->targets(operation.key, cells)) {
    db.run("INSERT OR IGNORE INTO row_mention VALUES (?1, ?2)", {target.row.key, change});
  }
}

void append(Database& db, const Operation& operation, Key change, std::int64_t step) {
  const bool erased = operation.action == Action::erase;
  const std::string& named = operation.action == Action::credit ? operation.credits : operation.withdraws;
  const std::optional<Key> earlier = named.empty() ? std::nullopt : find_change(db, named);
  if (!earlier && (!named.empty() || operation.action == Action::credit))
    fail(ErrorCode::format, "a change names another that is missing");
  db.run("INSERT INTO row_history VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)",
         {operation.table->name, operation.key, step, change, action_name(operation.action),
          names_columns(operation.action) ? Cell(operation.written) : Cell(),
          erased ? Cell() : Cell(Blob{encode_cells(operation.after)}),
          erased ? Cell(operation.erased_with) : Cell(), earlier});
  mention_targets(db, operation, operation.before, change);
  mention_targets(db, operation, operation.after, change);
}

std::int64_t last_step(Database& db, const Table& table, Key key) {
  return db
      .integer("SELECT max(step) FROM row_history WHERE table_name = ?1 AND row_key = ?2", {table.name, key})
      .value_or(0);
}

// By change. Goes from last to first, since a withdrawal may itself have been withdrawn. Copies that work
// apart may between them withdraw every insert, and a row cannot do without one, so a split that would take
// the last takes nothing.
std::map<Key, std::uint64_t> withdrawals_in(const History& history) {
  std::map<Key, std::uint64_t> withdrawn;
  const auto is_taken_by = [&](Key split, Key change) {
    return std::ranges::any_of(history, [&](const Event& event) {
      return event.change == split && event.withdraws == change && event.written == kWholeRow;
    });
  };
  const auto leaves_an_insert = [&](Key split) {
    return std::ranges::any_of(history, [&](const Event& event) {
      return event.action == Action::insert && withdrawn[event.change] != kWholeRow &&
             !is_taken_by(split, event.change);
    });
  };
  std::for_each(history.rbegin(), history.rend(), [&](const Event& event) {
    if (event.withdraws == 0) return;
    const std::uint64_t columns = event.written & ~withdrawn[event.change];
    if (columns != kWholeRow || leaves_an_insert(event.change)) withdrawn[event.withdraws] |= columns;
  });
  return withdrawn;
}

}  // namespace

bool has_history(Database& db, const Table& table, Key key) { return last_step(db, table, key) > 0; }

void append_history(Database& db, const Operation& operation, Key change,
                    const std::optional<StoredRow>& present) {
  std::int64_t step = last_step(db, *operation.table, operation.key);
  if (step == 0 && present) {
    append(
        db,
        {.action = Action::insert, .table = operation.table, .key = operation.key, .after = present->cells},
        present->added_in, ++step);
  }
  append(db, operation, change, ++step);
}

bool forget_history(Database& db, const Operation& operation, Key change) {
  const Table& table = *operation.table;
  db.run("DELETE FROM row_history WHERE table_name = ?1 AND row_key = ?2 AND change = ?3",
         {table.name, operation.key, change});
  for (const Cells* cells : {&operation.before, &operation.after}) {
    if (cells->empty()) continue;
    for (const Target& target : table.targets(operation.key, *cells))
      db.run("DELETE FROM row_mention WHERE row_key = ?1 AND change = ?2", {target.row.key, change});
  }
  return has_history(db, table, operation.key);
}

History read_history(Database& db, Lineage& lineage, RowRef row) {
  History history;
  Rows rows = db.query(R"(SELECT change, step, action, written, cells, deleted_with, earlier FROM row_history
                          WHERE table_name = ?1 AND row_key = ?2)",
                       {row.table, row.key});
  while (rows.next()) {
    const Action action = action_named(rows.text(2));
    history.push_back({rows.integer(0), rows.integer(1), action,
                       action == Action::insert ? kWholeRow : static_cast<std::uint64_t>(rows.integer(3)),
                       decode_cells(rows.text(4)), rows.integer(5)});
    (action == Action::credit ? history.back().credits : history.back().withdraws) = rows.integer(6);
  }
  std::sort(history.begin(), history.end(), [&](const Event& a, const Event& b) {
    return a.change == b.change ? a.step < b.step : lineage.sorts_before(a.change, b.change);
  });
  return history;
}

std::uint64_t withdrawn_columns(const History& history, Key change) {
  return withdrawals_in(history)[change];
}

History without_withdrawn(History history) {
  std::map<Key, std::uint64_t> withdrawn = withdrawals_in(history);
  std::erase_if(history, [](const Event& event) { return event.withdraws != 0 || event.credits != 0; });
  if (withdrawn.empty()) return history;
  History standing;
  for (Event& event : history) {
    const std::uint64_t columns = withdrawn[event.change];
    event.written &= ~columns;
    if (columns != kWholeRow && (event.action != Action::update || event.written != 0))
      standing.push_back(std::move(event));
  }
  return standing;
}

bool follows(Lineage& lineage, const Event& later, const Event& earlier) {
  return later.change == earlier.change ? later.step > earlier.step
                                        : lineage.descends_from(later.change, earlier.change);
}

std::vector<const Event*> latest_of(Lineage& lineage, const std::vector<const Event*>& events) {
  std::vector<const Event*> latest;
  std::for_each(events.rbegin(), events.rend(), [&](const Event* event) {
    const auto follows_it = [&](const Event* other) { return follows(lineage, *other, *event); };
    if (std::ranges::none_of(latest, follows_it)) latest.push_back(event);
  });
  return latest;
}

std::vector<Key> last_writers(Database& db, const std::vector<RowRef>& rows) {
  Lineage lineage(db);
  std::vector<Key> changes;
  for (const RowRef& row : rows) {
    const History history = without_withdrawn(read_history(db, lineage, row));
    std::vector<const Event*> writes;
    for (const Event& event : history) {
      if (event.written != 0) writes.push_back(&event);
    }
    for (const Event* event : latest_of(lineage, writes)) changes.push_back(event->change);
    if (!history.empty()) continue;
    const std::string sql = fmt::format("SELECT added_in FROM {} WHERE key = ?1", quote(row.table));
    if (const auto change = db.integer(sql, {row.key})) changes.push_back(*change);
  }
  return changes;
}

}  // namespace stepstore
