#include "store/check.hpp"

#include <fmt/format.h>

#include <array>
#include <set>

#include "store/core/enforcer.hpp"
#include "store/core/module.hpp"
#include "store/db/tables.hpp"
#include "store/journal/journal.hpp"

namespace stepstore {
namespace {

constexpr std::array<SqlCheck, 2> kFileChecks{{
    {"file", "SELECT integrity_check FROM pragma_integrity_check WHERE integrity_check != 'ok'"},
    {"reference", R"(
        SELECT printf('row %s of %s refers to a missing %s', "rowid", "table", parent)
        FROM pragma_foreign_key_check)"},
}};

void run_sql_checks(Database& db, std::span<const SqlCheck> checks, Findings& findings) {
  for (const SqlCheck& check : checks) {
    for (std::string& message : db.texts(check.sql))
      findings.push_back({std::string(check.rule), std::move(message)});
  }
}

void check_tables(Database& db, Monitor& /*monitor*/, Findings& findings) {
  run_sql_checks(db, kFileChecks, findings);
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

void check_rules(Database& db, Monitor& monitor, Findings& findings) {
  std::set<Key> reported;
  for (Breach& breach : all_breaches(db, monitor)) {
    if (reported.insert(conflict_key(breach)).second)
      findings.push_back({std::string(breach.rule), std::move(breach.message)});
  }
  for (Rows rows = db.query("SELECT key, rule, message FROM conflict ORDER BY rule, message"); rows.next();) {
    if (!reported.contains(rows.integer(0))) findings.push_back({rows.text(1), rows.text(2)});
  }
}

void check_modules(Database& db, Monitor& monitor, Findings& findings) {
  for (const Module& module : db.model().modules()) {
    for (const StoreCheck check : module.checks) check(db, monitor, findings);
  }
}

constexpr std::array kChecks{check_tables, check_folded_names, check_journal, check_rules, check_modules};

}  // namespace

Findings check_store(Database& db, Monitor& monitor) {
  const Snapshot snapshot(db);
  Findings findings;
  for (const auto check : kChecks) check(db, monitor, findings);
  return findings;
}

}  // namespace stepstore
