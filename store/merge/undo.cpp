#include "store/merge/undo.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/blocked_deletes.hpp"
#include "store/core/describe.hpp"
#include "store/core/module.hpp"
#include "store/core/things.hpp"
#include "store/merge/amend.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kHint = "undo that change first, or correct the facts";

// Finds the thing that a row is a piece of, among those that the changes added. An undo deletes each such
// thing as a group, so a copy that has used one of them meanwhile holds back that one, and not a whole
// import.
class Things {
 public:
  Things(Writer& writer, const std::set<Key>& changes) : writer_(writer), changes_(changes) {}

  RowRef of(const Table& table, Key key, const Cells& cells) {
    for (const RowRef& whole : wholes_of(writer_.db(), table, key, cells)) {
      if (const std::optional<RowRef> thing = of_stored(whole)) return *thing;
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

// An operation can be reversed if the row is as it left it. So changes can be undone last to first, and one
// that has been undone already is seen to have nothing left.
class Reversal {
 public:
  explicit Reversal(Writer& writer)
      : writer_(writer),
        db_(writer.db()),
        lineage_(db_),
        projection_(db_, writer.tables(), writer.enforcer()),
        repairs_(db_.model()) {}

  void reverse_change(Key change) {
    change_ = change;
    undone_.insert(change);
    seconders_.erase(change);
    has_peers_ = std::ranges::any_of(changes_beyond(db_, {change}),
                                     [&](Key other) { return !lineage_.descends_from(other, change); });
    const std::int64_t blocks = count_blocks(db_, change_);
    for (std::int64_t done = 0; done < blocks; ++done) {
      writer_.monitor().progress("undoing", done, blocks);
      reverse_block(read_block(db_, change_, blocks - 1 - done));
    }
    for (const RowRef& row : std::exchange(shared_, {})) erase_unless_used(row);
  }

  // Returns the changes for whose sake something has stayed.
  std::vector<Key> finish() {
    repairs_.fill(writer_);
    if (!reversed_) refuse_as_void();
    return {seconders_.begin(), seconders_.end()};
  }

 private:
  // A row as a copy that never had the change would have it.
  struct Elsewhere {
    RowState state;
    Key writer = 0;  // the last to write it without the change's knowledge
  };

  // Null unless there is such a writer.
  std::optional<Elsewhere> elsewhere(RowRef row) {
    if (!has_peers_) return std::nullopt;
    History history = read_history(db_, lineage_, row);
    std::erase_if(history, [&](const Event& event) {
      return undone_.contains(event.change) || lineage_.descends_from(event.change, change_);
    });
    const auto apart = std::find_if(history.rbegin(), history.rend(), [&](const Event& event) {
      return !lineage_.descends_from(change_, event.change);
    });
    if (apart == history.rend()) return std::nullopt;
    return Elsewhere{state_of(writer_.tables().get(row.table), history, lineage_), apart->change};
  }

  void reverse_block(const std::string& block) {
    struct Step {
      Operation operation;
      RowRef thing;
    };
    std::vector<Step> steps;
    Things things(writer_, undone_);
    decode_block(block, writer_.tables(), [&](const Operation& operation) {
      const bool added = operation.action == Action::insert;
      steps.push_back(
          {operation, added ? things.of(*operation.table, operation.key, operation.after) : RowRef{}});
    });
    for (; !steps.empty(); steps.pop_back()) reverse(steps.back().operation, steps.back().thing);
  }

  void reverse(const Operation& operation, RowRef thing) {
    const std::optional<StoredRow> present = writer_.tables().read(*operation.table, operation.key);
    const RowRef row{operation.table->name, operation.key};
    if (operation.action == Action::insert && present) {
      take_away(row, operation, *present, thing);
    } else if (operation.action == Action::update) {
      if (!present) refuse(row, "something that it edited has been deleted");
      set_back(row, operation, present->cells);
    } else if (operation.action == Action::erase) {
      bring_back(row, operation, present);
    } else if (operation.action == Action::keep) {
      kept_ = true;
    }
  }

  void take_away(RowRef row, const Operation& insert, const StoredRow& present, RowRef thing) {
    if (is_shared(db_, thing.table)) {
      shared_.insert(thing);
      return;
    }
    if (const auto other = elsewhere(row);
        other && other->state.deletions.empty() && other->state.added_in != 0)
      return leave_to(*other, row, insert, present.cells);
    if (present.cells != insert.after && !is_as_jointly_added(row, present.cells))
      refuse(row, describe_row(db_, row) + " has been edited");
    if (const std::vector<RowRef> uses = referrers_of(writer_.tables(), row); !uses.empty()) {
      refuse(uses.front(),
             fmt::format("{} is used by {}", describe_row(db_, thing), describe_row(db_, uses.front())));
    }
    writer_.erase_alone(row, thing.key);
    reversed_ = true;
  }

  // Whether several of the undone changes added the row, and it has no value that none of them gave.
  bool is_as_jointly_added(RowRef row, const Cells& present) {
    std::set<Key> adders;
    std::uint64_t foreign = differences(present, Cells(present.size()));
    for (const Event& event : read_history(db_, lineage_, row)) {
      if (event.action != Action::insert || !undone_.contains(event.change)) continue;
      adders.insert(event.change);
      foreign = differences(present, event.cells, foreign);
    }
    return adders.size() > 1 && foreign == 0;
  }

  // Another copy added the row too, so it only loses the values that this change alone gave it.
  void leave_to(const Elsewhere& other, RowRef row, const Operation& insert, const Cells& present) {
    seconders_.insert(other.writer);
    repairs_.appeared(*insert.table, row.key, present);
    Cells wanted = other.state.cells;
    std::uint64_t columns = concede(row, ~std::uint64_t{0}, wanted);
    for (std::size_t i = 0; i < present.size(); ++i) {
      if (wanted[i].is_null() && !present[i].is_null() && present[i] == insert.after[i])
        columns |= column_bit(i);
    }
    if (columns == 0) return;
    put_back(writer_, projection_, row, wanted, columns);
    reversed_ = true;
  }

  void set_back(RowRef row, const Operation& update, const Cells& present) {
    Cells wanted = update.before;
    const std::uint64_t conceded = concede(row, update.written, wanted);
    std::uint64_t columns = differences(present, update.before, update.written & ~conceded);
    if (const auto other = elsewhere(row)) {
      const std::uint64_t theirs = columns & ~differences(present, other->state.cells);
      if ((theirs & ~differences(present, update.after)) != 0) seconders_.insert(other->writer);
      columns &= ~theirs;
    }
    if (differences(present, update.after, columns) != 0)
      refuse(row, describe_row(db_, row) + " has been edited again");
    if ((columns | conceded) == 0) return;
    put_back(writer_, projection_, row, wanted, columns | conceded);
    reversed_ = true;
  }

  // Where the change is one side of a conflict, to undo it leaves the other side's value. Returns those
  // columns.
  std::uint64_t concede(RowRef row, std::uint64_t written, Cells& wanted) {
    std::uint64_t conceded = 0;
    for (const Dispute& dispute : projection_.state(row).disputes) {
      const auto own = std::ranges::find(dispute.rivals, change_, &Event::change);
      if ((dispute.columns & written) == 0 || own == dispute.rivals.end()) continue;
      const Event& other = dispute.rivals[own == dispute.rivals.begin() ? 1 : 0];
      copy_columns(other.cells, dispute.columns, wanted);
      conceded |= dispute.columns;
    }
    return conceded;
  }

  void bring_back(RowRef row, const Operation& erase, const std::optional<StoredRow>& present) {
    if ((!present || is_delete_blocked(db_, row)) && is_deleted_elsewhere(row)) return;
    if (!present) {
      require_targets(writer_, projection_, *erase.table, row.key, erase.before);
      writer_.restore(*erase.table, row.key, erase.before);
    } else if (is_delete_blocked(db_, row)) {
      writer_.keep(row);
    } else {
      const bool never_left =
          present->added_in != change_ && lineage_.descends_from(change_, present->added_in);
      if (never_left || present->cells == erase.before || is_shared(db_, row.table)) return;
      refuse(row, describe_row(db_, row) + " has been added again");
    }
    repairs_.appeared(*erase.table, row.key, erase.before);
    reversed_ = true;
  }

  bool is_deleted_elsewhere(RowRef row) {
    const std::optional<Elsewhere> other = is_shared(db_, row.table) ? std::nullopt : elsewhere(row);
    if (!other) return false;
    for (const Deletion& deletion : other->state.deletions) {
      if (lineage_.descends_from(change_, deletion.change)) continue;
      seconders_.insert(deletion.change);
      return true;
    }
    return false;
  }

  void erase_unless_used(RowRef row) {
    for (const ForeignKey& reference : writer_.tables().foreign_keys()) {
      if (reference.target != row.table || reference.owned) continue;
      if (!writer_.tables().referrers(reference, row.key).empty()) return;
    }
    writer_.erase(row);
    reversed_ = true;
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
        std::string(kHint));
  }

  [[noreturn]] void refuse_as_void() {
    const std::string name = undone_.size() == 1 ? describe_change(db_, change_) : "those changes";
    if (!seconders_.empty()) {
      std::set<Key> all = undone_;
      all.insert(seconders_.begin(), seconders_.end());
      std::vector<std::string> names;
      names.reserve(all.size());
      for (const Key change : all) names.push_back(fmt::format("change {:.8}", read_header(db_, change).id));
      throw Error(ErrorCode::invalid,
                  fmt::format("there is nothing to undo: {} did the same on another copy",
                              describe_change(db_, *seconders_.begin())),
                  fmt::format("to take it back everywhere: undo all ({})", join(names, " union ")));
    }
    if (kept_) {
      throw Error(ErrorCode::invalid,
                  fmt::format("there is nothing to undo: {} only kept what another had deleted", name),
                  "delete it again");
    }
    fail(ErrorCode::invalid, "there is nothing to undo: the store is already as it would be without {}",
         name);
  }

  Writer& writer_;
  Database& db_;
  Lineage lineage_;
  Projection projection_;
  Key change_ = 0;
  bool has_peers_ = false;   // whether any change neither knew of it nor was known to it
  std::set<Key> undone_;     // change_, and those that were reversed before it
  std::set<Key> seconders_;  // changes that did the same as one of those, and stand
  Repairs repairs_;
  std::set<RowRef> shared_;
  bool reversed_ = false;
  bool kept_ = false;
};

}  // namespace

std::vector<Key> undo(Writer& writer, std::vector<Key> changes) {
  Lineage lineage(writer.db());
  std::ranges::sort(changes, [&](Key a, Key b) { return lineage.sorts_before(b, a); });
  Reversal reversal(writer);
  for (const Key change : changes) {
    try {
      reversal.reverse_change(change);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::rule) throw;
      throw Error(error.code(),
                  fmt::format("cannot undo {}: {}", describe_change(writer.db(), change), error.what()),
                  error.hint());
    }
    writer.reconciler().settle();
  }
  return reversal.finish();
}

}  // namespace stepstore
