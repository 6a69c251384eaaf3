#include "store/core/enforcer.hpp"

#include <algorithm>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <utility>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/module.hpp"
#include "store/core/sides.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxBreachesNamed = 10;
// Beyond so many writes, to read each subject once is the quicker way.
constexpr std::size_t kMaxSingleWrites = 64;
constexpr std::size_t kSubjectsBetweenReports = 10'000;

void make_set(std::vector<Key>& keys) {
  boost::sort::pdqsort(keys.begin(), keys.end());
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
}

void append(std::vector<Key>& keys, const std::vector<Key>& more) {
  keys.insert(keys.end(), more.begin(), more.end());
}

void append_subjects(Database& db, const Watch& watch, const std::vector<Key>& touched,
                     std::vector<Key>& subjects) {
  if (watch.subjects.empty()) return append(subjects, touched);
  for (const Key key : touched) append(subjects, db.keys(watch.subjects, {key}));
}

Breaches run(Database& db, Monitor& monitor, const Checker& checker, std::span<const Key> subjects) {
  Breaches found;
  const std::size_t batch = checker.spans_subjects ? subjects.size() : kSubjectsBetweenReports;
  for (std::size_t done = 0; done < subjects.size(); done += batch) {
    if (subjects.size() > kSubjectsBetweenReports) monitor.progress("checking rules", done, subjects.size());
    checker.check(db, subjects.subspan(done, std::min(batch, subjects.size() - done)), found);
  }
  return found;
}

[[noreturn]] void refuse(const Breaches& breaches) {
  std::vector<std::string> lines;
  for (const Breach& breach : std::span(breaches).first(std::min(breaches.size(), kMaxBreachesNamed))) {
    lines.push_back(breach.message);
  }
  if (breaches.size() > lines.size())
    lines.push_back(fmt::format("and {} more", breaches.size() - lines.size()));
  throw Error(ErrorCode::rule, join(lines, "\n"));
}

}  // namespace

Enforcer::Enforcer(Database& db, Monitor& monitor)
    : db_(db), monitor_(monitor), checkers_(db.model().checkers()) {
  forget();
}

void Enforcer::forget() {
  touched_.clear();
  for (const Checker& checker : checkers_) touched_.emplace_back(checker.watches.size());
  single_writes_.clear();
  renamed_ = false;
}

const std::vector<Enforcer::Tap>& Enforcer::taps(const Table& table) {
  const auto [entry, is_new] = taps_.try_emplace(&table);
  for (std::size_t c = 0; is_new && c < checkers_.size(); ++c) {
    for (std::size_t w = 0; w < checkers_[c].watches.size(); ++w) {
      const Watch& watch = checkers_[c].watches[w];
      if (watch.table != table.name) continue;
      entry->second.push_back(
          {c, w, watch.column == "key" ? std::nullopt : std::optional(table.column(watch.column))});
    }
  }
  return entry->second;
}

void Enforcer::watch(const Operation& operation, Origin origin) {
  const bool added_here = operation.action == Action::insert && origin == Origin::local;
  for (const Tap& tap : taps(*operation.table)) {
    const Watch& watch = checkers_[tap.checker].watches[tap.watch];
    if (added_here && watch.safe_when_added) continue;
    std::vector<Key>& touched = touched_[tap.checker][tap.watch];
    const auto touch = [&](Key subject) {
      if (!watch.fits.empty() && origin == Origin::local && single_writes_.size() < kMaxSingleWrites) {
        single_writes_.push_back({tap, subject, operation.key});
      } else if (touched.empty() || touched.back() != subject) {
        touched.push_back(subject);
      }
    };
    if (!tap.column) touch(operation.key);
    for (const Cells* row : {&operation.before, &operation.after}) {
      if (const Key* key = tap.column && !row->empty() ? (*row)[*tap.column].integer() : nullptr) touch(*key);
    }
  }
  renamed_ = renamed_ || may_rename(db_.model(), operation);
}

bool may_rename(const Model& model, const Operation& operation) {
  const Table& table = *operation.table;
  const Renames renames = model.table(table.name).renames;
  if (renames == Renames::by_any_write) return true;
  if (operation.action != Action::update || operation.before == operation.after) return false;
  const auto id = table.find_column("id");
  return renames == Renames::by_any_update || (id && operation.before[*id] != operation.after[*id]);
}

void Enforcer::touch_unless_they_fit() {
  for (const SingleWrite& write : std::exchange(single_writes_, {})) {
    const Checker& checker = checkers_[write.tap.checker];
    const bool was_sound = !db_.exists("SELECT 1 FROM conflict WHERE checker = ?1 AND (subject = ?2 OR ?3)",
                                       {checker.name, write.subject, checker.spans_subjects});
    if (!was_sound || !db_.exists(checker.watches[write.tap.watch].fits, {write.row}))
      touched_[write.tap.checker][write.tap.watch].push_back(write.subject);
  }
}

std::vector<Key> Enforcer::subjects(std::size_t index) {
  touch_unless_they_fit();
  const Checker& checker = checkers_[index];
  std::vector<Key> subjects;
  for (std::size_t w = 0; w < checker.watches.size(); ++w) {
    make_set(touched_[index][w]);
    append_subjects(db_, checker.watches[w], touched_[index][w], subjects);
  }
  // Messages hold names, so a new name calls for new messages.
  if (renamed_ || (checker.spans_subjects && !subjects.empty())) {
    append(subjects, db_.keys("SELECT subject FROM conflict WHERE checker = ?1", {checker.name}));
  }
  // When the subject leaves a breach among three, the other two are still in one.
  if (checker.spans_subjects && !subjects.empty()) {
    append(subjects,
           db_.keys(
               "SELECT row_key FROM conflict CROSS JOIN conflict_party ON conflict = key WHERE checker = ?1",
               {checker.name}));
  }
  make_set(subjects);
  return subjects;
}

bool Enforcer::is_known(const Breach& breach) {
  const auto in_conflict = [&](const RowRef& party) {
    return db_.exists(R"(SELECT 1 FROM conflict_party CROSS JOIN conflict ON key = conflict
                         WHERE row_key = ?1 AND table_name = ?2 AND rule = ?3)",
                      {party.key, party.table, breach.rule});
  };
  return std::ranges::all_of(breach.parties, in_conflict);
}

Breaches Enforcer::new_breaches() {
  Breaches fresh;
  for (std::size_t i = 0; i < checkers_.size(); ++i) {
    for (Breach& breach : run(db_, monitor_, checkers_[i], subjects(i))) {
      if (!is_known(breach)) fresh.push_back(std::move(breach));
    }
  }
  return fresh;
}

Breaches Enforcer::enforce(OnBreach on_breach) {
  Breaches fresh;
  const auto refusing = [&] { return on_breach == OnBreach::refuse && !fresh.empty(); };
  for (std::size_t i = 0; i < checkers_.size(); ++i) {
    const std::vector<Key> checked = subjects(i);
    if (checked.empty()) continue;
    const Breaches breaches = run(db_, monitor_, checkers_[i], checked);
    for (const Breach& breach : breaches) {
      if (!is_known(breach)) fresh.push_back(breach);
    }
    if (!refusing()) record(checkers_[i], checked, breaches);
  }
  if (refusing()) refuse(fresh);
  forget();
  return fresh;
}

void Enforcer::record(const Checker& checker, const std::vector<Key>& subjects, const Breaches& breaches) {
  if (db_.exists("SELECT 1 FROM conflict WHERE checker = ?1", {checker.name})) {
    for (const Key subject : subjects) {
      db_.run("DELETE FROM conflict WHERE checker = ?1 AND subject = ?2", {checker.name, subject});
    }
  }
  for (const Breach& breach : breaches) store_conflict(db_, checker.name, breach);
}

Key conflict_key(const Breach& breach) {
  std::vector<RowRef> parties = breach.parties;
  std::ranges::sort(parties);
  Cells identity{"conflict", breach.rule};
  for (const RowRef& party : parties) identity.insert(identity.end(), {party.table, party.key});
  return make_key(identity);
}

void store_conflict(Database& db, std::string_view checker, const Breach& breach) {
  const Key key = conflict_key(breach);
  db.run("INSERT INTO conflict VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT DO UPDATE SET message = ?5",
         {key, breach.rule, checker, breach.subject, breach.message});
  for (const RowRef& party : breach.parties) {
    db.run("INSERT OR IGNORE INTO conflict_party VALUES (?1, ?2, ?3)", {key, party.table, party.key});
  }
  db.run("DELETE FROM conflict_change WHERE conflict = ?1", {key});
  for (const Key change : breach.changes.empty() ? sides_of(db, breach) : breach.changes) {
    db.run("INSERT OR IGNORE INTO conflict_change VALUES (?1, ?2)", {key, change});
  }
}

Breaches all_breaches(Database& db, Monitor& monitor) {
  Breaches all;
  for (const Checker& checker : db.model().checkers()) {
    std::vector<Key> subjects;
    for (const Watch& watch : checker.watches) {
      // It only leads from an edit of a rule's terms to rows that another watch covers.
      if (watch.safe_when_added && !watch.subjects.empty()) continue;
      const std::string sql =
          fmt::format("SELECT DISTINCT {0} FROM {1} WHERE {0} IS NOT NULL", watch.column, watch.table);
      append_subjects(db, watch, db.keys(sql), subjects);
    }
    make_set(subjects);
    for (Breach& breach : run(db, monitor, checker, subjects)) all.push_back(std::move(breach));
  }
  return all;
}

}  // namespace stepstore
