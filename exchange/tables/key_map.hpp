#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "store/db/cell.hpp"

namespace stepstore::imports {

// A small value for each of very many rows, in a third of the memory that std::unordered_map takes. Keys are
// hashes already, and never negative.
template <typename Value>
class KeyMap {
 public:
  // Gives the key this value unless it has one. The result is valid until the next `add`.
  Value& add(Key key, Value value = {}) {
    if (size_ * 3 >= keys_.size() * 2) grow();
    const std::size_t bucket = bucket_of(key);
    if (std::exchange(keys_[bucket], key) == kNoKey) {
      values_[bucket] = value;
      ++size_;
    }
    return values_[bucket];
  }

  [[nodiscard]] bool contains(Key key) const { return size_ > 0 && keys_[bucket_of(key)] == key; }

 private:
  static constexpr Key kNoKey = -1;

  [[nodiscard]] std::size_t bucket_of(Key key) const {
    const std::size_t mask = keys_.size() - 1;
    std::size_t bucket = static_cast<std::size_t>(key) & mask;
    while (keys_[bucket] != kNoKey && keys_[bucket] != key) bucket = (bucket + 1) & mask;
    return bucket;
  }

  void grow() {
    const std::size_t buckets = std::max<std::size_t>(keys_.size() * 2, 16);
    const std::vector<Key> keys = std::exchange(keys_, std::vector<Key>(buckets, kNoKey));
    const std::vector<Value> values = std::exchange(values_, std::vector<Value>(buckets));
    for (std::size_t old = 0; old < keys.size(); ++old) {
      if (keys[old] == kNoKey) continue;
      const std::size_t bucket = bucket_of(keys[old]);
      keys_[bucket] = keys[old];
      values_[bucket] = values[old];
    }
  }

  std::vector<Key> keys_;  // open addressing; its size is a power of two
  std::vector<Value> values_;
  std::size_t size_ = 0;
};

}  // namespace stepstore::imports
