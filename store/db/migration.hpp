#pragma once

#include <string_view>

#include "store/db/database.hpp"

// From an older format to the current one.
//
// No list of steps is kept. A format only ever adds to the one before it: tables, indexes and views, columns
// that may be null after a table's last journalled one, and looser checks. So the steps are the difference
// between the store's own schema and schema.sql, and cannot fall out of step with either.
//
// A store that is only read is never written. An empty copy of schema.sql is attached in memory, where SQLite
// finds the tables that the file lacks, and temporary views stand in for the tables that lack columns.
namespace stepstore {

// Both may be called again, and both are undone by a rollback.
void add_stand_ins(Database& db);
void drop_stand_ins(Database& db);

// Makes the file's schema that of schema.sql, and keeps every row. Call inside a transaction.
void migrate_schema(Database& db);

// The database whose tables have the current format's columns and foreign keys, for SQLite's pragmas.
std::string_view layout_schema(const Database& db);

}  // namespace stepstore
