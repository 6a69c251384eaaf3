#pragma once

#include <set>
#include <string_view>
#include <vector>

#include "store/core/projection.hpp"

// Which deleted rows must stay all the same.
//
// A change deletes a thing as a group of rows: a unit, say, with its versions and its slots. That delete is
// blocked while a concurrent change has written one of those rows, or while a row that stays refers to one.
// Then the whole group stays. So does all that its rows refer to, which may block further deletes. Nothing of
// this is journalled: it is derived anew whenever it may have changed, so the delete takes effect as soon as
// its last obstacle goes. The table withheld_row lists the rows that stay.
namespace stepstore {

inline constexpr std::string_view kDeleteRule = "delete";

// A row with an open delete.
struct DeletedRow {
  RowRef row;
  bool edited = false;  // by a concurrent change
  auto operator<=>(const DeletedRow&) const = default;
};

// Decides which of the rows stay, brings back those that must stay with them, and removes the others. Every
// row in a table that has an open delete must be among `deleted_rows`, and so must every absent row that a
// row in a table refers to. Returns the conflicts, whose subject is the group.
Breaches settle_deletions(Projection& projection, std::vector<DeletedRow> deleted_rows, Monitor& monitor);

// Shows the deleted rows `needed` and all that must stay with them, and returns them all.
std::set<RowRef> block_deletes_of(Projection& projection, std::vector<RowRef> needed);

// The rows of its group. The one that names the thing comes first.
std::vector<RowRef> rows_of(Projection& projection, Deletion deletion);

bool is_delete_blocked(Database& db, RowRef row);

}  // namespace stepstore
