#include "store/merge/recovery/recover.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/module.hpp"
#include "store/core/things.hpp"
#include "store/merge/merge.hpp"
#include "store/merge/receiver.hpp"
#include "store/merge/recovery/incomplete.hpp"
#include "store/merge/recovery/proof.hpp"
#include "store/merge/recovery/remake.hpp"

namespace stepstore::recovery {
namespace {

std::string describe_remains(Key number, const ChangeRemains& change) {
  std::string words = change.ids.empty() ? fmt::format("change number {}", number)
                                         : "change " + printable(change.ids.front().substr(0, 8));
  if (!change.note) return words;
  if (change.note->author) words += " by " + *change.note->author;
  return fmt::format("{} of {} ({})", words, describe(change.note->recorded),
                     change.note->summary.value_or(""));
}

std::string describe_loss(const std::string& name, const ChangeRemains& change, std::size_t rows_left) {
  if (rows_left == 0) return name + " is lost";
  return fmt::format("{} is damaged{}; what is left of it ({}) may be wrong or incomplete", name,
                     change.note ? "" : ", and its author, time and reason are lost",
                     counted(rows_left, "row"));
}

class Recovery {
 public:
  Recovery(Writer& writer, const std::string& damaged)
      : writer_(writer),
        db_(writer.db()),
        remains_(damaged, writer.tables(), writer.monitor()),
        proved_(prove_changes(remains_, writer.monitor())) {}

  // Those whose ancestors and kept files are there too. Returns how many were new.
  std::size_t merge_proved() {
    Receiver receiver(writer_);
    for (const auto& [number, change] : proved_) {
      const auto is_here = [&](const std::string& id) { return find_change(db_, id).has_value(); };
      if (is_here(change.header.id) || !std::ranges::all_of(change.header.parents, is_here)) continue;
      std::set<std::string> files;
      each_operation(number, [&](const Operation& operation) { note_file(operation, files); });
      if (std::ranges::any_of(files, [&](const std::string& digest) { return lacks_file(digest); })) continue;
      receiver.change(change.header);
      for (const auto& [position, place] : remains_.changes().at(number).blocks)
        receiver.block(remains_.frame(place));
      send_files(files, receiver);
    }
    return receiver.finish();
  }

  // Returns how many.
  std::size_t remake_the_rest(Findings& losses) {
    std::set<Key> unproved;
    for (const auto& [number, change] : remains_.changes()) {
      if (const std::optional<std::string> id = id_in_store(change)) {
        new_ids_[number] = {*id};
      } else if (!proved_.contains(number)) {
        unproved.insert(number);
      }
    }
    // What the heads descend from is here with them.
    const auto is_saved = [&](Key number) { return new_ids_.contains(number); };
    if (!remains_.heads().empty() && std::ranges::all_of(remains_.heads(), is_saved)) return 0;
    if (remains_.heads().empty() && !remains_.has_every_header())
      losses.push_back(
          {"journal", "the list of changes is damaged, so changes may be lost of which nothing is left"});
    if (!unproved.empty()) traces_ = remains_.traces_of(unproved);

    Receiver receiver(writer_);
    for (const auto& [number, change] : remains_.changes()) {
      writer_.monitor().progress("making changes again", 0, 0);
      if (!is_saved(number)) remake(number, change, receiver, losses);
    }
    return receiver.finish();
  }

 private:
  // Of the blocks that can be read.
  void each_operation(Key number, const std::function<void(const Operation&)>& visit) {
    for (const auto& [position, place] : remains_.changes().at(number).blocks)
      decode_block(unpack(remains_, place).value_or(""), writer_.tables(), visit);
  }

  void note_file(const Operation& operation, std::set<std::string>& files) {
    if (const std::string* digest = kept_file_of(db_, operation)) files.insert(*digest);
  }

  bool lacks_file(const std::string& digest) {
    return !db_.exists("SELECT 1 FROM source_block WHERE sha256 = ?1", {digest}) &&
           !prove_file(remains_, digest, writer_.monitor());
  }

  void send_files(const std::set<std::string>& files, ChangeSink& sink) {
    for (const std::string& digest : files) {
      for (const auto& [position, place] : remains_.file(digest))
        sink.source_block(digest, position, remains_.frame(place));
    }
  }

  std::optional<std::string> id_in_store(const ChangeRemains& change) {
    const auto id = std::ranges::find_if(
        change.ids, [&](const std::string& each) { return find_change(db_, each).has_value(); });
    return id != change.ids.end() ? std::optional(*id) : std::nullopt;
  }

  // Empty if the change is lost.
  std::string id_here(const std::string& id) {
    if (const auto renamed = renamed_.find(id); renamed != renamed_.end()) return renamed->second;
    return !id.empty() && find_change(db_, id) ? id : "";
  }

  // Those of its blocks, and then those that only its traces show.
  std::vector<Operation> operations_of(Key number) {
    std::vector<Operation> operations;
    std::set<RowRef> written;
    each_operation(number, [&](const Operation& operation) {
      written.insert({operation.table->name, operation.key});
      Operation kept = operation;
      kept.withdraws = id_here(operation.withdraws);
      kept.credits = id_here(operation.credits);
      if (kept.action != Action::credit || !kept.credits.empty()) operations.push_back(std::move(kept));
    });
    Projection projection(db_, writer_.tables(), writer_.enforcer());
    std::vector<Operation> traced;
    for (Operation& operation : traces_[number]) {
      const RowRef row{operation.table->name, operation.key};
      if (written.contains(row)) continue;
      if (operation.action != Action::insert)
        operation.before = state_of(*operation.table, projection.history(row), projection.lineage()).cells;
      traced.push_back(std::move(operation));
    }
    // The blocks that can be read may alter a row that one which cannot has added.
    operations.insert(operations.begin(), traced.begin(), traced.end());
    return operations;
  }

  bool is_done_already(const std::vector<Operation>& operations) {
    Projection projection(db_, writer_.tables(), writer_.enforcer());
    return !operations.empty() && std::ranges::all_of(operations, [&](const Operation& operation) {
      Cells after;
      for (std::size_t i = 0; i < operation.after.size(); ++i) {
        const Cell& cell = operation.after[i];
        after.push_back(cell.integer() != nullptr ? as_stored(operation.table->columns[i], cell) : cell);
      }
      return std::ranges::any_of(
          projection.history({operation.table->name, operation.key}),
          [&](const Event& event) { return event.action == operation.action && event.cells == after; });
    });
  }

  // One that is not proved goes on top of everything, since its parents are unsure.
  std::set<std::string> parents_for(Key number) {
    std::set<std::string> parents;
    if (const auto proved = proved_.find(number); proved != proved_.end()) {
      for (const Key parent : proved->second.parents)
        parents.insert(new_ids_[parent].begin(), new_ids_[parent].end());
      return parents;
    }
    for (std::string& id : db_.texts("SELECT id FROM change_head CROSS JOIN change ON number = change"))
      parents.insert(std::move(id));
    return parents;
  }

  // The rows that a superseded parent will bring back with it.
  std::set<RowRef> rows_expected_of(const std::set<std::string>& parents) {
    std::set<RowRef> rows;
    for (const std::string& id : parents) {
      const Key parent = find_change(db_, id).value();
      if (!is_superseded(db_, parent)) continue;
      read_change(db_, writer_.tables(), parent, [&](const Operation& operation) {
        rows.insert({operation.table->name, operation.key});
      });
    }
    return rows;
  }

  void remake(Key number, const ChangeRemains& change, Receiver& receiver, Findings& losses) {
    const std::set<std::string> parents = parents_for(number);
    new_ids_[number] = parents;
    std::vector<Operation> operations = operations_of(number);
    const std::string name = describe_remains(number, change);
    if (!proved_.contains(number)) {
      // It is the peer's under an id that is lost, or its number is a slip in the one record that names it.
      if (change.ids.empty() && is_done_already(operations)) return;
      if (operations.empty() && change.witnesses < 2 && remains_.has_every_header()) return;
      losses.push_back({"change", describe_loss(name, change, operations.size())});
      for (const Module& module : db_.model().modules()) {
        if (module.add_implied_inserts != nullptr) module.add_implied_inserts(writer_, operations);
      }
    }
    keep_possible(
        writer_, operations, rows_expected_of(parents),
        [&](const std::string& digest) { return lacks_file(digest); }, name, losses);
    if (operations.empty()) return;
    const ChangeNote note =
        change.note.value_or(ChangeNote{.recorded = now(), .summary = "what recover found of a lost change"});
    const std::string id = send_as_change(operations, note, parents, receiver);
    std::set<std::string> files;
    for (const Operation& operation : operations) note_file(operation, files);
    send_files(files, receiver);
    new_ids_[number] = {id};
    for (const std::string& old_id : change.ids) renamed_[old_id] = id;
  }

  Writer& writer_;
  Database& db_;
  Remains remains_;
  std::map<Key, ProvedChange> proved_;
  std::map<Key, std::vector<Operation>> traces_;
  std::map<Key, std::set<std::string>> new_ids_;  // what stands for each change in the new store
  std::map<std::string, std::string> renamed_;
};

}  // namespace

Recovered recover(Writer& writer, const std::string& damaged, const std::optional<std::string>& peer) {
  if (writer.db().exists("SELECT 1 FROM change WHERE id IS NOT NULL")) {
    throw Error(ErrorCode::invalid,
                quote(writer.db().path()) + " has changes already, and recover never replaces them",
                "recover into a new store, and merge that if you want both");
  }
  std::optional<Recovery> recovery;
  try {
    recovery.emplace(writer, damaged);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::format) throw;
    fail(error.code(), "cannot recover {}: {}", quote(damaged), error.what());
  }
  Recovered result;
  result.whole = recovery->merge_proved();
  if (peer) {
    result.from_peer = merge(writer, *peer);
    result.whole += recovery->merge_proved();
  }
  result.remade = recovery->remake_the_rest(result.losses);
  if (result.remade > 0) drop_incomplete_things(writer, result.losses);
  return result;
}

}  // namespace stepstore::recovery
