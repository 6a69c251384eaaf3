#include "store/core/projection.hpp"

#include "stepstore/error.hpp"
#include "store/core/things.hpp"

namespace stepstore {

RowState Projection::state(RowRef row) {
  return state_of(tables_.get(row.table), read_history(db_, lineage_, row), lineage_);
}

std::optional<Cells> Projection::as_known_to(Key change, RowRef row) {
  const Table& table = tables_.get(row.table);
  History history = read_history(db_, lineage_, row);
  if (history.empty()) {
    const std::optional<StoredRow> stored = tables_.read(table, row.key);
    return stored && lineage_.descends_from(change, stored->added_in) ? std::optional(stored->cells)
                                                                      : std::nullopt;
  }
  std::erase_if(history, [&](const Event& event) { return !lineage_.descends_from(change, event.change); });
  const RowState known = state_of(table, history, lineage_);
  return history.empty() || known.deleted() ? std::nullopt : std::optional(known.cells);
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
