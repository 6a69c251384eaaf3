#include "store/damage.hpp"

#include <fmt/format.h>

#include <array>
#include <exception>
#include <new>
#include <span>
#include <string>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/module.hpp"
#include "store/db/format.hpp"
#include "store/db/schema.hpp"
#include "store/db/tables.hpp"
#include "store/parallel_checks.hpp"

namespace stepstore {
namespace {

constexpr std::array<SqlCheck, 1> kPageChecks{
    {{"file", "SELECT integrity_check FROM pragma_integrity_check WHERE integrity_check != 'ok'"}}};

constexpr std::array<SqlCheck, 2> kTableChecks{{
    {"reference", R"(
        SELECT printf('row %s of %s refers to a missing %s', "rowid", "table", parent)
        FROM pragma_foreign_key_check)"},
    {"derived", R"(
        WITH childless AS (SELECT number FROM change WHERE id IS NOT NULL EXCEPT SELECT change FROM superseded_change
                           EXCEPT SELECT parent FROM change_parent WHERE change NOT IN superseded_change)
        SELECT 'change_head is wrong about the last changes'
        WHERE EXISTS (SELECT * FROM childless EXCEPT SELECT * FROM change_head)
           OR EXISTS (SELECT * FROM change_head EXCEPT SELECT * FROM childless))"},
}};

void run_sql_checks(Database& db, std::span<const SqlCheck> checks, Findings& findings) {
  for (const SqlCheck& check : checks) {
    for (std::string& message : db.texts(check.sql))
      findings.push_back({std::string(check.rule), std::move(message)});
  }
}

void check_pages(Database& db, Monitor& /*monitor*/, Findings& findings) {
  run_sql_checks(db, kPageChecks, findings);
}

void check_tables(Database& db, Monitor& /*monitor*/, Findings& findings) {
  run_sql_checks(db, kTableChecks, findings);
  for (const Module& module : db.model().modules()) run_sql_checks(db, module.sql_checks, findings);
}

void check_folded_names(Database& db, Monitor& /*monitor*/, Findings& findings) {
  for (const std::string& table : Tables(db).names()) {
    for (const std::string& column :
         db.texts("SELECT replace(name, '_folded', '') FROM pragma_table_info(?1) WHERE name GLOB '*_folded'",
                  {table})) {
      for (Rows rows = db.query(fmt::format(R"(SELECT key, "{0}", "{0}_folded" FROM "{1}")", column, table));
           rows.next();) {
        if (folded_twin(rows.cell(1)) == rows.cell(2)) continue;
        findings.push_back(
            {"derived", fmt::format("{}_folded is wrong in row {} of {}", column, rows.integer(0), table)});
      }
    }
  }
}

// An older format is read through the views of this program, and not its own.
void check_definitions(Database& db, Monitor& /*monitor*/, Findings& findings) {
  if (format_of(db) < kFormatVersion) return;
  for (const SchemaObject& object : schema_objects()) {
    const Text stored = db.text("SELECT sql FROM main.sqlite_schema WHERE name = ?1", {object.name});
    if (!stored || bare_sql(*stored) != bare_sql(object.sql))
      findings.push_back({"file", fmt::format("{} is not defined as its format says", object.name)});
  }
}

void check_spatial_indexes(Database& db, Monitor& /*monitor*/, Findings& findings) {
  for (const SchemaObject& object : schema_objects()) {
    if (object.sql.find("USING rtree") == std::string_view::npos) continue;
    if (const Text verdict = db.text("SELECT rtreecheck(?1)", {object.name}); verdict != "ok")
      findings.push_back({"derived", fmt::format("{}: {}", object.name, verdict.value_or(""))});
  }
}

}  // namespace

void run_despite_damage(DamageCheck check, Database& db, Monitor& monitor, Findings& findings) {
  try {
    check(db, monitor, findings);
  } catch (const Error& error) {
    const ErrorCode code = error.code();
    if (code == ErrorCode::cancelled || code == ErrorCode::busy || code == ErrorCode::io) throw;
    findings.push_back({"file", error.what()});
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception&) {
    findings.push_back({"file", "a check met a value that no store can hold"});
  }
}

std::vector<DamageCheck> damage_checks() {
  return {check_pages,       compare_with_journal,  check_tables,
          check_definitions, check_spatial_indexes, check_folded_names};
}

Findings find_damage(Database& db, Monitor& monitor) {
  const Snapshot snapshot(db);
  return ParallelChecks(db, monitor, damage_checks()).finish();
}

void require_undamaged(Database& db, std::string_view task, Monitor& monitor) {
  const Findings findings = find_damage(db, monitor);
  if (findings.empty()) return;
  throw Error(
      ErrorCode::format,
      fmt::format("cannot {} {}, which is damaged: {}", task, quote(db.path()), findings.front().message),
      fmt::format("check lists all that is wrong; {}", kRecoverHint));
}

}  // namespace stepstore
