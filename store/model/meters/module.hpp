#pragma once

#include "store/core/module.hpp"

// Meters: counters of hours, cycles or anything else that only adds up. Only their readings and resets are
// stored. How far a unit has run follows from those and from its stays.
namespace stepstore {

Module meters_module();

}  // namespace stepstore
