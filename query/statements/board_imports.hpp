#pragma once

#include <string>

#include "query/arguments/call.hpp"

namespace stepstore {

// What `import` does with a file of a board format. Returns a summary, or null if the file is of none.
Text import_if_board(Call& call, const std::string& path);

}  // namespace stepstore
