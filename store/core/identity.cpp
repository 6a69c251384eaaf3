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

// The values in which a side differs from another, as "id = "E9"", or all where none does.
std::string describe_name(Projection& projection, Identities& identities, const Identities::Side& side) {
  std::vector<std::string> telling;
  std::vector<std::string> all;
  std::size_t place = 0;
  for (const RowRef& row : identities.origins().rows()) {
    const Table& table = projection.tables().get(row.table);
    const std::uint64_t columns = identity_columns(projection.db(), table);
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
      if ((columns & column_bit(column)) == 0) continue;
      const std::size_t i = place++;
      const auto differs = [&](const Identities::Side& other) { return other.name[i] != side.name[i]; };
      const bool tells = std::ranges::any_of(identities.sides(), differs);
      if (tells || !side.name[i].is_null())
        (tells ? telling : all).push_back(describe_value(projection.db(), table, column, side.name[i]));
    }
  }
  return join(telling.empty() ? all : telling, ", ");
}

// A change that knew of all sides may be the one that is being made, which has no id yet.
std::string describe_side(Projection& projection, Identities& identities, const Identities::Side& side) {
  const bool is_last = std::ranges::all_of(identities.sides(), [&](const Identities::Side& other) {
    return projection.lineage().descends_from(side.claim, other.claim);
  });
  return fmt::format("{} in {}", describe_name(projection, identities, side),
                     is_last ? "a later change" : describe_change(projection.db(), side.claim));
}

}  // namespace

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

std::optional<Breach> identity_conflict(Projection& projection, RowRef row) {
  Database& db = projection.db();
  if (main_row(projection.tables(), row) != row) return std::nullopt;
  Identities identities(projection, row);
  if (identities.sides().size() < 2) return std::nullopt;
  Breach conflict{kIdentityRule, row.key, {}, identities.origins().rows()};
  std::erase_if(conflict.parties, [&](RowRef party) { return !is_present(db, party); });
  std::vector<std::string> sides;
  sides.reserve(identities.sides().size());
  for (const Identities::Side& side : identities.sides()) {
    sides.push_back(describe_side(projection, identities, side));
    conflict.changes.push_back(side.claim);
  }
  conflict.message = fmt::format(
      "{} may be {} things that were added alike, and holds the records of each: {}; split parts them, and "
      "resolve says that they are one",
      describe_row(db, row), sides.size(), join(sides, ", but "));
  return conflict;
}

}  // namespace stepstore
