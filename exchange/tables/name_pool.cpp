#include "exchange/tables/name_pool.hpp"

#include <algorithm>

namespace stepstore::imports {

std::string_view NamePool::text(Number name) const {
  const std::size_t begin = name == 0 ? 0 : entries_[name - 1].end;
  return std::string_view(texts_).substr(begin, entries_[name].end - begin);
}

NamePool::Number NamePool::add(std::string_view name, Number of) {
  if (entries_.size() * 2 >= buckets_.size()) grow();
  const auto hash = static_cast<std::uint32_t>(std::hash<std::string_view>()(name)) + of * 0x9E37'79B9;
  std::size_t bucket = hash % buckets_.size();
  for (; buckets_[bucket] != 0; bucket = (bucket + 1) % buckets_.size()) {
    const Number known = buckets_[bucket] - 1;
    if (entries_[known].hash == hash && owner(known) == of && text(known) == name) return known;
  }
  texts_ += name;
  entries_.push_back({texts_.size(), of, hash});
  buckets_[bucket] = size();
  return size() - 1;
}

void NamePool::grow() {
  buckets_.assign(std::max<std::size_t>(buckets_.size() * 2, 16), 0);
  for (Number name = 0; name < size(); ++name) {
    std::size_t bucket = entries_[name].hash % buckets_.size();
    while (buckets_[bucket] != 0) bucket = (bucket + 1) % buckets_.size();
    buckets_[bucket] = name + 1;
  }
}

}  // namespace stepstore::imports
