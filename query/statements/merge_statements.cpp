#include "query/arguments/call.hpp"
#include "query/statements/forms.hpp"
#include "store/base/text.hpp"
#include "store/journal/lineage.hpp"
#include "store/merge/merge.hpp"
#include "store/merge/resolve.hpp"
#include "store/merge/undo.hpp"

namespace stepstore {
namespace {

std::string and_conflicts(Database& db, const std::string& done) {
  const auto count = static_cast<std::size_t>(db.integer("SELECT count(*) FROM conflict").value());
  return count == 0
             ? done
             : fmt::format("{}; the store has {}, which `conflicts` lists", done, counted(count, "conflict"));
}

void merge_peer(Call& call) {
  if (call.context().connection().in_group()) {
    throw Error(ErrorCode::invalid, "a merge cannot be part of a group", "commit or rollback first");
  }
  const std::size_t count = blame(call.span("file"), [&] { return merge(call.writer(), call.text("file")); });
  call.report(and_conflicts(call.db(), "merged " + counted(count, "change")));
}

void export_to_file(Call& call) {
  Database& db = call.db();
  if (call.context().connection().in_group()) {
    throw Error(ErrorCode::invalid, "the open group is no change yet, so it cannot be exported",
                "commit or rollback first");
  }
  const std::vector<Key> changes =
      call.has("peer")
          ? blame(call.span("peer"), [&] { return changes_for(db, call.text("peer"), call.monitor()); })
          : changes_beyond(db, call.has("change") ? call.things("change") : std::vector<Key>());
  export_changes(db, changes, call.text("file"), call.overwrite(), call.monitor());
  call.report("exported " + counted(changes.size(), "change"));
}

void resolve_conflicts(Call& call) {
  Database& db = call.db();
  const std::vector<Key> conflicts = call.things("conflict");
  const std::vector<Key> changes = call.things("change");
  blame(call.span("change"), [&] { resolve(call.writer(), conflicts, changes); });
  call.report(and_conflicts(db, "resolved " + counted(conflicts.size(), "conflict")));
}

std::string describe_undone(Database& db, const std::vector<Key>& changes) {
  if (changes.size() > 1) return counted(changes.size(), "change");
  const Text summary = read_header(db, changes.front()).note.summary;
  return describe_change(db, changes.front()) + (summary ? " (" + *summary + ')' : "");
}

void undo_changes(Call& call) {
  Database& db = call.db();
  const std::vector<Key> changes =
      call.has("all") ? call.things("change") : std::vector{call.thing("change")};
  if (changes.empty()) fail_at(call.span("change"), ErrorCode::invalid, "there are no such changes to undo");
  const std::vector<Key> seconders = undo(call.writer(), changes);
  call.writer().reconciler().settle();
  call.writer().enforcer().enforce(call.has("keep") ? OnBreach::keep : OnBreach::refuse);
  call.report(and_conflicts(db, "undid " + describe_undone(db, changes)));
  for (const Key change : seconders)
    call.report(fmt::format("what {} did too, on another copy, stays unless `undo all` names both",
                            describe_change(db, change)));
}

}  // namespace

std::vector<StatementForm> merge_statements() {
  return {
      {"merge <file>", Effect::writes, merge_peer, "adds the changes of another store, or of a change file",
       R"(export changes to "all.changes"; merge "all.changes")"},
      {"export changes to <file> [(for <peer:file> | since <change>)] [overwrite]", Effect::exports,
       export_to_file,
       "writes a change file: all changes, those that a store or the sender of a change file lacks, or those "
       "that a change did not know of",
       R"(export changes to "day.changes" since (changes where depth = 1))"},
      {"resolve <conflict> with <change>", Effect::writes, resolve_conflicts,
       "lets that change's side of a conflict stand",
       R"(resolve (conflicts) with (changes where author = "ana"))"},
      {"undo [all] <change> [keep conflicts]", Effect::writes, undo_changes,
       "reverses a change by a new one; with all, each change of a set",
       R"(add part FAN because "a slip"; undo (changes where reason = "a slip"))"},
  };
}

}  // namespace stepstore
