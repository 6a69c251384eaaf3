#include "exchange/step/ap210/frames.hpp"

#include <cmath>
#include <numbers>

namespace stepstore::ap210 {

double tidy(double number) { return std::round(number * 1e9) / 1e9 + 0.0; }

double angle_of(Point direction) { return std::atan2(direction.y, direction.x) * 180 / std::numbers::pi; }

Point moved(Point point, const Pose& pose) {
  const Point at = turned(point, pose.rotation);
  return pose.origin + Point{pose.mirrored ? -at.x : at.x, at.y};
}

Pose compose(const Pose& outer, const Pose& inner) {
  return {moved(inner.origin, outer), inner.rotation + (inner.mirrored ? -outer.rotation : outer.rotation),
          outer.mirrored != inner.mirrored};
}

Pose inverse(const Pose& pose) {
  Pose back{{}, pose.mirrored ? pose.rotation : -pose.rotation, pose.mirrored};
  back.origin = Point{} - moved(pose.origin, back);
  return back;
}

Axes axes_of(const Pose& pose) {
  const Pose turn{{}, pose.rotation, pose.mirrored};
  return {moved({1, 0}, turn), moved({0, 1}, turn)};
}

Pose pose_of(Point origin, const Axes& axes) {
  const bool mirrored = axes.x.x * axes.y.y < axes.x.y * axes.y.x;
  const double angle = tidy(angle_of({mirrored ? -axes.x.x : axes.x.x, axes.x.y}));
  return {origin, angle < 0 ? tidy(angle + 360) : angle, mirrored};
}

}  // namespace stepstore::ap210
