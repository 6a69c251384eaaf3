#include "store/core/things.hpp"

#include <fmt/format.h>

#include "store/base/text.hpp"
#include "store/core/module.hpp"

namespace stepstore {

bool is_shared(Database& db, std::string_view table) { return db.model().table(table).shared; }

const std::string* kept_file_of(Database& db, const Operation& operation) {
  const std::string_view column = db.model().table(operation.table->name).kept_file;
  return column.empty() || operation.after.empty() ? nullptr
                                                   : operation.after[operation.table->column(column)].text();
}

bool is_present(Database& db, RowRef row) {
  return db.exists(fmt::format("SELECT 1 FROM {} WHERE key = ?1", quote(row.table)), {row.key});
}

std::vector<RowRef> rows_with_key(Database& db, Key key) {
  std::vector<RowRef> rows;
  for (const std::string& table : Tables::names()) {
    if (is_present(db, {table, key})) rows.push_back({table, key});
  }
  return rows;
}

RowRef main_row(Tables& tables, RowRef row) {
  const Table& table = tables.get(row.table);
  const std::optional<StoredRow> stored = tables.read(table, row.key);
  if (!stored) return row;
  for (const Target& target : table.targets(row.key, stored->cells)) {
    if (target.owner && target.row.key == row.key && target.row != row) return main_row(tables, target.row);
  }
  return row;
}

std::vector<RowRef> wholes_of(Database& db, const Table& table, Key key, const Cells& cells) {
  std::vector<RowRef> wholes;
  for (const Belonging& belonging : db.model().belongings()) {
    if (belonging.piece != table.name) continue;
    if (const auto whole = db.integer(belonging.whole_of, {key})) wholes.push_back({belonging.whole, *whole});
  }
  // A relationship that both its ends own belongs to the dependent one, which the standard puts last.
  for (std::vector<Target> targets = table.targets(key, cells); !targets.empty(); targets.pop_back()) {
    if (targets.back().owner) wholes.push_back(targets.back().row);
  }
  return wholes;
}

std::set<RowRef> pieces_of(Database& db, Tables& tables, std::vector<RowRef> rows) {
  std::set<RowRef> pieces;
  while (!rows.empty()) {
    const RowRef row = rows.back();
    rows.pop_back();
    if (!pieces.insert(row).second) continue;
    for (const ForeignKey& reference : tables.foreign_keys()) {
      if (!reference.owned || reference.target != row.table) continue;
      for (const Key key : tables.referrers(reference, row.key)) rows.push_back({reference.table, key});
    }
    for (const Belonging& belonging : db.model().belongings()) {
      if (belonging.whole != row.table) continue;
      for (const Key key : db.keys(belonging.pieces_of, {row.key})) rows.push_back({belonging.piece, key});
    }
  }
  return pieces;
}

std::vector<RowRef> referrers_of(Tables& tables, RowRef row) {
  std::vector<RowRef> referrers;
  for (const ForeignKey& reference : tables.foreign_keys()) {
    if (reference.target != row.table) continue;
    for (const Key key : tables.referrers(reference, row.key)) referrers.push_back({reference.table, key});
  }
  return referrers;
}

}  // namespace stepstore
