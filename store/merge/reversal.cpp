#include "store/merge/reversal.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "store/base/fail.hpp"
#include "store/core/blocked_deletes.hpp"
#include "store/core/describe.hpp"
#include "store/core/module.hpp"
#include "store/core/origins.hpp"
#include "store/core/things.hpp"
#include "store/core/untouched_rows.hpp"
#include "store/merge/amend.hpp"

namespace stepstore {
namespace {

// Finds the thing that a row is a piece of, among those that the changes added. An undo deletes each such
// thing as a group, so a copy that has used one of them meanwhile blocks that delete, and not a whole
// import's.
class AddedThings {
 public:
  AddedThings(Writer& writer, const std::set<Key>& changes) : writer_(writer), changes_(changes) {}

  RowRef of(const Table& table, Key key, const Cells& cells) {
    for (const RowRef& whole : wholes_of(writer_.db(), table, key, cells)) {
      if (const std::optional<RowRef> thing = of_stored(whole)) return *thing;
      // Rows that share a key go or stay together, even if another copy added one of them too.
      const Table& owner = writer_.tables().get(whole.table);
      if (const auto stored = whole.key == key ? writer_.tables().read(owner, key) : std::nullopt) {
        if (const RowRef thing = of(owner, key, stored->cells); thing.key != key) return thing;
      }
    }
    return {table.name, key};
  }

 private:
  // Null unless one of the changes added the row.
  std::optional<RowRef> of_stored(RowRef row) {
    const auto [entry, is_new] = known_.try_emplace(row);
    if (!is_new) return entry->second;
    const Table& table = writer_.tables().get(row.table);
    const std::optional<StoredRow> stored = writer_.tables().read(table, row.key);
    if (stored && changes_.contains(stored->added_in)) entry->second = of(table, row.key, stored->cells);
    return entry->second;
  }

  Writer& writer_;
  const std::set<Key>& changes_;
  std::map<RowRef, std::optional<RowRef>> known_;
};

class Reversal {
 public:
  Reversal(Writer& writer, Key change, UndoProgress& progress)
      : writer_(writer),
        db_(writer.db()),
        tables_(writer.tables()),
        projection_(db_, tables_, writer.enforcer()),
        lineage_(projection_.lineage()),
        change_(change),
        progress_(progress),
        untouched_(writer, change) {}

  void run() {
    const std::int64_t blocks = count_blocks(db_, change_);
    // A block is read before the one after it is reversed, since a thing may have rows in both.
    Steps steps = read_steps(blocks - 1);
    for (std::int64_t done = 0; done < blocks; ++done) {
      writer_.monitor().progress("undoing", done, blocks);
      Steps earlier = read_steps(blocks - 2 - done);
      for (; !steps.empty(); steps.pop_back()) reverse(steps.back().operation, steps.back().thing);
      steps = std::move(earlier);
    }
    untouched_.end_run();
    for (const RowRef& row : shared_) erase_unless_used(row);
    for (const RowRef& owner : owners_at_risk_) require_complete(owner);
  }

 private:
  struct Step {
    Operation operation;
    RowRef thing;  // that an inserted row is a piece of
  };
  using Steps = std::vector<Step>;

  // The things are found now, while all their rows are there.
  Steps read_steps(std::int64_t block) {
    Steps steps;
    if (block < 0) return steps;
    AddedThings things(writer_, progress_.undone);
    decode_block(read_block(db_, change_, block), tables_, [&](const Operation& operation) {
      const bool added = operation.action == Action::insert;
      steps.push_back(
          {operation, added ? things.of(*operation.table, operation.key, operation.after) : RowRef{}});
    });
    return steps;
  }

  void reverse(const Operation& operation, RowRef thing) {
    if (operation.action == Action::insert && !is_shared(db_, thing.table) &&
        untouched_.erase(operation, thing.key))
      return note_erased(operation, operation.after);
    untouched_.end_run();
    const RowRef row{operation.table->name, operation.key};
    const std::optional<StoredRow> present = tables_.read(*operation.table, row.key);
    switch (operation.action) {
      case Action::insert:
        if (present) reverse_insert(row, operation, present->cells, thing);
        return;
      case Action::update:
        by_withdrawal_ = by_withdrawal_ || operation.written == kWholeRow;
        if (!operation.withdraws.empty()) return withdraw(row, operation.written);
        if (!present) refuse(row, "something that it edited has been deleted");
        return reverse_update(row, operation, present->cells);
      case Action::erase:
        return reverse_delete(row, operation, present);
      case Action::keep:
        progress_.met_keep = true;
        return;
      case Action::credit:
        return;
    }
  }

  // A row as a copy that never had the change would have it.
  struct Elsewhere {
    RowState state;
    Key writer = 0;  // the last concurrent change to write it
  };

  // Null unless a concurrent change, which is not being undone, wrote the row.
  std::optional<Elsewhere> elsewhere(RowRef row) {
    History history = without_withdrawn(read_history(db_, lineage_, row));
    std::erase_if(history, [&](const Event& event) {
      return progress_.undone.contains(event.change) || lineage_.descends_from(event.change, change_);
    });
    const auto last = std::find_if(history.rbegin(), history.rend(), [&](const Event& event) {
      return !lineage_.descends_from(change_, event.change);
    });
    if (last == history.rend()) return std::nullopt;
    return Elsewhere{state_of(tables_.get(row.table), history, lineage_), last->change};
  }

  // --- Inserts

  void reverse_insert(RowRef row, const Operation& insert, const Cells& present, RowRef thing) {
    if (is_shared(db_, thing.table)) {
      shared_.insert(thing);
      return;
    }
    const std::optional<Elsewhere> other = elsewhere(row);
    if (other && other->state.deletions.empty() && other->state.added_in != 0)
      return leave_to_duplicate(*other, row, insert, present);
    if (present != insert.after && !is_as_jointly_added(row, present))
      refuse(row, describe_row(db_, row) + " has been edited");
    for (const RowRef& use : referrers_of(tables_, row)) {
      if (!erase_if_completion(use))
        refuse(use, fmt::format("{} is used by {}", describe_row(db_, thing), describe_row(db_, use)));
    }
    note_owners_at_risk(insert);
    writer_.erase_alone(row, thing.key);
    note_erased(insert, present);
  }

  // A thing that was deleted and added anew may depend on the row, as a unit does on its only version.
  void note_owners_at_risk(const Operation& insert) {
    const std::optional<StoredRow> stored = tables_.read(*insert.table, insert.key);
    if (!stored || stored->added_in == change_) return;
    for (const Target& target : insert.table->targets(insert.key, insert.after)) {
      if (target.owner) owners_at_risk_.insert(target.row);
    }
  }

  void require_complete(RowRef row) {
    const std::string_view incomplete = db_.model().table(row.table).incomplete;
    if (!incomplete.empty() &&
        db_.exists(fmt::format("SELECT 1 FROM ({}) WHERE key = ?1", incomplete), {row.key}))
      refuse(row, describe_row(db_, row) + " has been added again");
  }

  void note_erased(const Operation& insert, const Cells& cells) {
    writer_.reconciler().repairs().touched(*insert.table, insert.key, cells);
    progress_.wrote = true;
  }

  // What a merge added only because of this row goes with it. True if `use` is gone.
  bool erase_if_completion(RowRef use) {
    const RowRef main = main_row(tables_, use);
    const std::optional<StoredRow> stored = tables_.read(tables_.get(use.table), use.key);
    if (stored && !is_completion(db_, stored->added_in)) return false;
    if (stored) writer_.erase(main);
    return true;
  }

  // Whether several of the undone changes added the row, and it has no value that none of them gave.
  bool is_as_jointly_added(RowRef row, const Cells& present) {
    std::set<Key> adders;
    std::uint64_t unexplained = differences(present, Cells(present.size()));
    for (const Event& event : projection_.history(row)) {
      if (event.action != Action::insert || !progress_.undone.contains(event.change)) continue;
      adders.insert(event.change);
      unexplained = differences(present, event.cells, unexplained);
    }
    return adders.size() > 1 && unexplained == 0;
  }

  // Another copy added the row too, so it only loses the values that this change alone gave it.
  void leave_to_duplicate(const Elsewhere& other, RowRef row, const Operation& insert, const Cells& present) {
    progress_.duplicates.insert(other.writer);
    writer_.reconciler().repairs().touched(*insert.table, row.key, present);
    std::uint64_t columns = contested_columns(row, kWholeRow);
    for (std::size_t i = 0; i < present.size(); ++i) {
      if (other.state.cells[i].is_null() && !present[i].is_null() && present[i] == insert.after[i])
        columns |= column_bit(i);
    }
    withdraw(row, columns);
  }

  void erase_unless_used(RowRef shared) {
    for (const ForeignKey& reference : tables_.foreign_keys()) {
      if (reference.target != shared.table || reference.owned) continue;
      if (!tables_.referrers(reference, shared.key).empty()) return;
    }
    writer_.erase(shared);
    progress_.wrote = true;
  }

  // --- Updates

  void reverse_update(RowRef row, const Operation& update, const Cells& present) {
    const bool repointed = (by_withdrawal_ || leads_away_from_split(update) || may_have_united(update)) &&
                           differences(present, update.after, update.written) == 0;
    withdraw(row, repointed ? update.written : contested_columns(row, update.written));
    const std::uint64_t withdrawn = withdrawn_columns(projection_.history(row), change_);

    std::uint64_t columns = differences(present, update.before, update.written & ~withdrawn);
    if (const std::optional<Elsewhere> other = elsewhere(row)) {
      const std::uint64_t theirs = columns & ~differences(present, other->state.cells);
      if ((theirs & ~differences(present, update.after)) != 0) progress_.duplicates.insert(other->writer);
      columns &= ~theirs;
    }
    if (differences(present, update.after, columns) != 0)
      refuse(row, describe_row(db_, row) + " has been edited again");
    if (columns == 0) return;
    refuse_if_split(row, update.before, columns);
    writer_.reconciler().repairs().touched(*update.table, row.key, update.before);
    put_back(writer_, projection_, row, update.before, columns,
             {row, history_before(projection_, row, change_)});
    progress_.wrote = true;
  }

  // A split that only moves a late record withdraws nothing, and is known by the key that the record leaves.
  bool leads_away_from_split(const Operation& update) {
    Cells left(update.before.size());
    copy_columns(update.before, update.written, left);
    return std::ranges::any_of(update.table->targets(update.key, left), [&](const Target& target) {
      return target.row.key != update.key &&
             std::ranges::any_of(read_history(db_, lineage_, target.row), [](const Event& event) {
               return event.withdraws != 0 && event.written == kWholeRow;
             });
    });
  }

  // Whether it gave the name that shows to a key that has stood for several things, and so said that they are
  // one.
  bool may_have_united(const Operation& update) {
    const RowRef row{update.table->name, update.key};
    return (update.written & identity_columns(db_, *update.table)) != 0 &&
           may_be_mistaken(db_, *update.table, row.key) &&
           differences(projection_.state_without(row, change_, update.written).cells, update.before,
                       update.written) == 0;
  }

  // Those of `written` in which the change is a side of a dispute, or has settled one.
  std::uint64_t contested_columns(RowRef row, std::uint64_t written) {
    const RowState state = projection_.state(row);
    std::uint64_t columns =
        projection_.state_without(row, change_, written).disputed_columns() & ~state.disputed_columns();
    for (const Dispute& dispute : state.disputes) {
      if (std::ranges::count(dispute.rivals, change_, &Event::change) > 0) columns |= dispute.columns;
    }
    return columns & written;
  }

  void withdraw(RowRef row, std::uint64_t columns) {
    if (columns == 0 || (columns & ~withdrawn_columns(projection_.history(row), change_)) == 0) return;
    writer_.withdraw(row, change_, columns);
    progress_.wrote = true;
  }

  // --- Deletes

  void reverse_delete(RowRef row, const Operation& erase, const std::optional<StoredRow>& present) {
    const bool blocked = present && is_delete_blocked(db_, row);
    if (present && !blocked) return require_same_return(row, erase, *present);
    if (is_deleted_by_duplicate(row)) return;
    refuse_if_split(row, erase.before, kWholeRow);
    if (!blocked) require_targets(writer_, projection_, *erase.table, row.key, erase.before);
    by_withdrawal_ = by_withdrawal_ || !projection_.state(row).disputes.empty();
    if ((by_withdrawal_ || refers_to_doubtful(erase)) &&
        projection_.state_without(row, change_, kWholeRow).deletions.empty()) {
      withdraw(row, kWholeRow);
    } else if (blocked) {
      writer_.keep(row);
    } else {
      writer_.restore(*erase.table, row.key, erase.before);
      credit_authors(writer_, projection_, row, kWholeRow, {row, history_before(projection_, row, change_)});
    }
    progress_.wrote = true;
  }

  // Whether the row is about a key that may stand for two things. Only its first author knew which.
  bool refers_to_doubtful(const Operation& erase) {
    return std::ranges::any_of(erase.table->targets(erase.key, erase.before), [&](const Target& target) {
      return target.row.key != erase.key && is_in_doubt(db_, target.row.key);
    });
  }

  // The row is there already. That is no obstacle if it was kept, or has come back as it was.
  void require_same_return(RowRef row, const Operation& erase, const StoredRow& present) {
    const bool never_left = present.added_in != change_ && lineage_.descends_from(change_, present.added_in);
    if (!never_left && present.cells != erase.before && !is_shared(db_, row.table))
      refuse(row, describe_row(db_, row) + " has been added again");
  }

  bool is_deleted_by_duplicate(RowRef row) {
    const std::optional<Elsewhere> other = is_shared(db_, row.table) ? std::nullopt : elsewhere(row);
    if (!other) return false;
    for (const Deletion& deletion : other->state.deletions) {
      if (lineage_.descends_from(change_, deletion.change)) continue;
      progress_.duplicates.insert(deletion.change);
      return true;
    }
    return false;
  }

  // To put these columns of `cells` back would give them to the thing that kept the key.
  void refuse_if_split(RowRef row, const Cells& cells, std::uint64_t columns) {
    if (is_split_since(projection_, row, change_) ||
        (references_split_since(projection_, tables_.get(row.table), cells, change_) & columns) != 0) {
      throw Error(ErrorCode::rule, "it wrote of a thing that has since been split in two",
                  "undo the split first, or correct the facts");
    }
  }

  // Names the last other change that wrote `row`.
  [[noreturn]] void refuse(RowRef row, const std::string& what) {
    const std::optional<Key> other = db_.integer(R"(
        SELECT number FROM row_history CROSS JOIN change ON number = change
        WHERE table_name = ?1 AND row_key = ?2 AND number != ?3 AND id IS NOT NULL
        ORDER BY depth DESC, id DESC)",
                                                 {row.table, row.key, change_});
    const std::vector<Key> writers = other ? std::vector{*other} : last_writers(db_, {row});
    throw Error(
        ErrorCode::rule,
        writers.empty() ? what : fmt::format("{}, in {}", what, describe_change(db_, writers.front())),
        "undo that change first, or correct the facts");
  }

  Writer& writer_;
  Database& db_;
  Tables& tables_;
  Projection projection_;
  Lineage& lineage_;
  Key change_;
  UndoProgress& progress_;
  UntouchedRows untouched_;
  // Set once the change is seen to be a split, or to delete a thing that is in dispute. Its rows must then be
  // their first authors' again, for a split to go by. What shows it comes last, and so is met first.
  bool by_withdrawal_ = false;
  std::set<RowRef> owners_at_risk_;
  std::set<RowRef> shared_;  // the shared rows that it added
};

}  // namespace

void reverse_change(Writer& writer, Key change, UndoProgress& progress) {
  Reversal(writer, change, progress).run();
}

}  // namespace stepstore
