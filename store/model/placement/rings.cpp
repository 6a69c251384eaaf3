#include "store/model/placement/rings.hpp"

#include <algorithm>
#include <cmath>

#include "store/base/fail.hpp"

namespace stepstore::placement {
namespace {

Ring inset_of(const Ring& ring) {
  constexpr double kSharpest = 0.02;  // keeps a corner within ten tolerances of where it was
  Ring inset = ring;
  Point before = Segment{ring[ring.size() - 2], ring.back()}.left();
  for (std::size_t i = 0; i + 1 < ring.size(); ++i) {
    const Point after = Segment{ring[i], ring[i + 1]}.left();
    inset[i] = ring[i] + (before + after) * (kTolerance / std::max(1 + dot(before, after), kSharpest));
    before = after;
  }
  inset.back() = inset.front();
  return inset;
}

}  // namespace

Point Segment::left() const {
  return Point{first.y - second.y, second.x - first.x} * (1 / distance(first, second));
}

Box Segment::box() const {
  Box box{first, first};
  box.add(second);
  return box;
}

std::optional<double> crossing(const Segment& edge, const Segment& other) {
  constexpr double kSlack = 1e-9;  // so that nothing slips through the joint of two edges
  const Point ahead = edge.second - edge.first;
  const Point across = other.second - other.first;
  const double scale = cross(ahead, across);
  if (std::abs(scale) <= kSlack * std::abs(dot(ahead, across))) return std::nullopt;
  const double here = cross(other.first - edge.first, across) / scale;
  const double there = cross(other.first - edge.first, ahead) / scale;
  if (std::min(here, there) < -kSlack || std::max(here, there) > 1 + kSlack) return std::nullopt;
  return std::clamp(here, 0.0, 1.0);
}

Ring ring_of(const Loop& loop) {
  Ring ring;
  for (const Point point : flatten(loop)) {
    if (ring.empty() || distance(ring.back(), point) > kSamePoint) ring.push_back(point);
  }
  while (ring.size() > 1 && distance(ring.back(), ring.front()) <= kSamePoint) ring.pop_back();
  if (!ring.empty()) ring.push_back(ring.front());
  return ring;
}

double signed_area(const Ring& ring) {
  double twice = 0;
  for (std::size_t i = 1; i + 1 < ring.size(); ++i) twice += cross(ring[i] - ring[0], ring[i + 1] - ring[0]);
  return twice / 2;
}

Polygon polygon_of(const Outline& outline) {
  Polygon polygon;
  polygon.reserve(outline.size());
  std::size_t chords = 0;
  for (const Loop& loop : outline) {
    const bool is_cutout = !polygon.empty();
    Ring& ring = polygon.emplace_back(ring_of(loop));
    if ((signed_area(ring) > 0) == is_cutout) std::ranges::reverse(ring);
    chords += ring.size();
    if (is_cutout && chords > kMaxChords)
      fail(ErrorCode::limit, "the cut-outs take more than {} straight edges", kMaxChords);
  }
  return polygon;
}

Polygon shrunk(Polygon polygon) {
  for (Ring& ring : polygon) ring = inset_of(ring);
  return polygon;
}

std::vector<Segment> edges_of(const Polygon& polygon) {
  std::vector<Segment> edges;
  edges.reserve(polygon.front().size());
  for (const Ring& ring : polygon) {
    for (std::size_t i = 0; i + 1 < ring.size(); ++i) edges.push_back({ring[i], ring[i + 1]});
  }
  return edges;
}

}  // namespace stepstore::placement
