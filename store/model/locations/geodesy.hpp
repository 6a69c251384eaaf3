#pragma once

#include <array>

namespace stepstore {

// A point on the WGS 84 ellipsoid, in degrees.
struct GeoPoint {
  double latitude = 0;
  double longitude = 0;
};

double geodesic_metres(GeoPoint from, GeoPoint to);
// Metres from the centre of the Earth along each axis.
std::array<double, 3> earth_centred(GeoPoint point);

// Throws for a latitude past 90 degrees or a longitude past 180, either way.
void require_on_earth(GeoPoint point);

}  // namespace stepstore
