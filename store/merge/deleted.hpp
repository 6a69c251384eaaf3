#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "store/db/database.hpp"

// Things that have been deleted, as the journal last had them.
namespace stepstore {

// The keys of the deleted thing of this kind that was last called `name`: a slot has several. Throws if that
// names several things.
std::vector<Key> deleted_things_called(Database& db, std::string_view kind, std::string_view name);

// Its own key, and those of the rows that went with it.
std::vector<Key> deleted_with(Database& db, Key thing);
// The audit trail of such things, as the numbers of changes.
std::vector<Key> changes_of_deleted(Database& db, const std::vector<Key>& things);

std::string describe_even_if_deleted(Database& db, RowRef row);

}  // namespace stepstore
