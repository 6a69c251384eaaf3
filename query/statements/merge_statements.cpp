#include "query/arguments/call.hpp"
#include "query/sql/answer.hpp"
#include "query/statements/forms.hpp"
#include "store/base/text.hpp"
#include "store/journal/lineage.hpp"
#include "store/merge/merge.hpp"
#include "store/merge/recovery/recover.hpp"
#include "store/merge/resolve.hpp"
#include "store/merge/split.hpp"
#include "store/merge/undo.hpp"

namespace stepstore {
namespace {

void confirm_with_conflicts(Call& call, const std::string& done) {
  const auto count = static_cast<std::size_t>(call.db().integer("SELECT count(*) FROM conflict").value());
  if (count == 0) return call.confirm(done);
  call.report(fmt::format("{}; the store has {}, which `conflicts` lists", done, counted(count, "conflict")));
}

void refuse_within_group(Call& call, std::string_view what) {
  if (!call.context().connection().in_group()) return;
  throw Error(ErrorCode::invalid, fmt::format("{} cannot be part of a group", what),
              "commit or rollback first");
}

Answer recover_store(Call& call) {
  refuse_within_group(call, "recover");
  const std::string damaged = call.text("damaged");
  recovery::Recovered recovered = recovery::recover(call.writer(), damaged, call.optional_text("peer"));
  std::string done = "recovered " + counted(recovered.whole, "whole change");
  if (call.has("peer")) done += fmt::format(", and took {} from the peer", recovered.from_peer);
  if (recovered.remade > 0)
    done += fmt::format("; made {} again, with new ids", counted(recovered.remade, "change"));
  confirm_with_conflicts(call, done);
  if (file_exists(damaged + "-journal"))
    call.report(fmt::format("{} was neither read nor changed", quote(damaged + "-journal")));
  std::vector<Row> rows;
  rows.reserve(recovered.losses.size());
  for (Finding& loss : recovered.losses) rows.push_back({std::move(loss.rule), std::move(loss.message)});
  return answer_of(Shape::findings, {{"rule", Type::text}, {"message", Type::text}}, std::move(rows));
}

void merge_peer(Call& call) {
  refuse_within_group(call, "a merge");
  const std::size_t count = blame(call.span("file"), [&] { return merge(call.writer(), call.text("file")); });
  confirm_with_conflicts(call, "merged " + counted(count, "change"));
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
  call.confirm("exported " + counted(changes.size(), "change"));
}

void resolve_conflicts(Call& call) {
  const std::vector<Key> conflicts = call.things("conflict");
  const std::vector<Key> changes = call.things("change");
  blame(call.span("change"), [&] { resolve(call.writer(), conflicts, changes); });
  confirm_with_conflicts(call, "resolved " + counted(conflicts.size(), "conflict"));
}

void split_conflicts(Call& call) {
  const std::size_t count = split_identities(call.writer(), call.things("conflict"));
  if (count == 0) {
    throw Error(ErrorCode::invalid, "that names no identity conflict, and only those can be split",
                "resolve settles the others", call.span("conflict"));
  }
  confirm_with_conflicts(call, "split " + counted(count, "thing"));
}

std::string describe_undone(Database& db, const std::vector<Key>& changes) {
  if (changes.size() > 1) return counted(changes.size(), "change");
  const Text summary = read_header(db, changes.front()).note.summary;
  return describe_change(db, changes.front()) + (summary ? " (" + *summary + ')' : "");
}

// Of a change from format 1, only the name of its file says where it was made.
Key last_change_made_here(Call& call) {
  if (!call.writer().change().empty())
    throw Error(ErrorCode::invalid, "the open group is no change yet", "to drop it, write rollback");
  const std::optional<Key> last = call.db().integer(
      "SELECT number FROM change WHERE coalesce(made_here, store = ?1) ORDER BY number DESC",
      {printable(file_name(call.context().connection().path()))});
  if (!last)
    throw Error(ErrorCode::invalid, "no change has been made on this copy", "`changes` lists the others");
  return *last;
}

void undo_changes(Call& call) {
  Database& db = call.db();
  const std::vector<Key> changes =
      call.has("all") ? call.things("change")
                      : std::vector{call.has("last") ? last_change_made_here(call) : call.thing("change")};
  if (changes.empty()) fail_at(call.span("change"), ErrorCode::invalid, "there are no such changes to undo");
  const std::vector<Key> duplicates = undo(call.writer(), changes);
  call.writer().enforcer().enforce(call.has("keep") ? OnBreach::keep : OnBreach::refuse);
  confirm_with_conflicts(call, "undid " + describe_undone(db, changes));
  for (const Key change : duplicates)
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
      {"recover <damaged:file> [using <peer:file>]", Effect::writes, recover_store,
       "fills a new store with all that can be saved of a damaged one, and lists what is lost",
       R"(recover "damaged.db" using "office.db")"},
      {"resolve <conflict> with <change>", Effect::writes, resolve_conflicts,
       "lets that change's side of a conflict stand",
       R"(resolve (conflicts) with (changes where author = "ana"))"},
      {"split <conflict>", Effect::writes, split_conflicts,
       "says that an identity conflict is two things, and gives each copy's records to its own",
       R"(split (conflicts where rule = "identity"))"},
      {"undo last [keep conflicts]", Effect::writes, undo_changes,
       "reverses the newest change that was made on this copy", "add part FAN; undo last"},
      {"undo [all] <change> [keep conflicts]", Effect::writes, undo_changes,
       "reverses a change by a new one; with all, each change of a set",
       R"(add part FAN because "a slip"; undo (changes where reason = "a slip"))"},
  };
}

}  // namespace stepstore
