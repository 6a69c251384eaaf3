#pragma once

#include <functional>
#include <string>

#include "store/core/names.hpp"
#include "store/db/database.hpp"

namespace stepstore {

// A row in the user's words, such as "unit CFM56/E1" or "CFM56/E1 in N101/ENG-1 since 2020-01-01".
std::string describe_row(Database& db, RowRef row);

// The same for a row that may be gone. `rewrite` changes the query of the row first, and `name_of` may name
// any key that the description mentions.
std::string describe_through(Database& db, RowRef row, const SqlRewriter& rewrite,
                             const std::function<Text(Key)>& name_of);

}  // namespace stepstore
