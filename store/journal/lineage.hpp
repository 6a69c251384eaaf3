#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "store/db/database.hpp"

// Which changes are ancestors of which. Clocks play no part in it.
//
// The changes are laid in lanes, about as many as there are copies that work apart, and each change notes
// how far it reaches into every lane. That is a vector clock which needs no identity for a copy.
namespace stepstore {

// Gives a new change its depth, its lane and its reach.
void place_change(Database& db, Key change, const std::vector<Key>& parents);

// Whether a change's depth and reach are what its lane and its parents make them.
bool is_placed_rightly(Database& db, Key change);

// The changes that are neither among `known` nor their ancestors, parents first.
std::vector<Key> changes_beyond(Database& db, const std::vector<Key>& known);

// A change that is still being made comes after all others. This class remembers what it reads, so an object
// must not outlive the making of that change.
class Lineage {
 public:
  using Reach = std::map<std::int64_t, std::int64_t>;  // the greatest depth in each lane

  explicit Lineage(Database& db) : db_(db) {}

  Database& db() { return db_; }

  // Whether `earlier` is `later` or one of its ancestors.
  bool descends_from(Key later, Key earlier);
  // The order that all copies agree on: by depth, then by id.
  bool sorts_before(Key a, Key b);

 private:
  struct Place {
    std::int64_t depth = 0;
    std::string id;  // empty while the change is being made
    std::int64_t lane = 0;
    Reach reach;
  };
  const Place& place(Key change);

  Database& db_;
  std::unordered_map<Key, Place> places_;
};

}  // namespace stepstore
