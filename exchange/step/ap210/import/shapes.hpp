#pragma once

#include <string>
#include <unordered_map>

#include "exchange/step/ap210/import/measures.hpp"
#include "store/model/placement/board.hpp"

namespace stepstore::ap210 {

// A valid outline, or else none and why.
struct Shape {
  placement::Outline outline;
  std::string trouble = {};  // empty if the file gives no shape at all

  [[nodiscard]] bool is_given() const { return !outline.empty() || !trouble.empty(); }
};

struct Solid {
  Shape shape;
  placement::Extent extent = {};
};

// Reads each representation once.
class Shapes {
 public:
  explicit Shapes(const Import& import) : import_(import) {}

  // Of the representation, which may be null.
  const Shape& in(Instance representation);
  // Of the nearest that gives one, among those that shape_representation_relationships tie to it.
  Shape related_to(Instance representation);
  // Of the first representation of a view or a shape aspect that gives one, or else of one related to them.
  Shape of(Instance owner);
  // Of a shape aspect, in the frame of the shape that it is part of.
  Shape within_whole(Instance aspect);
  // A bare board's edge and cut-outs, which may break through it, where `pose` puts them.
  Shape of_substrate(Instance representation, const Pose& pose);
  // Of a volume that is one upright block.
  [[nodiscard]] Solid block_of(Instance volume) const;

 private:
  const Import& import_;
  std::unordered_map<std::uint64_t, Shape> known_;
  Shape none_;
};

// The frame of a relationship's first representation, in that of its second.
Pose pose_across(const Import& import, Instance relationship);
// Whether a representation is known to hold no geometry but placements.
bool is_blank(Instance representation);

// The representations of a view or a shape aspect that hold its geometry.
Instances shape_representations(Instance owner);

}  // namespace stepstore::ap210
