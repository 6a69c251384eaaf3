#pragma once

#include "store/model/placement/outline.hpp"

// Poses, which a file gives as an origin and axes.
namespace stepstore::ap210 {

using placement::Point;
using placement::Pose;

// Without the noise that arithmetic leaves beyond the ninth decimal.
double tidy(double number);

// Counter-clockwise from the x axis, in degrees from -180 to 180.
double angle_of(Point direction);

// Where a point of the pose's own frame lies.
Point moved(Point point, const Pose& pose);
// The pose of `inner`, which is given in the frame of `outer`.
Pose compose(const Pose& outer, const Pose& inner);
Pose inverse(const Pose& pose);

struct Axes {
  Point x;
  Point y;
};
Axes axes_of(const Pose& pose);
// Its rotation is at least 0 and below 360. The y axis only tells whether it is mirrored.
Pose pose_of(Point origin, const Axes& axes);

}  // namespace stepstore::ap210
