#pragma once

#include <cstdint>
#include <map>
#include <utility>

#include "store/db/tables.hpp"

namespace stepstore {

// Answers `has_history` for a run of insertions. One look finds the whole range of keys that have no history,
// and later keys in that range need none. The ranges hold only while nothing else is written.
class HistoryGaps {
 public:
  explicit HistoryGaps(Database& db) : db_(db) {}

  bool has_history(const Table& table, Key key);
  // Says that what has been written since `has_history` added no history.
  void vouch();
  // Call at a rollback, and before the transaction ends, after which another process may write.
  void forget() { gaps_.clear(); }

 private:
  Database& db_;
  std::map<const Table*, std::pair<Key, Key>> gaps_;  // first and last
  std::int64_t writes_seen_ = 0;
};

}  // namespace stepstore
