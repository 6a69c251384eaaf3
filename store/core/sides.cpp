#include "store/core/sides.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "store/core/module.hpp"
#include "store/db/tables.hpp"
#include "store/journal/history.hpp"

namespace stepstore {
namespace {

// Those that are deleted included.
std::set<Key> rows_owned(Database& db, const Dependence& dependence, Key owner) {
  const std::vector<Key> present =
      db.keys(fmt::format("SELECT key FROM {} WHERE {} = ?1", dependence.table, dependence.owner), {owner});
  std::set<Key> owned(present.begin(), present.end());
  if (!db.exists("SELECT 1 FROM row_mention WHERE row_key = ?1", {owner})) return owned;
  const std::size_t column = Tables(db).get(dependence.table).column(dependence.owner);
  Lineage lineage(db);
  for (const Key key : db.keys(R"(SELECT row_key FROM row_history WHERE table_name = ?1 AND action = 'delete'
                                  AND change IN (SELECT change FROM row_mention WHERE row_key = ?2))",
                               {dependence.table, owner})) {
    if (read_history(db, lineage, {dependence.table, key}).front().cells.at(column) == Cell(owner))
      owned.insert(key);
  }
  return owned;
}

// The last changes to add or delete the row, or to edit the column.
std::vector<Key> last_to_alter(Database& db, Lineage& lineage, const Ground& ground) {
  const History history = read_history(db, lineage, ground.row);
  const bool whole = ground.column.empty();
  if (history.empty()) return whole ? last_writers(db, {ground.row}) : std::vector<Key>{};
  const std::uint64_t column = whole ? 0 : column_bit(Tables(db).get(ground.row.table).column(ground.column));
  std::vector<const Event*> events;
  for (const Event& event : history) {
    if (event.action == Action::update ? (event.written & column) != 0 : whole && event.credits == 0)
      events.push_back(&event);
  }
  std::vector<Key> changes;
  for (const Event* event : latest_of(lineage, events)) changes.push_back(event->change);
  return changes;
}

}  // namespace

std::vector<Ground> grounds_of(Database& db, std::string_view rule, RowRef party) {
  std::vector<Ground> grounds;
  for (const Dependence& dependence : db.model().dependences()) {
    if (dependence.rule != rule || dependence.party != party.table) continue;
    for (const Key key : db.keys(dependence.sql, {party.key})) {
      for (const Key row : dependence.owner.empty() ? std::set{key} : rows_owned(db, dependence, key)) {
        grounds.push_back({{dependence.table, row}, dependence.column});
      }
    }
  }
  return grounds;
}

std::vector<Key> sides_of(Database& db, const Breach& breach) {
  const std::vector<Key> writers = last_writers(db, breach.parties);
  std::vector<Key> sides = writers;
  Lineage lineage(db);
  for (const Ground& ground : grounds_of(db, breach.rule, breach.parties.front())) {
    for (const Key change : last_to_alter(db, lineage, ground)) {
      const auto descends_from_it = [&](Key writer) { return lineage.descends_from(writer, change); };
      if (!std::ranges::all_of(writers, descends_from_it)) sides.push_back(change);
    }
  }
  if (sides.size() == writers.size()) return sides;
  std::set<Key> latest(sides.begin(), sides.end());
  std::erase_if(latest, [&](Key side) {
    return std::ranges::any_of(
        sides, [&](Key other) { return other != side && lineage.descends_from(other, side); });
  });
  return latest.size() > 1 ? std::vector(latest.begin(), latest.end()) : sides;
}

}  // namespace stepstore
