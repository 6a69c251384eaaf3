#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "store/model/placement/rings.hpp"

// Everything that needs Boost.Geometry, which is slow to compile and so stays behind this header.
namespace stepstore::placement {

// Whether the point is inside the ring or on it.
bool covers(const Ring& ring, Point point);

// The points inside a valid outline that is not empty. Not for use by two threads at once.
class Region {
 public:
  enum class Fill { solid, edge_only };

  explicit Region(const Outline& outline, Fill fill = Fill::solid);
  Region(Region&&) noexcept;
  Region& operator=(Region&&) noexcept;
  ~Region();

  [[nodiscard]] const Box& box() const { return box_; }

  // Whether this reaches into `other` by more than kTolerance.
  [[nodiscard]] bool overlaps(const Region& other) const;
  // Whether this sticks out of the union of `others` by no more than kTolerance. A crack between them that is
  // narrower than that counts as closed.
  [[nodiscard]] bool lies_within(std::span<const Region* const> others) const;
  // From a point of this to the nearest point of `other`, so of no length if the two meet.
  [[nodiscard]] Segment nearest_span(const Region& other) const;
  [[nodiscard]] double distance_to(const Region& other) const { return nearest_span(other).length(); }
  // How far from `other` the furthest of this one's corners is.
  [[nodiscard]] double protrusion_from(const Region& other) const;

  // These take several regions as one whole, and need at least one.
  static Point centroid(std::span<const Region* const> whole);
  static Segment furthest_span(std::span<const Region* const> one, std::span<const Region* const> other);

 private:
  class Shape;
  std::unique_ptr<Shape> shape_;
  Box box_;
};

// For each loop of a board's outline, whether it is the edge of a piece of the board, and not a cut-out. The
// first is, and so is any other that lies outside all larger pieces, as on a panel.
std::vector<bool> which_are_edges(const Outline& outline);

// An R-tree.
class BoxIndex {
 public:
  // Empty boxes are never found.
  explicit BoxIndex(const std::vector<Box>& boxes);
  BoxIndex(BoxIndex&&) noexcept;
  ~BoxIndex();

  // The positions, in rising order, of the boxes that meet `box`.
  [[nodiscard]] std::vector<std::size_t> meeting(const Box& box) const;

 private:
  struct Tree;
  std::unique_ptr<Tree> tree_;
};

}  // namespace stepstore::placement
