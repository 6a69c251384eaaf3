#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "store/db/database.hpp"

// For a statement that looks rows up one by one, and may turn out to want nearly all of them.
namespace stepstore {

// Says when the lookups so far have cost so much that it pays to read the whole table instead.
class ScanThreshold {
 public:
  // The table must have hashes for its keys.
  ScanThreshold(Database& db, std::string_view table) : db_(db), table_(table) {}

  void count_lookups(std::int64_t rows) { lookups_ += rows; }
  bool is_passed();
  // What to reserve for the scan. Most likely more than the table has.
  std::size_t room_for_rows();

 private:
  std::int64_t estimated_rows();

  Database& db_;
  std::string table_;
  std::int64_t lookups_ = 0;
  std::optional<std::int64_t> rows_;
};

// Rows in memory, each with a `key` of its own. Keys are hashes, so their leading bits say where to look.
template <typename Row>
class RowsByKey {
 public:
  RowsByKey() : RowsByKey(std::vector<Row>()) {}
  // The rows are in the order of their keys.
  explicit RowsByKey(std::vector<Row> rows)
      : rows_(std::move(rows)),
        shift_(kKeyBits - static_cast<int>(std::bit_width(rows_.size() / kRowsInBucket))),
        starts_((std::size_t{1} << (kKeyBits - shift_)) + 1) {
    for (const Row& row : rows_) ++starts_[bucket_of(row.key) + 1];
    for (std::size_t i = 1; i < starts_.size(); ++i) starts_[i] += starts_[i - 1];
  }

  // Null if there is none.
  Row* find(Key key) {
    const std::size_t bucket = bucket_of(key);
    Row* const end = rows_.data() + starts_[bucket + 1];
    Row* const found = std::ranges::lower_bound(rows_.data() + starts_[bucket], end, key, {}, &Row::key);
    return found != end && found->key == key ? found : nullptr;
  }

 private:
  static constexpr int kKeyBits = 63;
  static constexpr std::size_t kRowsInBucket = 2;

  [[nodiscard]] std::size_t bucket_of(Key key) const {
    return static_cast<std::size_t>(std::max<Key>(key, 0) >> shift_);
  }

  std::vector<Row> rows_;
  int shift_;
  std::vector<std::uint32_t> starts_;  // of each bucket in `rows_`, and then their end
};

}  // namespace stepstore
