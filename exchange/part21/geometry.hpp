#pragma once

#include "store/dictionary/dictionary.hpp"

// The entities that make up most of a CAD file, and that the reader therefore only scans and counts.
namespace stepstore::part21 {

bool is_geometry(const Entity* entity);
// Whether it is geometry, or a supertype of some.
bool may_be_geometry(const Entity* entity);

}  // namespace stepstore::part21
