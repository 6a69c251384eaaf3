#include "store/journal/lineage.hpp"

#include <algorithm>
#include <limits>
#include <tuple>

#include "store/db/wire.hpp"

namespace stepstore {
namespace {

using Reach = Lineage::Reach;

void extend(Reach& reach, std::string_view encoded) {
  for (WireReader in(encoded); !in.at_end();) {
    std::int64_t& depth = reach[static_cast<std::int64_t>(in.varint())];
    depth = std::max(depth, static_cast<std::int64_t>(in.varint()));
  }
}

Reach reach_of(Database& db, const std::vector<Key>& changes) {
  Reach reach;
  for (const Key change : changes) {
    extend(reach, db.text("SELECT reach FROM change WHERE number = ?1", {change}).value_or(""));
  }
  return reach;
}

std::int64_t count_lanes(Database& db) { return db.integer("SELECT max(lane) + 1 FROM change").value_or(0); }

// The first lane whose last change is within `reach`, or else a new one.
std::int64_t open_lane(Database& db, const Reach& reach) {
  for (const auto& [lane, depth] : reach) {
    if (!db.exists("SELECT 1 FROM change WHERE lane = ?1 AND depth > ?2", {lane, depth})) return lane;
  }
  return count_lanes(db);
}

std::int64_t depth_beyond(const Reach& reach) {
  std::int64_t depth = 1;
  for (const auto& [lane, reached] : reach) depth = std::max(depth, reached + 1);
  return depth;
}

Blob encode_reach(const Reach& reach) {
  Blob encoded;
  for (const auto& [lane, reached] : reach) {
    put_varint(encoded.bytes, lane);
    put_varint(encoded.bytes, reached);
  }
  return encoded;
}

}  // namespace

void place_change(Database& db, Key change, const std::vector<Key>& parents) {
  Reach reach = reach_of(db, parents);
  const std::int64_t depth = depth_beyond(reach);
  const std::int64_t own_lane = open_lane(db, reach);
  reach[own_lane] = depth;
  db.run("UPDATE change SET (depth, lane, reach) = (?2, ?3, ?4) WHERE number = ?1",
         {change, depth, own_lane, encode_reach(reach)});
}

bool is_placed_rightly(Database& db, Key change) {
  Reach reach = reach_of(db, db.keys("SELECT parent FROM change_parent WHERE change = ?1", {change}));
  const std::int64_t depth = depth_beyond(reach);
  reach[db.integer("SELECT lane FROM change WHERE number = ?1", {change}).value_or(-1)] = depth;
  return db.exists("SELECT 1 FROM change WHERE number = ?1 AND depth = ?2 AND reach = ?3",
                   {change, depth, encode_reach(reach)});
}

std::vector<Key> changes_beyond(Database& db, const std::vector<Key>& known) {
  Reach reach = reach_of(db, known);
  std::vector<Key> beyond;
  for (std::int64_t lane = 0, lanes = count_lanes(db); lane < lanes; ++lane) {
    const std::vector<Key> rest =
        db.keys("SELECT number FROM change WHERE lane = ?1 AND depth > ?2", {lane, reach[lane]});
    beyond.insert(beyond.end(), rest.begin(), rest.end());
  }
  std::ranges::sort(beyond);
  return beyond;
}

const Lineage::Place& Lineage::place(Key change) {
  if (const auto known = places_.find(change); known != places_.end()) return known->second;
  Place found{.depth = std::numeric_limits<std::int64_t>::max()};
  Rows row =
      db_.query("SELECT depth, id, lane, reach FROM change WHERE number = ?1 AND id IS NOT NULL", {change});
  if (row.next()) {
    found = {row.integer(0), row.text(1), row.integer(2)};
    extend(found.reach, row.text(3));
  }
  return places_[change] = std::move(found);
}

bool Lineage::descends_from(Key later, Key earlier) {
  if (later <= earlier) return later == earlier;  // a change arrives after its ancestors
  const Place& descendant = place(later);
  if (descendant.id.empty()) return true;
  const Place& ancestor = place(earlier);
  const auto reached = descendant.reach.find(ancestor.lane);
  return reached != descendant.reach.end() && reached->second >= ancestor.depth;
}

bool Lineage::sorts_before(Key a, Key b) {
  const Place& first = place(a);
  const Place& second = place(b);
  return std::tie(first.depth, first.id) < std::tie(second.depth, second.id);
}

}  // namespace stepstore
