#include "store/db/migration.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <algorithm>
#include <string>
#include <vector>

#include "store/base/text.hpp"
#include "store/db/schema.hpp"

namespace stepstore {
namespace {

using Names = std::vector<std::string>;

constexpr std::string_view kBlankSchema = "blank";
constexpr std::string_view kHistoryTable = "row_history";

bool is_table(const SchemaObject& object) { return object.type == SchemaObject::Type::table; }

Text stored_sql(Database& db, std::string_view name) {
  return db.text("SELECT sql FROM main.sqlite_schema WHERE name = ?1", {name});
}

bool is_outdated(Database& db, const SchemaObject& object) {
  const Text stored = stored_sql(db, object.name);
  return stored && bare_sql(*stored) != bare_sql(object.sql);
}

Names stored_columns(Database& db, std::string_view table, std::string_view schema) {
  return db.texts("SELECT name FROM pragma_table_info(?1, ?2)", {table, schema});
}

// Those that the file's table lacks.
Names new_columns(Database& db, const SchemaObject& table) {
  if (!is_table(table) || !is_outdated(db, table)) return {};
  return db.texts(R"(SELECT name FROM pragma_table_xinfo(?1, ?2)
                     WHERE name NOT IN (SELECT name FROM pragma_table_xinfo(?1, 'main')))",
                  {table.name, kBlankSchema});
}

// row_history holds rows as lists of cells, which need a null for each new column. A null is one zero byte.
// This is SQL for the longer list, or empty if no list grows.
std::string padded_cells(Database& db) {
  std::string cases;
  for (const SchemaObject& table : schema_objects()) {
    const auto added = std::ranges::count_if(
        new_columns(db, table), [](const std::string& column) { return !column.ends_with("_folded"); });
    if (added > 0)
      cases += fmt::format(" WHEN '{}' THEN CAST(cells || zeroblob({}) AS BLOB)", table.name, added);
  }
  return cases.empty() ? "" : fmt::format("CASE table_name{} ELSE cells END", cases);
}

void add_stand_in(Database& db, const SchemaObject& table, const std::string& cells) {
  const Names added = new_columns(db, table);
  const bool pads = table.name == kHistoryTable && !cells.empty();
  if (added.empty() && !pads) return;
  Names columns = db.texts("SELECT name FROM pragma_table_xinfo(?1, ?2)", {table.name, kBlankSchema});
  for (std::string& column : columns) {
    const std::string value = std::ranges::count(added, column) > 0 ? "NULL"
                              : pads && column == "cells"           ? cells
                                                                    : quote(column);
    column = fmt::format("{} AS {}", value, quote(column));
  }
  db.run_script(
      fmt::format("CREATE TEMP VIEW {0} AS SELECT {1} FROM main.{0}", table.name, join(columns, ", ")));
}

void attach_blank_schema(Database& db) {
  if (layout_schema(db) != kBlankSchema) db.run_script(fmt::format("ATTACH ':memory:' AS {}", kBlankSchema));
  if (db.exists(fmt::format("SELECT 1 FROM {}.sqlite_schema", kBlankSchema))) return;
  for (const SchemaObject& object : schema_objects()) {
    if (object.type != SchemaObject::Type::view) db.run_script(object.sql_in(kBlankSchema));
  }
}

// A reader's connection refuses even writes to memory.
class WritesAllowed {
 public:
  explicit WritesAllowed(Database& db) : db_(db), refused_(db.integer("PRAGMA query_only") == 1) {
    db.run_script("PRAGMA query_only = OFF");
  }
  WritesAllowed(const WritesAllowed&) = delete;
  WritesAllowed& operator=(const WritesAllowed&) = delete;
  ~WritesAllowed() {
    if (refused_) sqlite3_exec(db_.handle(), "PRAGMA query_only = ON", nullptr, nullptr, nullptr);
  }

 private:
  Database& db_;
  bool refused_;
};

// While foreign keys are on, to drop a table would delete the rows that its rows own.
class ForeignKeysOff {
 public:
  explicit ForeignKeysOff(Database& db) : db_(db) { set(0); }
  ForeignKeysOff(const ForeignKeysOff&) = delete;
  ForeignKeysOff& operator=(const ForeignKeysOff&) = delete;
  ~ForeignKeysOff() { set(1); }

 private:
  void set(int on) { sqlite3_db_config(db_.handle(), SQLITE_DBCONFIG_ENABLE_FKEY, on, nullptr); }
  Database& db_;
};

// The rows wait in the same file, since a temporary one might have no room.
void rebuild_table(Database& db, const SchemaObject& table) {
  Names columns = stored_columns(db, table.name, "main");
  for (std::string& column : columns) column = quote(column);
  db.run_script(fmt::format(R"(CREATE TABLE main.migrating AS SELECT {1} FROM main.{0};
                               DROP TABLE main.{0};
                               {2};
                               INSERT INTO main.{0} ({1}) SELECT * FROM main.migrating;
                               DROP TABLE main.migrating)",
                            table.name, join(columns, ", "), table.sql_in("main")));
}

// The temporary database's version says whether the stand-ins are there, and so is rolled back with them.
bool has_stand_ins(Database& db) { return db.integer("PRAGMA temp.user_version") == 1; }

}  // namespace

std::string_view layout_schema(const Database& db) {
  return sqlite3_txn_state(db.handle(), kBlankSchema.data()) >= 0 ? kBlankSchema : "main";
}

void add_stand_ins(Database& db) {
  if (has_stand_ins(db)) return;
  const WritesAllowed writes(db);
  attach_blank_schema(db);
  const std::string cells = padded_cells(db);
  for (const SchemaObject& object : schema_objects()) {
    if (is_table(object)) add_stand_in(db, object, cells);
    // The file's own views see only the file's tables.
    if (object.type == SchemaObject::Type::view) db.run_script(object.sql_in("temp"));
  }
  db.run_script("PRAGMA temp.user_version = 1");
}

void drop_stand_ins(Database& db) {
  if (layout_schema(db) != kBlankSchema || !has_stand_ins(db)) return;
  const WritesAllowed writes(db);
  for (const SchemaObject& object : schema_objects()) {
    if (db.exists("SELECT 1 FROM temp.sqlite_schema WHERE type = 'view' AND name = ?1", {object.name}))
      db.run_script(fmt::format("DROP VIEW temp.{}", object.name));
  }
  db.run_script("PRAGMA temp.user_version = 0");
}

void migrate_schema(Database& db) {
  attach_blank_schema(db);
  drop_stand_ins(db);
  if (const std::string cells = padded_cells(db); !cells.empty())
    db.run_script(fmt::format("UPDATE main.{0} SET cells = {1} WHERE cells != {1}", kHistoryTable, cells));
  const ForeignKeysOff unchecked(db);
  for (const SchemaObject& object : schema_objects()) {
    if (is_outdated(db, object)) {
      if (is_table(object)) {
        rebuild_table(db, object);
      } else {
        const bool view = object.type == SchemaObject::Type::view;
        db.run_script(fmt::format("DROP {} main.{}", view ? "VIEW" : "INDEX", object.name));
      }
    }
    // The indexes of a rebuilt table have gone with it, and come after it here.
    if (!stored_sql(db, object.name)) db.run_script(object.sql_in("main"));
  }
}

}  // namespace stepstore
