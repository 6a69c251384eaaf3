#pragma once

#include <map>
#include <vector>

#include "store/base/monitor.hpp"
#include "store/core/rule.hpp"
#include "store/journal/operation.hpp"

namespace stepstore {

enum class OnBreach { refuse, keep };

// Collects the subjects that a statement touches, and checks them when it ends.
class Enforcer {
 public:
  enum class Origin { local, merged };

  Enforcer(Database& db, Monitor& monitor);

  void watch(const Operation& operation, Origin origin = Origin::local);

  // What `enforce` would refuse.
  Breaches new_breaches();
  // Throws, or brings the table of conflicts up to date; then starts afresh. A breach among rows that were
  // in conflict before is never refused, so that a conflict can be mended step by step. Returns the
  // breaches that it has kept and would otherwise have refused.
  Breaches enforce(OnBreach on_breach);
  void forget();

 private:
  struct Tap {
    std::size_t checker;
    std::size_t watch;
    std::optional<std::size_t> column;  // none for the key
  };
  // A write that spares its subject the check, if its row fits (see Watch::fits).
  struct SingleWrite {
    Tap tap;
    Key subject;
    Key row;
  };
  const std::vector<Tap>& taps(const Table& table);
  void touch_unless_they_fit();
  std::vector<Key> subjects(std::size_t checker);
  bool is_known(const Breach& breach);
  void record(const Checker& checker, const std::vector<Key>& subjects, const Breaches& breaches);

  Database& db_;
  Monitor& monitor_;
  const std::vector<Checker>& checkers_;
  std::map<const Table*, std::vector<Tap>> taps_;
  std::vector<std::vector<std::vector<Key>>> touched_;  // by checker and watch
  std::vector<SingleWrite> single_writes_;
  bool renamed_ = false;
};

// Whether something may be called otherwise afterwards, in the message of a conflict.
bool may_rename(const Model& model, const Operation& operation);

// The key of the conflict that keeps `breach`.
Key conflict_key(const Breach& breach);
void store_conflict(Database& db, std::string_view checker, const Breach& breach);

// Checks every subject in the store.
Breaches all_breaches(Database& db, Monitor& monitor);

}  // namespace stepstore
