#include "store/model/placement/validate.hpp"

#include <algorithm>
#include <cmath>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/geometry.hpp"

namespace stepstore::placement {
namespace {

std::optional<Point> self_crossing(const Polygon& polygon) {
  const std::vector<Segment> edges = edges_of(polygon);
  std::vector<Box> boxes(edges.size());
  std::ranges::transform(edges, boxes.begin(), &Segment::box);
  const BoxIndex index(boxes);
  const auto follows = [&](std::size_t a, std::size_t b) {
    // Only the last edge of a ring is followed by an earlier one, or by one that is not next in the list.
    const bool closes_ring = a + 1 == edges.size() || edges[a].second != edges[a + 1].first;
    return edges[a].second == edges[b].first && (b == a + 1 || closes_ring);
  };
  for (std::size_t i = 0; i < edges.size(); ++i) {
    for (const std::size_t j : index.meeting(boxes[i])) {
      if (j <= i || follows(i, j) || follows(j, i)) continue;
      if (const auto fraction = crossing(edges[i], edges[j])) return edges[i].at(*fraction);
    }
  }
  return std::nullopt;
}

// Shrinking parts edges that only touch, and leaves those that cross.
std::optional<Point> true_crossing(const Loop& loop) {
  const Polygon polygon = polygon_of({loop});
  const std::optional<Point> place = self_crossing(polygon);
  return place && self_crossing(shrunk(polygon)) ? place : std::nullopt;
}

[[noreturn]] void refuse(std::string_view fault, Point place) {
  fail(ErrorCode::invalid, "{} at ({}, {}) mm", fault, format_number(rounded(place.x)),
       format_number(rounded(place.y)));
}

void validate_loop(const Loop& loop) {
  for (const Corner& corner : loop) {
    if (!(std::abs(corner.sweep) < 360)) refuse("the outline has an arc of a full turn or more", corner.at);
  }
  for (const Point point : flatten(loop)) {
    const bool is_in_reach = std::abs(point.x) <= kLongestLength && std::abs(point.y) <= kLongestLength;
    if (!is_in_reach) {
      fail(ErrorCode::limit, "the outline reaches more than {} m from its origin", kLongestLength / 1000);
    }
  }
  if (!encloses_something(loop)) fail(ErrorCode::invalid, "the outline encloses nothing");
  if (const auto place = true_crossing(loop)) refuse("the outline crosses itself", *place);
}

void validate_cutouts(const Polygon& polygon) {
  if (const auto place = self_crossing(polygon))
    refuse("a cut-out meets another edge of the outline", *place);
  std::vector<Box> boxes(polygon.size());  // that of the outer ring stays empty
  for (std::size_t i = 1; i < polygon.size(); ++i) {
    for (const Point point : polygon[i]) boxes[i].add(point);
  }
  const BoxIndex index(boxes);
  for (std::size_t i = 1; i < polygon.size(); ++i) {
    const Point point = polygon[i].front();
    if (!covers(polygon.front(), point)) refuse("a cut-out lies outside the outline", point);
    for (const std::size_t other : index.meeting({point, point})) {
      if (other != i && covers(polygon[other], point)) refuse("a cut-out lies inside another", point);
    }
  }
}

}  // namespace

bool encloses_something(const Loop& loop) {
  const Ring ring = ring_of(loop);
  if (ring.size() < 4) return false;
  // The areas of the two halves of a bow tie cancel.
  return std::abs(signed_area(ring)) > kTolerance * kTolerance / 2 || true_crossing(loop);
}

void validate(const Outline& outline) {
  for (const Loop& loop : outline) validate_loop(loop);
  if (outline.size() > 1) validate_cutouts(polygon_of(outline));
}

}  // namespace stepstore::placement
