#pragma once

#include <cstddef>
#include <vector>

#include "store/db/database.hpp"

namespace stepstore {

// A scope in which very many locations may be added. Once they are enough to pay for it, position_index is no
// longer kept row by row, and `finish` builds it whole. In the scope nothing may search by distance, and
// unless `finish` succeeds the caller must roll back.
class BulkPositions {
 public:
  explicit BulkPositions(Database& db) : db_(db), indexes_(db.derived_indexes()) {}
  BulkPositions(const BulkPositions&) = delete;
  BulkPositions& operator=(const BulkPositions&) = delete;
  ~BulkPositions();

  // Call before each position that is written.
  void count();
  void finish();

 private:
  Database& db_;
  std::vector<DerivedIndex> indexes_;
  std::size_t written_ = 0;
  bool paused_ = false;
};

}  // namespace stepstore
