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
bool is_update(const Event& event) { return event.action == Action::update; }
bool is_erase(const Event& event) { return event.action == Action::erase; }

// A number and its unit are one value, which goes by the column of the unit: `..._unit`, or else `unit`.
std::size_t value_of(const Table& table, std::size_t column) {
  if (!table.columns[column].real) return column;
  return table.find_column(table.columns[column].name + "_unit")
      .value_or(table.find_column("unit").value_or(column));
}

// The sets of columns that are each one value.
std::vector<std::uint64_t> values_of(const Table& table, Grain grain) {
  if (grain == Grain::row) return {kWholeRow};
  std::vector<std::uint64_t> values(table.columns.size());
  for (std::size_t column = 0; column < values.size(); ++column)
    values[value_of(table, column)] |= column_bit(column);
  std::erase(values, 0);
  return values;
}

// The latest writes to a value compete. An insert that left it null, as `state` still has it, said nothing
// and so gives way.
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
  return is_update(event) && std::ranges::any_of(erases, [&](const Event* erase) {
           return erase->change == event.change && erase->step > event.step;
         });
}

// The cells and the disputes that these writes make.
RowState combine(const Table& table, const Events& writes, Lineage& lineage, Grain grain) {
  RowState state{.cells = Cells(table.columns.size())};
  for (const std::uint64_t columns : values_of(table, grain)) settle_value(columns, writes, lineage, state);
  std::erase_if(state.disputes,
                [&](const Dispute& dispute) { return is_mere_spelling(table, dispute, lineage); });
  const Events inserts = latest_of(lineage, those(writes, is_insert));
  if (!inserts.empty()) state.added_in = inserts.back()->change;
  return state;
}

std::vector<Deletion> open_deletions(const Events& events, Lineage& lineage) {
  const Events about_presence = those(events, std::not_fn(is_update));
  std::vector<Deletion> deletions;
  for (const Event* erase : those(latest_of(lineage, about_presence), is_erase))
    deletions.push_back({erase->change, erase->erased_with});
  return deletions;
}

// Inserts, updates and keeps, by whether a delete follows them.
struct Writes {
  Events all;
  Events deleted;
  Events surviving;
};

Writes writes_among(const Events& events, Lineage& lineage) {
  const Events erases = those(events, is_erase);
  const Events last_erases = latest_of(lineage, erases);
  Writes writes;
  for (const Event* event : events) {
    if (is_erase(*event) || is_dismantling(*event, erases)) continue;
    const auto follows_it = [&](const Event* erase) { return follows(lineage, *erase, *event); };
    writes.all.push_back(event);
    (std::ranges::any_of(last_erases, follows_it) ? writes.deleted : writes.surviving).push_back(event);
  }
  return writes;
}

}  // namespace

std::uint64_t RowState::disputed_columns() const {
  std::uint64_t columns = 0;
  for (const Dispute& dispute : disputes) columns |= dispute.columns;
  return columns;
}

RowState state_of(const Table& table, History history, Lineage& lineage, Grain grain) {
  history = without_withdrawn(std::move(history));
  Events events;
  events.reserve(history.size());
  for (const Event& event : history) events.push_back(&event);
  const Writes writes = writes_among(events, lineage);

  // A row that was added anew owes nothing to what was deleted.
  const bool added_anew = !those(writes.surviving, is_insert).empty();
  RowState state = combine(table, added_anew ? writes.surviving : writes.all, lineage, grain);
  state.deletions = open_deletions(events, lineage);
  if (state.deletions.empty() || writes.surviving.empty()) return state;

  // Edits that leave the row as it was deleted are no reason to keep it.
  const bool only_edited = those(writes.surviving, std::not_fn(is_update)).empty();
  if (only_edited && state.disputes.empty() &&
      state.cells == combine(table, writes.deleted, lineage, grain).cells) {
    return state;
  }
  for (const Event* event : latest_of(lineage, writes.surviving)) state.objectors.push_back(event->change);
  return state;
}

}  // namespace stepstore
