#include "store/core/identity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>

#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/core/disputes.hpp"
#include "store/core/module.hpp"
#include "store/core/things.hpp"
#include "store/journal/journal.hpp"

namespace stepstore {
namespace {

std::vector<RowRef> owners_of(const Table& table, Key key, const Cells& cells) {
  std::vector<RowRef> owners;
  for (const Target& target : table.targets(key, cells)) {
    if (target.owner) owners.push_back(target.row);
  }
  return owners;
}

// The values in which a side differs from another, as "id = "E9"".
std::string describe_side(Projection& projection, const Identities& identities,
                          const Identities::Side& side) {
  std::vector<std::string> values;
  std::size_t place = 0;
  for (const RowRef& row : identities.rows()) {
    const Table& table = projection.tables().get(row.table);
    const std::uint64_t columns = identity_columns(projection.db(), table);
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
      if ((columns & column_bit(column)) == 0) continue;
      const std::size_t i = place++;
      const auto differs = [&](const Identities::Side& other) { return other.name[i] != side.name[i]; };
      if (std::ranges::any_of(identities.sides(), differs))
        values.push_back(describe_value(projection.db(), table, column, side.name[i]));
    }
  }
  return fmt::format("{} in {}", join(values, ", "), describe_change(projection.db(), side.claims.back()));
}

// Whether the row was deleted after `event`, and then added anew.
bool is_outlived(Lineage& lineage, const Event& event, const History& history) {
  return std::ranges::any_of(history, [&](const Event& erase) {
    return erase.action == Action::erase && follows(lineage, erase, event) &&
           std::ranges::any_of(history, [&](const Event& insert) {
             return insert.action == Action::insert && follows(lineage, insert, erase);
           });
  });
}

}  // namespace

std::uint64_t identity_columns(Database& db, const Table& table) {
  std::uint64_t columns = 0;
  for (const std::string_view name : db.model().table(table.name).identity) {
    if (const auto column = table.find_column(name)) columns |= column_bit(*column);
  }
  return columns;
}

std::vector<RowRef> qualifiers_of(Database& db, RowRef row) {
  std::vector<RowRef> rows;
  for (const ModuleTable& table : db.model().tables()) {
    if (table.qualifies == row.table) rows.push_back({table.name, row.key});
  }
  return rows;
}

bool was_another_thing(Projection& projection, RowRef row, const Cells& cells) {
  const Table& table = projection.tables().get(row.table);
  const std::vector<RowRef> owners = owners_of(table, row.key, cells);
  // Its owner has chosen the key.
  if (std::ranges::count(owners, row.key, &RowRef::key) > 0) return false;
  const History history = projection.history(row);
  const Cells last = state_of(table, history, projection.lineage()).cells;
  if (differences(last, cells, identity_columns(projection.db(), table)) != 0) return true;
  if (owners_of(table, row.key, last) != owners) return true;
  // A row that qualifies it must only have come and gone with it.
  const auto is_correction = [&](const Event& event) {
    return event.action == Action::update || std::ranges::none_of(history, [&](const Event& own) {
             return own.change == event.change && own.action == event.action;
           });
  };
  return std::ranges::any_of(qualifiers_of(projection.db(), row), [&](RowRef qualifier) {
    return std::ranges::any_of(projection.history(qualifier), is_correction);
  });
}

bool settles_identity(Database& db, const Table& table, Key key, std::uint64_t columns) {
  return (columns & identity_columns(db, table)) != 0 &&
         db.exists(R"(SELECT 1 FROM conflict_party CROSS JOIN conflict ON key = conflict
                      WHERE row_key = ?1 AND table_name = ?2 AND rule = ?3)",
                   {key, table.name, kIdentityRule});
}

bool may_be_mistaken(Database& db, const Table& table, Key key) {
  if (identity_columns(db, table) == 0 || is_shared(db, table.name)) return false;
  Rows counts = db.query(R"(SELECT sum(action = 'insert'), count(DISTINCT cells) FROM row_history
                            WHERE table_name = ?1 AND row_key = ?2)",
                         {table.name, key});
  return counts.next() && counts.integer(0) > 1 &&
         (counts.integer(1) > 1 || !qualifiers_of(db, {table.name, key}).empty());
}

std::optional<Breach> identity_conflict(Projection& projection, RowRef row) {
  Database& db = projection.db();
  if (main_row(projection.tables(), row) != row) return std::nullopt;
  const Identities identities(projection, row);
  if (identities.sides().size() < 2) return std::nullopt;
  Breach conflict{kIdentityRule, row.key, {}, identities.rows()};
  std::erase_if(conflict.parties, [&](RowRef party) { return !is_present(db, party); });
  std::vector<std::string> sides;
  sides.reserve(identities.sides().size());
  for (const Identities::Side& side : identities.sides()) {
    sides.push_back(describe_side(projection, identities, side));
    conflict.changes.push_back(side.claims.back());
  }
  conflict.message = fmt::format(
      "{} may be {} things that were added alike, and holds the records of each: {}; split parts them, and "
      "resolve says that they are one",
      describe_row(db, row), sides.size(), join(sides, ", but "));
  return conflict;
}

std::set<Key> authors_of(Projection& projection, RowRef row, Key target) {
  std::set<Key> authors;
  const History history = without_withdrawn(projection.history(row));
  for (const Event& event : history) {
    if (is_outlived(projection.lineage(), event, history)) continue;
    for (std::size_t column = 0; column < event.cells.size(); ++column) {
      if ((event.written & column_bit(column)) == 0 || event.cells[column] != Cell(target)) continue;
      if (event.action == Action::update) authors.clear();
      authors.insert(event.change);
    }
    if (row.key == target && event.action == Action::insert) authors.insert(event.change);
  }
  return authors;
}

}  // namespace stepstore
