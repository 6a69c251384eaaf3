#include "store/core/things.hpp"

#include <fmt/format.h>

#include "store/base/text.hpp"
#include "store/core/module.hpp"

namespace stepstore {

bool is_shared(Database& db, std::string_view table) { return db.model().table(table).shared; }

bool is_present(Database& db, RowRef row) {
  return db.exists(fmt::format("SELECT 1 FROM {} WHERE key = ?1", quote(row.table)), {row.key});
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
