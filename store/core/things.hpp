#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "store/db/tables.hpp"
#include "store/journal/operation.hpp"

// How rows add up to the things that a user knows. Nearly all of it follows from the foreign keys; the little
// that does not the modules declare as Belongings.
namespace stepstore {

// See ModuleTable::shared.
bool is_shared(Database& db, std::string_view table);

// The digest of the kept file that a row has after this operation, if any. See ModuleTable::kept_file.
const std::string* kept_file_of(Database& db, const Operation& operation);

bool is_present(Database& db, RowRef row);

// The rows that have this key, in any table. They are one thing.
std::vector<RowRef> rows_with_key(Database& db, Key key);
// Of those, the one that owns `row`, if that is present; or else `row` itself.
RowRef main_row(Tables& tables, RowRef row);

// The rows that `row` is a piece of, the most telling first.
std::vector<RowRef> wholes_of(Database& db, const Table& table, Key key, const Cells& cells);

// These rows with their pieces, at any depth.
std::set<RowRef> pieces_of(Database& db, Tables& tables, std::vector<RowRef> rows);

// The rows that refer to `row`.
std::vector<RowRef> referrers_of(Tables& tables, RowRef row);

}  // namespace stepstore
