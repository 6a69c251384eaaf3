#include "store/model/placement/edge_tree.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

namespace stepstore::placement {
namespace {

bool meet(const Box& a, const Box& b) {
  return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y;
}

double squared_length(const Segment& span) { return dot(span.second - span.first, span.second - span.first); }

Segment span_between(const Segment& one, const Segment& other) {
  if (const auto fraction = crossing(one, other)) return {one.at(*fraction), one.at(*fraction)};
  const std::array<Segment, 4> spans{{{one.first, nearest_point(other, one.first)},
                                      {one.second, nearest_point(other, one.second)},
                                      {nearest_point(one, other.first), other.first},
                                      {nearest_point(one, other.second), other.second}}};
  return std::ranges::min(spans, {}, squared_length);
}

}  // namespace

Point nearest_point(const Segment& edge, Point point) {
  const double scale = squared_length(edge);
  if (scale == 0) return edge.first;
  return edge.at(std::clamp(dot(point - edge.first, edge.second - edge.first) / scale, 0.0, 1.0));
}

EdgeTree::EdgeTree(std::vector<Segment> edges)
    : edges_(std::move(edges)), boxes_(2 * std::bit_ceil((edges_.size() + kMaxLeafSize - 1) / kMaxLeafSize)) {
  build(root());
}

Box EdgeTree::build(Node node) {
  Box box;
  if (node.is_leaf()) {
    for (std::size_t i = node.begin; i < node.end; ++i) box.add(edges_[i].box());
  } else {
    box.add(build(node.first_half()));
    box.add(build(node.second_half()));
  }
  return boxes_[node.position] = box;
}

std::vector<Segment> EdgeTree::meeting(const Box& box) const {
  std::vector<Segment> found;
  collect(root(), box, found);
  return found;
}

void EdgeTree::collect(Node node, const Box& box, std::vector<Segment>& found) const {
  if (!meet(boxes_[node.position], box)) return;
  if (!node.is_leaf()) {
    collect(node.first_half(), box, found);
    return collect(node.second_half(), box, found);
  }
  for (std::size_t i = node.begin; i < node.end; ++i) {
    if (meet(edges_[i].box(), box)) found.push_back(edges_[i]);
  }
}

Segment EdgeTree::nearest_span(const EdgeTree& other) const {
  Segment span{edges_.front().first, other.edges_.front().first};
  shorten(root(), other, other.root(), span);
  return span;
}

// Splits the longer run, and tries the nearer half first, so that the other can mostly be passed over.
void EdgeTree::shorten(Node own, const EdgeTree& other, Node theirs, Segment& span) const {
  using Pair = std::pair<Node, Node>;
  const auto gap_of = [&](const Pair& pair) {
    return gap(boxes_[pair.first.position], other.boxes_[pair.second.position]);
  };
  if (gap_of({own, theirs}) >= span.length()) return;
  if (own.is_leaf() && theirs.is_leaf()) {
    for (std::size_t i = own.begin; i < own.end; ++i) {
      for (std::size_t j = theirs.begin; j < theirs.end; ++j)
        span = std::ranges::min(span, span_between(edges_[i], other.edges_[j]), {}, squared_length);
    }
    return;
  }
  const bool splits_own = own.size() >= theirs.size();
  Pair nearer = splits_own ? Pair{own.first_half(), theirs} : Pair{own, theirs.first_half()};
  Pair further = splits_own ? Pair{own.second_half(), theirs} : Pair{own, theirs.second_half()};
  if (gap_of(further) < gap_of(nearer)) std::swap(nearer, further);
  shorten(nearer.first, other, nearer.second, span);
  shorten(further.first, other, further.second, span);
}

}  // namespace stepstore::placement
