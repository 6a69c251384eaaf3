#include "store/merge/completion.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "store/core/projection.hpp"

namespace stepstore {
namespace {

std::vector<Key> parents_of(Database& db, Key change) {
  return db.keys("SELECT parent FROM change_parent WHERE change = ?1 ORDER BY parent", {change});
}

std::vector<Key> heads_of(Database& db) { return db.keys("SELECT change FROM change_head ORDER BY change"); }

}  // namespace

Completer::Completer(Writer& writer, std::function<void(const Operation&, Key)> apply)
    : writer_(writer), db_(writer.db()), apply_(std::move(apply)) {}

// Release 1 made one completion on top of another.
void Completer::supersede_last() {
  for (const Key head : heads_of(db_)) {
    if (!is_completion(db_, head)) continue;
    take_back(head);
    set_aside(head);
    return supersede_last();
  }
}

void Completer::take_back(Key change) {
  std::set<RowRef> its_own;
  std::set<RowRef> others;
  read_change(db_, writer_.tables(), change, [&](const Operation& operation) {
    const Cells& cells = operation.after.empty() ? operation.before : operation.after;
    writer_.reconciler().repairs().touched(*operation.table, operation.key, cells);
    (forget_history(db_, operation, change) ? others : its_own)
        .insert({operation.table->name, operation.key});
  });
  Projection(db_, writer_.tables(), writer_.enforcer()).hide({its_own.begin(), its_own.end()});
  for (const RowRef& row : others) writer_.reconciler().revisit(row);
}

void Completer::set_aside(Key change) {
  db_.run("INSERT INTO superseded_change VALUES (?1)", {change});
  db_.run("DELETE FROM change_head WHERE change = ?1", {change});
  for (const Key parent : parents_of(db_, change)) {
    db_.run(R"(INSERT INTO change_head SELECT ?1 WHERE ?1 NOT IN superseded_change AND NOT EXISTS
                 (SELECT 1 FROM change_parent WHERE change > ?1 AND parent = ?1 AND change NOT IN superseded_change))",
            {parent});
  }
}

void Completer::reinstate(Key change) {
  if (db_.run("DELETE FROM superseded_change WHERE change = ?1", {change}) == 0) return;
  for (const Key parent : parents_of(db_, change)) {
    reinstate(parent);
    db_.run("DELETE FROM change_head WHERE change = ?1", {parent});
  }
  db_.run("INSERT INTO change_head VALUES (?1)", {change});
  read_change(db_, writer_.tables(), change, [&](const Operation& operation) { apply_(operation, change); });
}

bool Completer::reinstate_fitting() {
  const std::vector<Key> heads = heads_of(db_);
  if (heads.empty()) return false;
  for (const Key change :
       db_.keys(R"(SELECT number FROM superseded_change CROSS JOIN change ON number = change
                                      WHERE number > ?1 ORDER BY id)",
                {heads.back()})) {
    if (parents_of(db_, change) != heads) continue;
    reinstate(change);
    reinstate_fitting();
    return true;
  }
  return false;
}

void Completer::make() {
  writer_.settle();
  const std::optional<Millis> recorded =
      db_.integer("SELECT max(recorded) FROM change_head CROSS JOIN change ON number = change");
  if (writer_.change().empty()) return;
  const Key change = writer_.change().number();
  writer_.change().seal(completion_note(recorded.value_or(0)));
  // The messages of conflicts may name the change, which only now has an id.
  read_change(db_, writer_.tables(), change, [&](const Operation& operation) {
    if (has_history(db_, *operation.table, operation.key))
      writer_.reconciler().revisit({operation.table->name, operation.key});
  });
  writer_.reconciler().settle();
}

}  // namespace stepstore
