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
  // Between the nearest points, so 0 if the two meet.
  [[nodiscard]] double distance_to(const Region& other) const;

  // These take several regions as one whole, and need at least one.
  static Point centroid(std::span<const Region* const> whole);
  static double furthest_distance(std::span<const Region* const> one, std::span<const Region* const> other);

 private:
  class Shape;
  std::unique_ptr<Shape> shape_;
  Box box_;
};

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
