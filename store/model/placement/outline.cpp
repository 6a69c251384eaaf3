#include "store/model/placement/outline.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::placement {
namespace {

double radians(double degrees) { return degrees * std::numbers::pi / 180; }

// Turns `point` by the angle of the unit vector `direction`.
Point turned(Point point, Point direction) {
  return {point.x * direction.x - point.y * direction.y, point.x * direction.y + point.y * direction.x};
}

// Exact for right angles, which nearly all components stand at.
Point direction_of(double degrees) {
  const Point direction{std::cos(radians(degrees)), std::sin(radians(degrees))};
  return std::fmod(degrees, 90) == 0 ? Point{std::round(direction.x), std::round(direction.y)} : direction;
}

void append(std::vector<Point>& points, Point point) {
  if (points.size() == kMaxChords) {
    fail(ErrorCode::limit, "the outline is too intricate: it takes more than {} straight edges", kMaxChords);
  }
  points.push_back(point);
}

void append_arc(std::vector<Point>& points, Point start, const Corner& end) {
  const double sweep = radians(std::abs(end.sweep));
  const double bulge = distance(start, end.at) / 2 * std::tan(sweep / 4);
  if (bulge <= kArcError) return;
  const Arc arc = arc_of(start, end);
  const double chords = std::ceil(sweep / std::sqrt(8 * kArcError / arc.radius));
  for (std::size_t i = 1; static_cast<double>(i) < chords; ++i) {
    append(points, arc.centre +
                       turned(start - arc.centre, direction_of(end.sweep * static_cast<double>(i) / chords)));
  }
}

bool is_same_run(const Loop& one, const Loop& other) {
  constexpr double kSweepSlack = 0.01;
  const auto is_same = [](const Corner& a, const Corner& b) {
    return distance(a.at, b.at) <= kTolerance && std::abs(a.sweep - b.sweep) <= kSweepSlack;
  };
  if (one.size() != other.size() || one.empty()) return one.size() == other.size();
  Loop run = other;
  const auto start =
      std::ranges::find_if(run, [&](const Corner& each) { return is_same(one.front(), each); });
  if (start == run.end()) return false;
  std::rotate(run.begin(), start, run.end());
  return std::ranges::equal(one, run, is_same);
}

}  // namespace

double distance(Point a, Point b) {
  const Point step = a - b;
  return std::sqrt(step.x * step.x + step.y * step.y);
}

Point turned(Point point, double degrees) { return turned(point, direction_of(degrees)); }

void Box::add(Point point) { add(Box{point, point}); }

void Box::add(const Box& box) {
  low = {std::min(low.x, box.low.x), std::min(low.y, box.low.y)};
  high = {std::max(high.x, box.high.x), std::max(high.y, box.high.y)};
}

Box Box::grown(double margin) const { return {low - Point{margin, margin}, high + Point{margin, margin}}; }

double gap(const Box& a, const Box& b) {
  return distance({}, {std::max({0.0, a.low.x - b.high.x, b.low.x - a.high.x}),
                       std::max({0.0, a.low.y - b.high.y, b.low.y - a.high.y})});
}

double reach(const Box& a, const Box& b) {
  return distance({}, {std::max(a.high.x - b.low.x, b.high.x - a.low.x),
                       std::max(a.high.y - b.low.y, b.high.y - a.low.y)});
}

Loop rectangle(Point corner, Point opposite) {
  return {{corner}, {{opposite.x, corner.y}}, {opposite}, {{corner.x, opposite.y}}};
}

Loop circle(Point centre, double radius) {
  return {{centre + Point{radius, 0}, 180}, {centre - Point{radius, 0}, 180}};
}

Arc arc_of(Point start, const Corner& end) {
  const Point half_chord = (end.at - start) * 0.5;
  const Point half_angle = direction_of(end.sweep / 2);
  const Point centre =
      start + half_chord + Point{-half_chord.y, half_chord.x} * (half_angle.x / half_angle.y);
  return {centre, distance(centre, start)};
}

Outline placed(Outline outline, const Pose& pose) {
  const Point direction = direction_of(pose.rotation);
  for (Loop& loop : outline) {
    for (Corner& corner : loop) {
      const Point at = turned(corner.at, direction);
      corner = pose.mirrored ? Corner{pose.origin + Point{-at.x, at.y}, -corner.sweep}
                             : Corner{pose.origin + at, corner.sweep};
    }
  }
  return outline;
}

Point in_frame(Point point, const Pose& pose) {
  const Point from_origin = point - pose.origin;
  return turned(Point{pose.mirrored ? -from_origin.x : from_origin.x, from_origin.y}, -pose.rotation);
}

Loop reversed(const Loop& loop) {
  Loop back;
  back.reserve(loop.size());
  for (std::size_t i = loop.size(); i > 0; --i)
    back.push_back({loop[i - 1].at, 0 - loop[i % loop.size()].sweep});
  return back;
}

bool is_same_shape(const Outline& one, const Outline& other) {
  return std::ranges::equal(one, other, [](const Loop& a, const Loop& b) {
    return is_same_run(a, b) || is_same_run(a, reversed(b));
  });
}

std::vector<Point> flatten(const Loop& loop) {
  std::vector<Point> points;
  points.reserve(loop.size() + 1);
  for (std::size_t i = 0; i < loop.size(); ++i) {
    const Corner& next = loop[(i + 1) % loop.size()];
    append(points, loop[i].at);
    if (next.sweep != 0) append_arc(points, loop[i].at, next);
  }
  return points;
}

Box box_of(const Loop& loop) {
  Box box;
  for (const Point point : flatten(loop)) box.add(point);
  return box;
}

double diagonal_of(const Loop& loop) { return distance({}, box_of(loop).size()); }

double rounded(double length) { return std::round(length * 1000) / 1000 + 0.0; }  // adding 0 turns -0 into 0

Point snapped(Point point) {
  constexpr double kPerMillimetre = 1e6;
  return {std::round(point.x * kPerMillimetre) / kPerMillimetre + 0.0,
          std::round(point.y * kPerMillimetre) / kPerMillimetre + 0.0};
}

std::string describe(const Loop& loop) {
  std::vector<std::string> corners;
  for (const Corner& corner : loop) {
    corners.push_back(format_number(rounded(corner.at.x)) + ' ' + format_number(rounded(corner.at.y)));
    if (corner.sweep != 0) corners.back() += fmt::format(" {} deg", format_number(rounded(corner.sweep)));
  }
  return "polygon(" + join(corners, ", ") + ")";
}

}  // namespace stepstore::placement
