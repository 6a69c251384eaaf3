#pragma once

#include <set>
#include <string_view>
#include <vector>

#include "store/db/tables.hpp"

// How rows add up to the things that a user knows. Nearly all of it follows from the foreign keys; the little
// that does not the modules declare as Belongings.
namespace stepstore {

// See ModuleTable::shared.
bool is_shared(Database& db, std::string_view table);

bool is_present(Database& db, RowRef row);

// The rows that `row` is a piece of, the most telling first.
std::vector<RowRef> wholes_of(Database& db, const Table& table, Key key, const Cells& cells);

// These rows with their pieces, at any depth.
std::set<RowRef> pieces_of(Database& db, Tables& tables, std::vector<RowRef> rows);

// The rows that refer to `row`.
std::vector<RowRef> referrers_of(Tables& tables, RowRef row);

}  // namespace stepstore
