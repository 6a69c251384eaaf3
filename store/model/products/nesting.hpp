#pragma once

#include <vector>

#include "store/db/database.hpp"

// Units within units, at one instant. Each list starts with the unit itself, goes on level by level, and has
// no unit twice, even where a merge has left one within itself.
namespace stepstore {

std::vector<Key> unit_and_hosts(Database& db, Key unit, Millis at);
std::vector<Key> unit_and_contents(Database& db, Key unit, Millis at);

}  // namespace stepstore
