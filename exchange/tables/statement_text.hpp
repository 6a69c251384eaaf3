#pragma once

#include <string>
#include <string_view>

#include "exchange/tables/import.hpp"

namespace stepstore::imports {

// The import statement that asks for just this.
std::string statement_text(std::string_view subject, const sheet::Request& request, const Options& options);

}  // namespace stepstore::imports
