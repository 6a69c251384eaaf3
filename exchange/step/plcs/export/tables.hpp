#pragma once

#include <unordered_map>
#include <unordered_set>

#include "exchange/step/plcs/export/spelling.hpp"
#include "store/db/database.hpp"

namespace stepstore::part21 {

// The instances that the rows of one table have become.
class Written {
 public:
  Ref add(Key key, Ref instance) { return instances_[key] = instance; }
  Ref operator()(Key key) const;

 private:
  std::unordered_map<Key, Ref> instances_;
};

struct WrittenParts {
  Written versions;
  Written views;
};

// Products, slots and locations, in an order that depends on the rows alone. `other_usages` are the caller's
// to write.
WrittenParts write_tables(Database& db, Spelling& spelling, const std::unordered_set<Key>& other_usages = {});

}  // namespace stepstore::part21
