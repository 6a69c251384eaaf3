#pragma once

#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "query/vocabulary/vocabulary.hpp"
#include "store/db/database.hpp"
#include "store/journal/operation.hpp"

// The old and new values in the journal, in the user's words. An edit is one field that a change set on a
// thing that was there already, or the deletion of a thing. That a thing was added is no edit.
namespace stepstore {

struct Edit {
  Operation operation;
  std::optional<std::size_t> column;  // none for a deletion
};

// In the order in which they were made.
std::vector<Edit> edits_in(Tables& tables, Database& db, Key change);

// All changes that have an edit, and perhaps some others. Nearly every import is left out, and so need not
// be read.
std::set<Key> editing_changes(Database& db);

RowRef thing_of(const Edit& edit);
Text field_of(Database& db, const Vocabulary& vocabulary, const Edit& edit);
// The field's value in `cells`, which are the operation's before or its after.
Text value_of(Database& db, Tables& tables, const Edit& edit, const Cells& cells);

// Defines the read-only virtual table edit(key, change, subject, thing, field, before, after). It can be
// searched by each of the first three. `subject` is only to be searched by: the key of any thing, present or
// deleted. `vocabulary` must outlive the database.
void define_edit_table(Database& db, const Vocabulary& vocabulary);

}  // namespace stepstore
