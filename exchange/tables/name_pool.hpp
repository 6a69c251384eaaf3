#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace stepstore::imports {

// Numbers the distinct names of a file from 0, so that a row held in memory is a few integers. A name has an
// owner, which is its number in some other pool: a serial has its part, and a slot its host.
class NamePool {
 public:
  using Number = std::uint32_t;

  Number add(std::string_view name, Number of = 0);

  [[nodiscard]] Number size() const { return static_cast<Number>(entries_.size()); }
  // Valid until the next `add`.
  [[nodiscard]] std::string_view text(Number name) const;
  [[nodiscard]] Number owner(Number name) const { return entries_[name].owner; }

 private:
  struct Entry {
    std::size_t end;  // in texts_
    Number owner;
  };
  static constexpr Number kNone = ~Number{0};
  struct Bucket {
    Number name = kNone;
    std::uint32_t hash = 0;
  };

  [[nodiscard]] std::size_t place_of(std::size_t hash) const { return hash & (buckets_.size() - 1); }
  void grow();

  std::string texts_;
  std::vector<Entry> entries_;
  std::vector<Bucket> buckets_;  // open addressing, in a power of two
};

}  // namespace stepstore::imports
