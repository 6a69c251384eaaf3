#pragma once

#include "store/core/module.hpp"

namespace stepstore {

// The modules that every store has.
const Model& store_model();

}  // namespace stepstore
