#pragma once

#include <string>

#include "store/db/database.hpp"

namespace stepstore {

// A row in the user's words, such as "unit CFM56/E1" or "CFM56/E1 in N101/ENG-1 since 2020-01-01".
std::string describe_row(Database& db, RowRef row);

}  // namespace stepstore
