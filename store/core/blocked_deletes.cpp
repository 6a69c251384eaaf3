#include "store/core/blocked_deletes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/core/things.hpp"
#include "store/journal/journal.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxUsesNamed = 3;
constexpr std::size_t kDeletesBetweenReports = 10'000;

// Why the deletes of one thing are blocked.
struct Objection {
  std::set<Key> deleters;
  std::set<Key> editors;
  std::set<RowRef> needed;  // its rows that were edited, or are used
  std::set<RowRef> uses;    // the rows that refer to those
};

// Sorted as text, since the numbers of changes differ from copy to copy.
std::string describe_changes(Database& db, const std::set<Key>& changes) {
  std::vector<std::string> described;
  described.reserve(changes.size());
  for (const Key change : changes) described.push_back(describe_change(db, change));
  std::ranges::sort(described);
  return join(described, " and ");
}

// A use in several rows, as a slot is, often has one description for them all.
std::string describe_uses(Database& db, const std::set<RowRef>& uses) {
  std::vector<std::string> described;
  for (const RowRef& use : uses) {
    if (described.size() == kMaxUsesNamed) return join(described, ", ") + " and more";
    std::string words = describe_row(db, use);
    if (std::ranges::count(described, words) == 0) described.push_back(std::move(words));
  }
  return join(described, ", and by ");
}

// The row by which a message calls the thing.
RowRef thing_deleted(Projection& projection, Key group, const Objection& objection) {
  std::set<RowRef> named;
  for (const Key change : objection.deleters) {
    const RowRef first = rows_of(projection, {change, group}).front();
    if (first.key == group && is_delete_blocked(projection.db(), first)) named.insert(first);
  }
  return named.empty() ? *objection.needed.begin() : *named.begin();
}

Breach conflict_of(Database& db, RowRef thing, Key group, const Objection& objection) {
  std::vector<std::string> reasons;
  // An editor may be the change that is being made, which has no id yet.
  if (!objection.editors.empty()) reasons.emplace_back("another change added or edited it");
  if (!objection.uses.empty()) reasons.push_back("it is used by " + describe_uses(db, objection.uses));
  Breach breach{kDeleteRule,
                group,
                fmt::format("{} was deleted in {}, but {}", describe_row(db, thing),
                            describe_changes(db, objection.deleters), join(reasons, ", and ")),
                {objection.uses.begin(), objection.uses.end()}};
  breach.changes = last_writers(db, breach.parties);
  breach.changes.insert(breach.changes.end(), objection.deleters.begin(), objection.deleters.end());
  breach.changes.insert(breach.changes.end(), objection.editors.begin(), objection.editors.end());
  breach.parties.insert(breach.parties.end(), objection.needed.begin(), objection.needed.end());
  return breach;
}

// By group. A row that is deleted itself is no use: if it stays, that is for a reason which is reported.
std::map<Key, Objection> find_objections(Projection& projection, const std::vector<DeletedRow>& deleted_rows,
                                         Monitor& monitor) {
  std::map<Key, Objection> objections;
  for (std::size_t done = 0; const DeletedRow& deleted : deleted_rows) {
    if (++done % kDeletesBetweenReports == 0) monitor.progress("deleting rows", done, deleted_rows.size());
    std::vector<RowRef> uses = referrers_of(projection.tables(), deleted.row);
    std::erase_if(uses, [&](const RowRef& use) {
      return std::ranges::binary_search(deleted_rows, use, {}, &DeletedRow::row);
    });
    if (uses.empty() && !deleted.edited) continue;
    const RowState state = projection.state(deleted.row);
    for (const Deletion& deletion : state.deletions) {
      Objection& objection = objections[deletion.group];
      objection.deleters.insert(deletion.change);
      objection.editors.insert(state.objectors.begin(), state.objectors.end());
      objection.needed.insert(deleted.row);
      objection.uses.insert(uses.begin(), uses.end());
    }
  }
  return objections;
}

}  // namespace

bool is_delete_blocked(Database& db, RowRef row) {
  return db.exists("SELECT 1 FROM withheld_row WHERE row_key = ?1 AND table_name = ?2", {row.key, row.table});
}

std::vector<RowRef> rows_of(Projection& projection, Deletion deletion) {
  std::vector<RowRef> found;
  // The index of groups leaves out the rows that name one, which are most.
  for (const std::string& table : Tables::names()) {
    if (projection.db().exists(R"(SELECT 1 FROM row_history
            WHERE table_name = ?1 AND row_key = ?2 AND +deleted_with = ?2 AND change = ?3)",
                               {table, deletion.group, deletion.change})) {
      found.push_back({table, deletion.group});
    }
  }
  for (Rows rows = projection.db().query(R"(SELECT table_name, row_key FROM row_history
           WHERE deleted_with = ?1 AND deleted_with != row_key AND change = ?2)",
                                         {deletion.group, deletion.change});
       rows.next();) {
    found.push_back({projection.tables().get(rows.text(0)).name, rows.integer(1)});
  }
  return found;
}

std::set<RowRef> block_deletes_of(Projection& projection, std::vector<RowRef> needed) {
  std::set<Deletion> blocked;
  std::set<RowRef> staying;
  // A row that two copies deleted, each with something else, stays only once both deletes are blocked.
  const auto keep_if_blocked = [&](RowRef row) {
    if (staying.contains(row)) return;
    RowState state = projection.state(row);
    const auto is_blocked = [&](const Deletion& deletion) { return blocked.contains(deletion); };
    if (state.deletions.empty() || !std::ranges::all_of(state.deletions, is_blocked)) return;
    staying.insert(row);
    const Cells cells = projection.show(row, std::move(state)).cells;
    for (const Target& target : projection.tables().get(row.table).targets(row.key, cells))
      needed.push_back(target.row);
  };
  // A row that is needed blocks every delete of it, and each of those brings its group, whose targets are
  // needed in turn.
  while (!needed.empty()) {
    const RowRef row = needed.back();
    needed.pop_back();
    if (staying.contains(row)) continue;
    for (const Deletion& deletion : projection.state(row).deletions) {
      if (blocked.insert(deletion).second)
        std::ranges::for_each(rows_of(projection, deletion), keep_if_blocked);
    }
  }
  return staying;
}

Breaches settle_deletions(Projection& projection, std::vector<DeletedRow> deleted_rows, Monitor& monitor) {
  Database& db = projection.db();
  std::ranges::sort(deleted_rows);
  const std::map<Key, Objection> objections = find_objections(projection, deleted_rows, monitor);
  std::vector<RowRef> needed;
  for (const auto& [group, objection] : objections) {
    needed.insert(needed.end(), objection.needed.begin(), objection.needed.end());
  }
  const std::set<RowRef> staying = block_deletes_of(projection, std::move(needed));

  std::vector<RowRef> gone;
  for (const DeletedRow& deleted : deleted_rows) {
    if (!staying.contains(deleted.row)) gone.push_back(deleted.row);
  }
  projection.hide(gone);
  db.run("DELETE FROM withheld_row");
  for (const RowRef& row : staying) db.run("INSERT INTO withheld_row VALUES (?1, ?2)", {row.table, row.key});

  Breaches conflicts;
  for (const auto& [group, objection] : objections) {
    const RowRef thing = thing_deleted(projection, group, objection);
    if (!is_shared(db, thing.table)) conflicts.push_back(conflict_of(db, thing, group, objection));
  }
  return conflicts;
}

}  // namespace stepstore
