#include "store/journal/history_gaps.hpp"

#include <sqlite3.h>

#include <limits>

namespace stepstore {

bool HistoryGaps::has_history(const Table& table, Key key) {
  if (sqlite3_total_changes64(db_.handle()) != writes_seen_) forget();
  vouch();
  const auto gap = gaps_.find(&table);
  if (gap != gaps_.end() && gap->second.first <= key && key <= gap->second.second) return false;

  Rows around =
      db_.query(R"(SELECT (SELECT max(row_key) FROM row_history WHERE table_name = ?1 AND row_key <= ?2),
                                    (SELECT min(row_key) FROM row_history WHERE table_name = ?1 AND row_key > ?2))",
                {table.name, key});
  around.next();
  if (around.optional_integer(0) == key) return true;
  gaps_[&table] = {around.is_null(0) ? std::numeric_limits<Key>::min() : around.integer(0) + 1,
                   around.is_null(1) ? std::numeric_limits<Key>::max() : around.integer(1) - 1};
  return false;
}

void HistoryGaps::vouch() { writes_seen_ = sqlite3_total_changes64(db_.handle()); }

}  // namespace stepstore
