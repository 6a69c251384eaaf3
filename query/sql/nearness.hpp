#pragma once

#include "query/sql/fields.hpp"
#include "store/model/locations/geodesy.hpp"

// The phrase "within 50 km of". Both functions leave things that carry their "distance", in kilometres.
namespace stepstore {

// Whether things of this kind have a position.
bool can_be_near(const Kind& kind);
// Whether a location has a position, or a place above it does.
bool has_position(Database& db, Key location);

// Makes a fresh selection the things of `kind` near a point.
void select_near(const Kind& kind, GeoPoint centre, double metres, Selection& selection);
// Goes from `centres` to the things of `kind` near any of them.
void go_near(const Kind& kind, double metres, Things& centres);

}  // namespace stepstore
