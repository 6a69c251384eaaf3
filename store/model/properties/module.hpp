#pragma once

#include <string_view>
#include <vector>

#include "store/core/module.hpp"

// Properties: the fields that a store's users declare, and their values on parts, units, slots, stays, moves
// and locations. A value is a piece of its item, and so comes and goes with it.
namespace stepstore {

Module properties_module();

const Naming& property_naming();

}  // namespace stepstore
