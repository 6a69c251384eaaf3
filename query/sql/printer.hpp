#pragma once

#include <string>

#include "query/sql/tree.hpp"

namespace stepstore::sql {

// With no more brackets than it needs, since SQLite's parser has a short stack. Throws if the text would be
// longer than any question should need.
std::string print(const Select& select);

}  // namespace stepstore::sql
