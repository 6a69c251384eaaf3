#pragma once

#include <optional>
#include <vector>

#include "store/model/placement/outline.hpp"

// Outlines as straight edges, which is how they are tested.
namespace stepstore::placement {

// Points nearer than this are one: the direction between them is noise.
inline constexpr double kSamePoint = 1e-6;

inline double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
inline double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }

struct Segment {
  Point first;
  Point second;

  [[nodiscard]] Point at(double fraction) const { return first + (second - first) * fraction; }
  [[nodiscard]] double length() const { return distance(first, second); }
  // The unit vector that points to its left.
  [[nodiscard]] Point left() const;
  [[nodiscard]] Box box() const;
};

inline Segment shorter(const Segment& a, const Segment& b) { return b.length() < a.length() ? b : a; }

// How far along `edge` it crosses `other`. Parallel edges never cross.
std::optional<double> crossing(const Segment& edge, const Segment& other);

// It ends with its first point, and no two points in a row are the same.
using Ring = std::vector<Point>;
Ring ring_of(const Loop& loop);
// Positive if it runs counter-clockwise.
double signed_area(const Ring& ring);

// The outer ring, then those of the cut-outs. Each runs so that the inside is to its left.
using Polygon = std::vector<Ring>;
// Throws past kMaxChords.
Polygon polygon_of(const Outline& outline);
// With each edge moved inwards by kTolerance.
Polygon shrunk(Polygon polygon);
std::vector<Segment> edges_of(const Polygon& polygon);

}  // namespace stepstore::placement
