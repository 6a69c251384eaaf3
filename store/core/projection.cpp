#include "store/core/projection.hpp"

#include "stepstore/error.hpp"
#include "store/core/things.hpp"

namespace stepstore {

History Projection::history(RowRef row) {
  History history = read_history(db_, lineage_, row);
  if (!history.empty()) return history;
  if (std::optional<StoredRow> stored = tables_.read(tables_.get(row.table), row.key))
    history.push_back({.change = stored->added_in, .written = kWholeRow, .cells = std::move(stored->cells)});
  return history;
}

RowState Projection::state(RowRef row) {
  return state_of(tables_.get(row.table), read_history(db_, lineage_, row), lineage_);
}

RowState Projection::state_without(RowRef row, Key change, std::uint64_t columns) {
  History events = history(row);
  events.push_back({.action = Action::update, .written = columns, .withdraws = change});
  return state_of(tables_.get(row.table), std::move(events), lineage_);
}

std::optional<Cells> Projection::as_known_to(Key change, RowRef row) {
  History events = history(row);
  std::erase_if(events, [&](const Event& event) { return !lineage_.descends_from(change, event.change); });
  if (events.empty()) return std::nullopt;
  RowState known = state_of(tables_.get(row.table), std::move(events), lineage_);
  return known.deleted() ? std::nullopt : std::optional(std::move(known.cells));
}

void Projection::put(const Table& table, Key key, const RowState& state) {
  Operation operation{.table = &table, .key = key, .after = state.cells};
  if (std::optional<StoredRow> stored = tables_.read(table, key)) {
    if (stored->cells != state.cells || stored->added_in != state.added_in) {
      tables_.update(table, key, state.cells, state.added_in);
    }
    operation.action = Action::update;
    operation.before = std::move(stored->cells);
  } else {
    tables_.insert(table, key, state.cells, state.added_in);
  }
  // Even a row that is as it was may have another last writer now, which its conflicts must name.
  enforcer_.watch(operation, Enforcer::Origin::merged);
}

RowState Projection::show(RowRef row, RowState state) {
  const Table& table = tables_.get(row.table);
  try {
    put(table, row.key, state);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::rule) throw;
    state = state_of(table, read_history(db_, lineage_, row), lineage_, Grain::row);
    put(table, row.key, state);
  }
  if (!state.disputes.empty() && !is_shared(db_, row.table)) disputed_.insert(row);
  return state;
}

void Projection::hide(const std::vector<RowRef>& rows) {
  // All are read first, because SQLite's cascade takes some before their turn.
  for (const RowRef& row : rows) {
    const Table& table = tables_.get(row.table);
    std::optional<StoredRow> stored = tables_.read(table, row.key);
    // A row that is gone already may have another deleter now, which a conflict over its absence must name.
    Cells before = stored ? std::move(stored->cells) : state(row).cells;
    enforcer_.watch({.action = Action::erase, .table = &table, .key = row.key, .before = std::move(before)},
                    Enforcer::Origin::merged);
  }
  for (const RowRef& row : rows) tables_.erase(tables_.get(row.table), row.key);
}

}  // namespace stepstore
