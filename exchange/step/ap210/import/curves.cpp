#include "exchange/step/ap210/import/curves.hpp"

#include <algorithm>
#include <cmath>

#include "store/base/fail.hpp"

namespace stepstore::ap210 {
namespace {

using namespace placement;

// Files round their coordinates, so ends that are this near, in millimetres, meet.
constexpr double kWidestGap = 0.01;
// How far, in degrees, the parameters of an arc may differ from its end points and still give its angle.
constexpr double kAngleSlack = 1e-3;

bool meet(const Corner& a, const Corner& b) { return distance(a.at, b.at) <= kWidestGap; }

bool is_false(Instance instance, std::string_view attribute) {
  return instance[attribute].enumeration() == "F";
}

Path full_circle(Point centre, Point start, double sense) {
  return {{start}, {centre * 2 - start, sense * 180}, {start, sense * 180}};
}

// From 0 to below 360.
double within_turn(double angle) {
  angle = std::fmod(angle, 360);
  return angle < 0 ? angle + 360 : angle;
}

struct Trim {
  std::optional<Point> point;
  std::optional<double> angle;
};

Trim trim_of(Instance curve, std::string_view attribute, const Scale& scale) {
  Trim trim;
  for (const part21::Parameter& member : curve[attribute].members()) {
    if (const Instance point = member.instance()) trim.point = scale.point(point);
    if (const auto value = member.number()) trim.angle = scale.angle(*value);
  }
  if (trim.angle && !std::isfinite(*trim.angle)) trim.angle.reset();
  if (trim.angle && curve["master_representation"].enumeration() == "PARAMETER") trim.point.reset();
  if (!trim.point && !trim.angle) unreadable(curve, "lacks an end");
  return trim;
}

Path arc_path(Instance curve, Instance circle, const Scale& scale) {
  const Pose frame = scale.pose(needed(circle, "position"));
  const double radius = scale.size(circle, "radius");
  const auto end_at = [&](const Trim& trim) {
    return trim.point ? *trim.point : moved(turned({radius, 0}, *trim.angle), frame);
  };
  const Trim first = trim_of(curve, "trim_1", scale);
  const Trim last = trim_of(curve, "trim_2", scale);
  const Point start = end_at(first);
  const Point end = end_at(last);
  const double forward = is_false(curve, "sense_agreement") ? -1 : 1;
  const double sense = frame.mirrored ? -forward : forward;
  if (distance(start, end) < kArcError * kArcError) return full_circle(frame.origin, start, sense);

  double sweep = tidy(within_turn(sense * (angle_of(end - frame.origin) - angle_of(start - frame.origin))));
  if (first.angle && last.angle) {
    const double exact = within_turn(forward * (*last.angle - *first.angle));
    if (std::abs(exact - sweep) < kAngleSlack) sweep = exact;
  }
  return {{start}, {end, sense * sweep}};
}

Path trimmed_path(Instance curve, const Scale& scale) {
  const Instance basis = needed(curve, "basis_curve");
  if (basis.is("circle")) return arc_path(curve, basis, scale);
  const auto end = [&](std::string_view attribute) {
    const Instances points = curve.follow_all(attribute);
    if (!basis.is("line") || points.empty())
      unreadable(curve, "is neither an arc nor a line between two points");
    return Corner{scale.point(points.front())};
  };
  return {end("trim_1"), end("trim_2")};
}

Path path_at(int depth, Instance curve, const Scale& scale, Budget& budget);

Path composite_path(int depth, Instance curve, const Scale& scale, Budget& budget) {
  Path path;
  for (const Instance segment : all_needed(curve, "segments")) {
    Path next = path_at(depth + 1, needed(segment, "parent_curve"), scale, budget);
    if (is_false(segment, "same_sense")) next = backwards(next);
    if (path.empty()) path.push_back(next.front());
    if (!meet(path.back(), next.front()))
      unreadable(segment, "does not start where the segment before it ends");
    extend(path, next);
  }
  return path;
}

Path path_at(int depth, Instance curve, const Scale& scale, Budget& budget) {
  budget.spend(curve, depth);
  Path path;
  if (curve.is("polyline")) {
    for (const Instance point : all_needed(curve, "points")) path.push_back({scale.point(point)});
    budget.spend(curve, depth, path.size());
  } else if (curve.is("circle")) {
    const Pose frame = scale.pose(needed(curve, "position"));
    path = full_circle(frame.origin, moved({scale.size(curve, "radius"), 0}, frame), 1);
  } else if (curve.is("trimmed_curve")) {
    path = trimmed_path(curve, scale);
  } else if (curve.is("composite_curve")) {
    path = composite_path(depth, curve, scale, budget);
  }
  if (path.empty()) unreadable(curve, "is no curve of lines and arcs");
  return path;
}

}  // namespace

void Budget::spend(Instance instance, int depth, std::size_t steps) {
  spent_ += steps;
  if (depth > kMaxDepth) unreadable(instance, fmt::format("is nested more than {} deep", kMaxDepth));
  if (spent_ > kMaxSteps) unreadable(instance, "is part of a shape that is too intricate");
}

Loop loop_of(Instance curve, const Scale& scale, Budget& budget) {
  Path path = path_at(0, curve, scale, budget);
  if (!is_closed(path, kWidestGap)) unreadable(curve, "is not closed");
  return placement::loop_of(std::move(path));
}

Strokes strokes_of(const Instances& curves, const Scale& scale, Budget& budget) {
  std::vector<Path> paths;
  paths.reserve(curves.size());
  for (const Instance curve : curves) paths.push_back(path_at(0, curve, scale, budget));
  return join_paths(paths, kWidestGap);
}

}  // namespace stepstore::ap210
