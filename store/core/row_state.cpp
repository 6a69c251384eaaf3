#include "store/core/row_state.hpp"

#include <algorithm>
#include <functional>

#include "store/core/module.hpp"

namespace stepstore {
namespace {

using Events = std::vector<const Event*>;

template <typename Predicate>
Events those(const Events& events, Predicate predicate) {
  Events found;
  std::ranges::copy_if(events, std::back_inserter(found),
                       [&](const Event* event) { return predicate(*event); });
  return found;
}

bool is_insert(const Event& event) { return event.action == Action::insert; }
bool is_erase(const Event& event) { return event.action == Action::erase; }

// The unit of a number is in the column `..._unit`, or else in `unit`.
std::size_t leader_of(const Table& table, std::size_t column) {
  if (!table.columns[column].real) return column;
  return table.find_column(table.columns[column].name + "_unit")
      .value_or(table.find_column("unit").value_or(column));
}

// The sets of columns that are each one value.
std::vector<std::uint64_t> values_of(const Table& table, Grain grain) {
  std::vector<std::uint64_t> values(table.columns.size());
  for (std::size_t column = 0; column < values.size(); ++column) {
    values[grain == Grain::row ? 0 : leader_of(table, column)] |= column_bit(column);
  }
  std::erase(values, 0);
  return values;
}

// The latest writes to a value compete. An insert that left it null said nothing, and so gives way.
void settle_value(std::uint64_t columns, const Events& writes, Lineage& lineage, RowState& state) {
  Events rivals =
      latest_of(lineage, those(writes, [&](const Event& event) { return (event.written & columns) != 0; }));
  std::erase_if(rivals, [&](const Event* event) {
    return is_insert(*event) && differences(state.cells, event->cells, columns) == 0;
  });
  if (rivals.empty()) return;
  copy_columns(rivals.front()->cells, columns, state.cells);
  const auto differs = [&](const Event* rival) {
    return differences(state.cells, rival->cells, columns) != 0;
  };
  if (std::ranges::none_of(rivals, differs)) return;
  Dispute& dispute = state.disputes.emplace_back(Dispute{columns, {}});
  for (const Event* rival : rivals) dispute.rivals.push_back(*rival);
}

bool is_mere_spelling(const Table& table, const Dispute& dispute, Lineage& lineage) {
  const std::string_view column = lineage.db().model().table(table.name).mere_spelling;
  return !column.empty() && dispute.columns == column_bit(table.column(column)) &&
         std::ranges::all_of(dispute.rivals, is_insert);
}

// An update that its own change goes on to delete only clears the way, as when an undo takes a row back step
// by step. If the row stays after all, it stays as it was before.
bool is_dismantling(const Event& event, const Events& erases) {
  return event.action == Action::update && std::ranges::any_of(erases, [&](const Event* erase) {
           return erase->change == event.change && erase->step > event.step;
         });
}

RowState combine(const Table& table, const Events& writes, Lineage& lineage, Grain grain) {
  RowState state{.cells = Cells(table.columns.size())};
  for (const std::uint64_t columns : values_of(table, grain)) settle_value(columns, writes, lineage, state);
  std::erase_if(state.disputes,
                [&](const Dispute& dispute) { return is_mere_spelling(table, dispute, lineage); });
  const Events inserts = latest_of(lineage, those(writes, is_insert));
  if (!inserts.empty()) state.added_in = inserts.back()->change;
  return state;
}

}  // namespace

RowState state_of(const Table& table, const History& history, Lineage& lineage, Grain grain) {
  Events all;
  for (const Event& event : history) all.push_back(&event);
  const Events erases = those(all, is_erase);
  const Events deletes = latest_of(lineage, erases);
  const auto deleted = [&](const Event& event) {
    return std::ranges::any_of(deletes, [&](const Event* erase) { return follows(lineage, *erase, event); });
  };
  const Events writes =
      those(all, [&](const Event& event) { return !is_erase(event) && !is_dismantling(event, erases); });
  const Events surviving = those(writes, std::not_fn(deleted));

  // A row that was added anew owes nothing to what was deleted.
  RowState state = combine(table, those(surviving, is_insert).empty() ? writes : surviving, lineage, grain);

  const Events verdicts = those(all, [](const Event& event) { return event.action != Action::update; });
  for (const Event* erase : those(latest_of(lineage, verdicts), is_erase)) {
    state.deletions.push_back({erase->change, erase->erased_with});
  }
  if (state.deletions.empty() || surviving.empty()) return state;

  // Edits that have been taken back are no reason to keep a row.
  const bool only_edited =
      std::ranges::all_of(surviving, [](const Event* event) { return event->action == Action::update; });
  if (only_edited && state.disputes.empty() &&
      state.cells == combine(table, those(writes, deleted), lineage, grain).cells) {
    return state;
  }
  for (const Event* event : latest_of(lineage, surviving)) state.objectors.push_back(event->change);
  return state;
}

}  // namespace stepstore
