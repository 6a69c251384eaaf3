#include "store/journal/history.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "store/base/text.hpp"
#include "store/db/wire.hpp"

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
  db.run("INSERT INTO row_history VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)",
         {operation.table->name, operation.key, step, change, action_name(operation.action),
          operation.action == Action::update ? Cell(operation.written) : Cell(),
          erased ? Cell() : Cell(Blob{encode_cells(operation.after)}),
          erased ? Cell(operation.erased_with) : Cell()});
  mention_targets(db, operation, operation.before, change);
  mention_targets(db, operation, operation.after, change);
}

std::int64_t last_step(Database& db, const Table& table, Key key) {
  return db
      .integer("SELECT max(step) FROM row_history WHERE table_name = ?1 AND row_key = ?2", {table.name, key})
      .value_or(0);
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

History read_history(Database& db, Lineage& lineage, RowRef row) {
  History history;
  Rows rows = db.query(R"(SELECT change, step, action, written, cells, deleted_with FROM row_history
                          WHERE table_name = ?1 AND row_key = ?2)",
                       {row.table, row.key});
  while (rows.next()) {
    const Action action = action_named(rows.text(2));
    history.push_back(
        {rows.integer(0), rows.integer(1), action,
         action == Action::insert ? ~std::uint64_t{0} : static_cast<std::uint64_t>(rows.integer(3)),
         decode_cells(rows.text(4)), rows.integer(5)});
  }
  std::sort(history.begin(), history.end(), [&](const Event& a, const Event& b) {
    return a.change == b.change ? a.step < b.step : lineage.sorts_before(a.change, b.change);
  });
  return history;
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
    const History history = read_history(db, lineage, row);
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
