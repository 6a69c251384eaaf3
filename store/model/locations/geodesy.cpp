#include "store/model/locations/geodesy.hpp"

#include <GeographicLib/Geocentric.hpp>
#include <GeographicLib/Geodesic.hpp>
#include <algorithm>
#include <cmath>

#include "store/base/fail.hpp"

namespace stepstore {
namespace {

// A pole written in radians lands a rounding error past 90 degrees.
constexpr double kSlackDegrees = 1e-9;

double clamped(double latitude) { return std::clamp(latitude, -90.0, 90.0); }

void require_within(double degrees, double limit, std::string_view what) {
  if (std::abs(degrees) <= limit + kSlackDegrees) return;
  fail(ErrorCode::invalid, "a {0} lies between -{1} and {1} degrees, and {2} does not", what, limit, degrees);
}

}  // namespace

double geodesic_metres(GeoPoint from, GeoPoint to) {
  double metres = 0;
  GeographicLib::Geodesic::WGS84().Inverse(clamped(from.latitude), from.longitude, clamped(to.latitude),
                                           to.longitude, metres);
  return metres;
}

std::array<double, 3> earth_centred(GeoPoint point) {
  std::array<double, 3> axes{};
  GeographicLib::Geocentric::WGS84().Forward(clamped(point.latitude), point.longitude, 0, axes[0], axes[1],
                                             axes[2]);
  return axes;
}

void require_on_earth(GeoPoint point) {
  require_within(point.latitude, 90, "latitude");
  require_within(point.longitude, 180, "longitude");
}

}  // namespace stepstore
