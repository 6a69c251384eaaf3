#include "store/check.hpp"

#include <fmt/format.h>

#include <exception>
#include <set>

#include "stepstore/error.hpp"
#include "store/core/enforcer.hpp"
#include "store/core/module.hpp"
#include "store/damage.hpp"
#include "store/parallel_checks.hpp"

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
  ParallelChecks search(db, monitor, damage_checks());
  Findings of_data;
  // Whether damage is the cause is known only afterwards.
  std::exception_ptr failure;
  for (const DamageCheck check : {check_rules, check_modules}) {
    try {
      check(db, monitor, of_data);
    } catch (const Error& error) {
      if (error.code() == ErrorCode::cancelled) throw;
      failure = std::current_exception();
    } catch (const std::exception&) {
      failure = std::current_exception();
    }
  }
  Findings findings = search.finish();
  if (findings.empty() && failure) std::rethrow_exception(failure);
  if (!findings.empty()) {
    monitor.notice(fmt::format("the store is damaged{}; {}",
                               failure ? ", so much that not every rule could be checked" : "",
                               kRecoverHint));
  }
  findings.insert(findings.end(), of_data.begin(), of_data.end());
  return findings;
}

}  // namespace stepstore
