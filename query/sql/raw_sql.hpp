#pragma once

#include <string_view>

#include "query/sql/answer.hpp"

namespace stepstore {

// Runs one SELECT, or explains one. Refuses all other SQL.
Answer ask_in_sql(Database& db, std::string_view sql);

}  // namespace stepstore
