#include "exchange/tables/name_pool.hpp"

#include <algorithm>
#include <utility>

namespace stepstore::imports {

std::string_view NamePool::text(Number name) const {
  const std::size_t begin = name == 0 ? 0 : entries_[name - 1].end;
  return std::string_view(texts_).substr(begin, entries_[name].end - begin);
}

NamePool::Number NamePool::add(std::string_view name, Number of) {
  if (entries_.size() * 2 >= buckets_.size()) grow();
  const auto hash = static_cast<std::uint32_t>(std::hash<std::string_view>()(name)) + of * 0x9E37'79B9;
  std::size_t at = place_of(hash);
  for (; buckets_[at].name != kNone; at = place_of(at + 1)) {
    const auto [known, its_hash] = buckets_[at];
    if (its_hash == hash && owner(known) == of && text(known) == name) return known;
  }
  buckets_[at] = {size(), hash};
  texts_ += name;
  entries_.push_back({texts_.size(), of});
  return size() - 1;
}

void NamePool::grow() {
  const std::size_t count = std::max<std::size_t>(buckets_.size() * 2, 16);
  for (const Bucket& bucket : std::exchange(buckets_, std::vector<Bucket>(count))) {
    if (bucket.name == kNone) continue;
    std::size_t at = place_of(bucket.hash);
    while (buckets_[at].name != kNone) at = place_of(at + 1);
    buckets_[at] = bucket;
  }
}

}  // namespace stepstore::imports
