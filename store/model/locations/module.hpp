#pragma once

#include "store/core/module.hpp"

// Places, their hierarchy, the ways of saying where each is, and the moves of units. A fitted unit has no
// place of its own: it is where its host is.
namespace stepstore {

Module locations_module();

const Naming& location_naming();

}  // namespace stepstore
