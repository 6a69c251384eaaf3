#pragma once

#include <set>
#include <string_view>
#include <vector>

#include "store/core/projection.hpp"

// A delete is blocked while a row that it took has been edited elsewhere, or while a row that stays refers
// to one. Then the whole thing stays, and with it all that it refers to.
namespace stepstore {

inline constexpr std::string_view kDeleteRule = "delete";

// A row with a deletion that nothing has overruled.
struct DeletedRow {
  RowRef row;
  bool edited = false;
  auto operator<=>(const DeletedRow&) const = default;
};

// Decides which of the rows stay, brings back those that must stay with them, removes the others, and fills
// the table withheld_row. Every row in a table that has such a deletion must be among `deleted_rows`, and so
// must every absent row that a row in a table refers to. Returns the conflicts, whose subject is the group.
Breaches settle_deletions(Projection& projection, std::vector<DeletedRow> deleted_rows, Monitor& monitor);

// Shows the deleted rows `needed` and all that must stay with them, and returns them all.
std::set<RowRef> hold(Projection& projection, std::vector<RowRef> needed);

// The row that names the thing comes first.
std::vector<RowRef> rows_of(Projection& projection, Deletion deletion);

bool is_delete_blocked(Database& db, RowRef row);

}  // namespace stepstore
