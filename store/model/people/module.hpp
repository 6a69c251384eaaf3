#pragma once

#include "store/core/module.hpp"

// Who answers for a product and who approved it, as imported files say. A person or an organization is one
// row however many files name it, and either may be missing where a file left it blank.
namespace stepstore {

Module people_module();

}  // namespace stepstore
