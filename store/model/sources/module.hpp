#pragma once

#include "store/core/module.hpp"

// Imported files, kept byte for byte, and what their imports found wrong with them.
namespace stepstore {

Module sources_module();

const Naming& source_naming();

}  // namespace stepstore
