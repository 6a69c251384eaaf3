#include "store/core/disputes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/core/module.hpp"
#include "store/journal/journal.hpp"
#include "store/journal/text.hpp"

namespace stepstore {
namespace {

// The row that the value in this column refers to, if it does.
std::optional<RowRef> target_of(const Table& table, std::size_t column, const Cell& value) {
  Cells alone(table.columns.size());
  const std::size_t through_key = table.targets(0, alone).size();
  alone[column] = value;
  const std::vector<Target> targets = table.targets(0, alone);
  return targets.size() > through_key ? std::optional(targets.back().row) : std::nullopt;
}

}  // namespace

std::string describe_value(Database& db, const Table& table, std::size_t column, const Cell& value) {
  if (const std::optional<RowRef> target = target_of(table, column, value)) return describe_row(db, *target);
  const std::string& name = table.columns[column].name;
  const std::vector<ColumnAlias>& aliases = db.model().table(table.name).aliases;
  const auto found = std::ranges::find(aliases, name, &ColumnAlias::column);
  const ColumnAlias alias = found == aliases.end() ? ColumnAlias{name, name} : *found;
  std::string words = cell_text(value);
  if (const std::int64_t* number = value.integer()) {
    if (name.ends_with("_date")) words = describe(*number);
    if (alias.boolean) words = *number != 0 ? "true" : "false";
  }
  return fmt::format("{} = {}", alias.field, words);
}

// A unit comes straight after its number, in a table and in words.
void describe_values(Database& db, const Table& table, std::uint64_t columns, const Cells& cells,
                     std::vector<std::string>& values) {
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if ((columns & column_bit(i)) == 0) continue;
    if (!table.columns[i].name.ends_with("unit")) {
      values.push_back(describe_value(db, table, i, cells[i]));
    } else if (const std::string* unit = cells[i].text(); unit != nullptr && !values.empty()) {
      values.back() += ' ' + *unit;
    }
  }
}

Breach edit_conflict(Database& db, const Table& table, Key key, const std::vector<Dispute>& disputes) {
  Breach breach{kEditRule, key, {}, {{table.name, key}}};
  std::map<Key, std::vector<std::string>> values;
  for (const Dispute& dispute : disputes) {
    for (const Event& rival : dispute.rivals) {
      if (!values.contains(rival.change)) breach.changes.push_back(rival.change);
      describe_values(db, table, dispute.columns, rival.cells, values[rival.change]);
    }
  }
  std::vector<std::string> sides;
  sides.reserve(values.size());
  for (const Key change : breach.changes) {
    sides.push_back(fmt::format("{} in {}", join(values[change], ", "), describe_change(db, change)));
  }
  breach.message = fmt::format("{} was edited in different ways: {}", describe_row(db, {table.name, key}),
                               join(sides, ", but "));
  return breach;
}

}  // namespace stepstore
