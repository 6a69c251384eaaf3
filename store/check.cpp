#include "store/check.hpp"

#include <fmt/format.h>

#include <set>

#include "store/core/enforcer.hpp"
#include "store/core/module.hpp"
#include "store/damage.hpp"

namespace stepstore {
namespace {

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

}  // namespace

Findings check_store(Database& db, Monitor& monitor) {
  const Snapshot snapshot(db);
  Findings findings = find_damage(db, monitor);
  if (findings.empty()) {
    check_rules(db, monitor, findings);
    check_modules(db, monitor, findings);
    return findings;
  }
  monitor.notice(fmt::format("the store is damaged; {}", kRecoverHint));
  for (const DamageCheck check : {check_rules, check_modules})
    run_despite_damage(check, db, monitor, findings);
  return findings;
}

}  // namespace stepstore
