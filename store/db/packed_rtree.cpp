#include "store/db/packed_rtree.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <span>

namespace stepstore {
namespace {

constexpr std::size_t kAxes = 3;
constexpr std::size_t kNodeHeadBytes = 4;  // the tree's depth, in the root, and the number of cells
constexpr std::size_t kCellBytes = 8 + kAxes * 2 * 4;  // a key or a node's number, and a box
constexpr Key kRootNode = 1;
constexpr float kInfinity = std::numeric_limits<float>::infinity();

using Points = std::span<KeyedPoint>;

struct Bounds {
  std::array<float, kAxes> low{kInfinity, kInfinity, kInfinity};
  std::array<float, kAxes> high{-kInfinity, -kInfinity, -kInfinity};
};

// Rounded outwards.
Bounds bounds_of(Points points) {
  Bounds box;
  for (std::size_t axis = 0; axis < kAxes && !points.empty(); ++axis) {
    const auto [low, high] =
        std::ranges::minmax_element(points, {}, [axis](const KeyedPoint& point) { return point.at[axis]; });
    box.low[axis] = static_cast<float>(low->at[axis]);
    box.high[axis] = static_cast<float>(high->at[axis]);
    if (box.low[axis] > low->at[axis]) box.low[axis] = std::nextafter(box.low[axis], -kInfinity);
    if (box.high[axis] < high->at[axis]) box.high[axis] = std::nextafter(box.high[axis], kInfinity);
  }
  return box;
}

// Orders the points so that each run of `group` of them lies close together, by halving along the longest
// side.
void cluster(Points points, std::size_t group) {
  if (points.size() <= group || group == 1) return;
  const Bounds box = bounds_of(points);
  const std::size_t axis = std::ranges::max(std::array<std::size_t, kAxes>{0, 1, 2}, {},
                                            [&](std::size_t i) { return box.high[i] - box.low[i]; });
  const std::size_t half = (points.size() + group - 1) / group / 2 * group;
  std::nth_element(points.begin(), points.begin() + static_cast<std::ptrdiff_t>(half), points.end(),
                   [axis](const KeyedPoint& a, const KeyedPoint& b) { return a.at[axis] < b.at[axis]; });
  cluster(points.first(half), group);
  cluster(points.subspan(half), group);
}

void put_big_endian(std::string& out, std::uint64_t number, int bytes) {
  while (bytes-- > 0) out += static_cast<char>(number >> (8 * bytes));
}

class Packer {
 public:
  // A defensive connection may not write to a virtual table's own tables.
  Packer(Database& db, std::string_view name)
      : db_(db),
        name_(name),
        node_bytes_(db.integer(fmt::format("SELECT length(data) FROM {}_node", name)).value()),
        fanout_((node_bytes_ - kNodeHeadBytes) / kCellBytes) {
    sqlite3_db_config(db_.handle(), SQLITE_DBCONFIG_DEFENSIVE, 0, nullptr);
  }
  Packer(const Packer&) = delete;
  Packer& operator=(const Packer&) = delete;
  ~Packer() { sqlite3_db_config(db_.handle(), SQLITE_DBCONFIG_DEFENSIVE, 1, nullptr); }

  void pack(Points points) {
    db_.run_script(fmt::format("DELETE FROM {0}_node; DELETE FROM {0}_parent; DELETE FROM {0}_rowid", name_));
    std::size_t per_cell = 1;
    int depth = 0;
    for (; per_cell * fanout_ < points.size(); per_cell *= fanout_) ++depth;
    leaves_.reserve(points.size());
    write_node(kRootNode, points, per_cell, depth);
    std::sort(leaves_.begin(), leaves_.end());
    const std::string insert = fmt::format("INSERT INTO {}_rowid (rowid, nodeno) VALUES (?1, ?2)", name_);
    for (const auto& [key, leaf] : leaves_) db_.run(insert, {key, leaf});
  }

 private:
  void write_node(Key number, Points points, std::size_t per_cell, int depth_of_tree = 0) {
    cluster(points, per_cell);
    std::string node;
    put_big_endian(node, depth_of_tree, 2);
    put_big_endian(node, (points.size() + per_cell - 1) / per_cell, 2);
    for (std::size_t first = 0; first < points.size(); first += per_cell) {
      const Points held = points.subspan(first, std::min(per_cell, points.size() - first));
      const Key child = per_cell == 1 ? held.front().key : ++last_node_;
      if (per_cell == 1) {
        leaves_.emplace_back(child, number);
      } else {
        db_.run(fmt::format("INSERT INTO {}_parent VALUES (?1, ?2)", name_), {child, number});
        write_node(child, held, per_cell / fanout_);
      }
      put_big_endian(node, child, 8);
      const Bounds box = bounds_of(held);
      for (std::size_t axis = 0; axis < kAxes; ++axis) {
        put_big_endian(node, std::bit_cast<std::uint32_t>(box.low[axis]), 4);
        put_big_endian(node, std::bit_cast<std::uint32_t>(box.high[axis]), 4);
      }
    }
    node.resize(node_bytes_);
    db_.run(fmt::format("INSERT INTO {}_node VALUES (?1, ?2)", name_), {number, Blob{std::move(node)}});
  }

  Database& db_;
  std::string_view name_;
  std::size_t node_bytes_;
  std::size_t fanout_;
  Key last_node_ = kRootNode;
  std::vector<std::pair<Key, Key>> leaves_;  // each point's key, and its node
};

}  // namespace

void pack_rtree(Database& db, std::string_view name, std::vector<KeyedPoint> points) {
  Packer(db, name).pack(points);
}

}  // namespace stepstore
