#pragma once

#include <cstddef>
#include <vector>

#include "store/model/placement/rings.hpp"

namespace stepstore::placement {

Point nearest_point(const Segment& edge, Point point);

// The edges of one shape, under a binary tree of boxes. Edges that follow each other in a ring lie side by
// side, so halving their list groups them well. That takes no sorting, which an R-tree for each of many small
// shapes would spend most of a check on.
class EdgeTree {
 public:
  // There is at least one.
  explicit EdgeTree(std::vector<Segment> edges);

  // Those whose boxes meet `box`.
  [[nodiscard]] std::vector<Segment> meeting(const Box& box) const;
  // From a point of these edges to the nearest point of those.
  [[nodiscard]] Segment nearest_span(const EdgeTree& other) const;

 private:
  // A run of edges, and where its box is. The boxes of its halves are at twice that position, and the next.
  struct Node {
    std::size_t position;
    std::size_t begin;
    std::size_t end;

    [[nodiscard]] std::size_t size() const { return end - begin; }
    [[nodiscard]] bool is_leaf() const { return size() <= kMaxLeafSize; }
    [[nodiscard]] Node first_half() const { return {2 * position, begin, begin + size() / 2}; }
    [[nodiscard]] Node second_half() const { return {2 * position + 1, begin + size() / 2, end}; }
  };
  static constexpr std::size_t kMaxLeafSize = 4;

  [[nodiscard]] Node root() const { return {1, 0, edges_.size()}; }
  Box build(Node node);
  void collect(Node node, const Box& box, std::vector<Segment>& found) const;
  void shorten(Node own, const EdgeTree& other, Node theirs, Segment& span) const;

  std::vector<Segment> edges_;
  std::vector<Box> boxes_;
};

}  // namespace stepstore::placement
