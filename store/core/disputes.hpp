#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "store/core/row_state.hpp"
#include "store/core/rule.hpp"

namespace stepstore {

inline constexpr std::string_view kEditRule = "edit";

// As `name = "Castor"`, or the row that the value refers to.
std::string describe_value(Database& db, const Table& table, std::size_t column, const Cell& value);
// Appends those in `columns`, each number with its unit.
void describe_values(Database& db, const Table& table, std::uint64_t columns, const Cells& cells,
                     std::vector<std::string>& values);

// The one conflict that keeps all the disputes of a row. Its only party is the row.
Breach edit_conflict(Database& db, const Table& table, Key key, const std::vector<Dispute>& disputes);

}  // namespace stepstore
