#include "store/db/scans.hpp"

#include <fmt/format.h>

#include <limits>

namespace stepstore {

bool ScanThreshold::is_passed() {
  // Below this, the table's size is not even asked for.
  constexpr std::int64_t kMinLookups = 2000;
  // A lookup costs as much as some twenty rows of a scan. A statement that comes near that share of the table
  // nearly always goes on to the rest, so the scan starts well before.
  constexpr std::int64_t kScannedPerLookup = 100;
  return lookups_ >= kMinLookups && lookups_ * kScannedPerLookup > estimated_rows();
}

std::size_t ScanThreshold::room_for_rows() { return static_cast<std::size_t>(estimated_rows() * 3 / 2); }

// From those in a small range of keys, since to count all is to read the whole table.
std::int64_t ScanThreshold::estimated_rows() {
  constexpr std::int64_t kShares = 64;
  if (rows_) return *rows_;
  const std::string count = fmt::format("SELECT count(*) FROM {} WHERE key < ?1", table_);
  return rows_.emplace(db_.integer(count, {std::numeric_limits<Key>::max() / kShares}).value_or(0) * kShares);
}

}  // namespace stepstore
