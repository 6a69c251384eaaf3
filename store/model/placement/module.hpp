#pragma once

#include "store/core/module.hpp"

// Boards, their components and the requirements on where those may go. The tables hold only the layout and
// the requirements. Violations are worked out from them whenever they are asked for.
namespace stepstore {

Module placement_module();

}  // namespace stepstore
