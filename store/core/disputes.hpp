#pragma once

#include <string>
#include <string_view>

#include "store/core/row_state.hpp"
#include "store/core/rule.hpp"

namespace stepstore {

inline constexpr std::string_view kEditRule = "edit";

// As `name = "Castor"`, or the row that the value refers to.
std::string describe_value(Database& db, const Table& table, std::size_t column, const Cell& value);

// The one conflict that keeps all the disputes of a row. Its only party is the row.
Breach edit_conflict(Database& db, const Table& table, Key key, const std::vector<Dispute>& disputes);

}  // namespace stepstore
