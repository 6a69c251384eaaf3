#include "store/merge/resolve.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <set>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/blocked_deletes.hpp"
#include "store/core/disputes.hpp"
#include "store/core/identity.hpp"
#include "store/core/module.hpp"
#include "store/core/sides.hpp"
#include "store/core/things.hpp"
#include "store/merge/amend.hpp"

namespace stepstore {
namespace {

// Of one conflict. It may leave the table of conflicts out of date.
class Resolution {
 public:
  Resolution(Writer& writer, Key conflict, Key winner)
      : writer_(writer),
        db_(writer.db()),
        tables_(writer.tables()),
        conflict_(conflict),
        winner_(winner),
        projection_(db_, tables_, writer.enforcer()),
        parties_(parties_of(writer, conflict)) {
    std::ranges::copy_if(parties_, std::back_inserter(losers_), [&](RowRef row) {
      return std::ranges::count(last_writers(db_, {row}), winner_) == 0;
    });
  }

  [[nodiscard]] Key winner() const { return winner_; }

  void run() {
    // It may have gone with another, or lost a party to it.
    std::erase_if(parties_, [&](RowRef row) { return !is_present(db_, row); });
    const Text rule = rule_of(db_, conflict_);
    if (parties_.empty() || !rule) return;
    if (rule == kIdentityRule) return settle_identity();
    if (rule == kEditRule) return settle_edit(parties_.front());
    if (rule == kDeleteRule) return settle_delete();
    settle_breach(*rule);
  }

 private:
  Cells present_cells(RowRef row) { return tables_.read(tables_.get(row.table), row.key).value().cells; }

  Original as_winner_had(RowRef row) {
    return {row, known_to(projection_.lineage(), winner_, projection_.history(row))};
  }

  // The thing is one, and is called as the winner called it.
  void settle_identity() {
    for (const RowRef& row : parties_) {
      const Table& table = tables_.get(row.table);
      const Cells cells = projection_.as_known_to(winner_, row).value_or(present_cells(row));
      require_targets(writer_, projection_, table, row.key, cells);
      const std::uint64_t columns = identity_columns(db_, table);
      writer_.overrule(row.table, row.key, fields_of(table, cells, columns));
      credit_authors(writer_, projection_, row, columns, as_winner_had(row));
    }
  }

  void settle_edit(RowRef row) {
    const RowState state = projection_.show(row);
    const Table& table = tables_.get(row.table);
    const std::optional<std::size_t> subtype = table.find_column(db_.model().table(row.table).subtype);
    Cells wanted = state.cells;
    std::uint64_t columns = 0;
    for (const Dispute& dispute : state.disputes) {
      const auto own = std::ranges::find(dispute.rivals, winner_, &Event::change);
      if (own == dispute.rivals.end() || settles_identity(db_, table, row.key, dispute.columns)) continue;
      // The values of one subtype do not go with another, so the winner's subtype brings all its values.
      const bool of_subtype = subtype && dispute.columns == column_bit(*subtype);
      const std::uint64_t won = dispute.columns | (of_subtype ? differences(state.cells, own->cells) : 0);
      copy_columns(own->cells, won, wanted);
      columns |= won;
    }
    put_back(writer_, projection_, row, wanted, columns, as_winner_had(row));
  }

  void settle_delete() {
    const Deletion own{winner_,
                       db_.integer("SELECT subject FROM conflict WHERE key = ?1", {conflict_}).value()};
    const auto deleted_by_winner = [&](RowRef row) {
      return std::ranges::count(projection_.state(row).deletions, own) > 0;
    };
    if (std::ranges::none_of(parties_, deleted_by_winner)) {
      for (const RowRef& row : block_deletes_of(projection_, parties_)) writer_.keep(row);
      return;
    }
    std::vector<RowRef> rows = rows_of(projection_, own);
    std::erase_if(rows, [&](RowRef row) { return !is_delete_blocked(db_, row) || !is_present(db_, row); });
    remove_with_dependents(rows);
  }

  // Tries three remedies, the mildest first.
  void settle_breach(std::string_view rule) {
    const std::vector<Ground> grounds = grounds_of(db_, rule, parties_.front());
    std::vector<RowRef> foreign;
    std::ranges::copy_if(parties_, std::back_inserter(foreign), [&](RowRef row) { return !rewind(row); });
    remove_with_dependents(foreign);
    if (is_mended()) return;

    // The other side changed the rule's terms, such as a slot's capacity.
    for (const Ground& ground : grounds) rewind_ground(ground);
    if (is_mended()) return;

    // The winner broke the rule knowingly, by an import that kept conflicts.
    remove_with_dependents(losers_);
    if (is_mended()) return;
    throw Error(ErrorCode::invalid, "that change is on every side of the conflict",
                "correct or delete one of the records");
  }

  // The rules alone are quicker to check, and are mostly enough.
  bool is_mended() {
    writer_.enforcer().enforce(OnBreach::keep);
    if (rule_of(db_, conflict_)) refresh_conflicts(writer_);
    return !rule_of(db_, conflict_);
  }

  // Puts a row back as the winner's copy had it, but for what a split has done. False if that did not have
  // it.
  bool rewind(RowRef row) {
    const std::optional<Cells> known = projection_.as_known_to(winner_, row);
    if (!known || is_split_since(projection_, row, winner_)) return known.has_value();
    const std::uint64_t split = references_split_since(projection_, tables_.get(row.table), *known, winner_);
    put_back(writer_, projection_, row, *known, differences(present_cells(row), *known, ~split),
             as_winner_had(row));
    return true;
  }

  void rewind_ground(const Ground& ground) {
    const RowRef row = ground.row;
    const Table& table = tables_.get(row.table);
    const std::optional<Cells> known = projection_.as_known_to(winner_, row);
    const bool present = is_present(db_, row);
    if (!ground.column.empty()) {
      if (!known || !present) return;
      const std::uint64_t column = column_bit(table.column(ground.column));
      put_back(writer_, projection_, row, *known, differences(present_cells(row), *known, column),
               as_winner_had(row));
    } else if (known && !present) {
      require_targets(writer_, projection_, table, row.key, *known);
      writer_.restore(table, row.key, *known);
      credit_authors(writer_, projection_, row, kWholeRow, as_winner_had(row));
    } else if (present && !known) {
      remove_with_dependents({row});
    }
  }

  // Erases the rows as one thing. A row that refers to one of them is rewound if the winner's copy had it,
  // and else goes too.
  void remove_with_dependents(Erasure doomed) {
    std::erase_if(doomed, [&](RowRef row) { return !is_present(db_, row); });
    std::set<RowRef> seen(doomed.begin(), doomed.end());
    const auto doom = [&](RowRef row) {
      if (seen.insert(row).second) doomed.push_back(row);
    };
    for (std::size_t next = 0; next < doomed.size();) {
      const RowRef row = doomed[next++];
      writer_.reconciler().repairs().touched(tables_.get(row.table), row.key, present_cells(row));
      for (const RowRef& referrer : referrers_of(tables_, row)) {
        if (!seen.contains(referrer) && !rewind(referrer)) doom(referrer);
      }
      for (const RowRef& owner : owners_incomplete_without(row)) {
        if (!projection_.as_known_to(winner_, owner)) doom(owner);
      }
    }
    if (!doomed.empty()) writer_.erase({doomed});
  }

  // Those that share its key, as a unit does with the row that names its part; and those that need a piece
  // and have no other, as a slot needs a version.
  std::vector<RowRef> owners_incomplete_without(RowRef row) {
    std::vector<RowRef> owners;
    for (const Target& target : tables_.get(row.table).targets(row.key, present_cells(row))) {
      if (!target.owner) continue;
      const bool left_bare =
          db_.model().table(target.row.table).needs_pieces && referrers_of(tables_, target.row).size() == 1;
      if (target.row.key == row.key || left_bare) owners.push_back(target.row);
    }
    return owners;
  }

  Writer& writer_;
  Database& db_;
  Tables& tables_;
  Key conflict_;
  Key winner_;
  Projection projection_;
  std::vector<RowRef> parties_;
  std::vector<RowRef> losers_;  // those of them that the winner was not the last to write
};

Key side_among(Database& db, Key conflict, const std::vector<Key>& changes) {
  std::vector<Key> named;
  std::vector<std::string> sides;
  for (const Key side : db.keys(R"(SELECT number FROM conflict_change CROSS JOIN change ON number = change
                                   WHERE conflict = ?1 ORDER BY depth, id)",
                                {conflict})) {
    if (std::ranges::binary_search(changes, side)) named.push_back(side);
    sides.push_back(describe_change(db, side));
  }
  if (named.size() == 1) return named.front();
  throw Error(ErrorCode::invalid,
              fmt::format("that names {} side of conflict {}", named.empty() ? "no" : "more than one",
                          format_key(conflict)),
              "its sides are " + join(sides, " and "));
}

// Which thing a row is comes before its values, and a breach may be only the effect of either.
std::size_t round_of(const Text& rule) {
  if (rule == kIdentityRule) return 0;
  return rule == kEditRule || rule == kDeleteRule ? 1 : 2;
}

void carry_out(Writer& writer, std::deque<Resolution>& resolutions) {
  if (resolutions.empty()) return;
  for (std::size_t done = 0; Resolution & resolution : resolutions) {
    writer.monitor().progress("resolving", done++, resolutions.size());
    try {
      resolution.run();
    } catch (const Error& error) {
      if (error.code() != ErrorCode::rule && error.code() != ErrorCode::invalid) throw;
      throw Error(error.code(),
                  fmt::format("cannot let {} stand: {}", describe_change(writer.db(), resolution.winner()),
                              error.what()),
                  error.hint());
    }
  }
  refresh_conflicts(writer);
}

}  // namespace

void resolve(Writer& writer, const std::vector<Key>& conflicts, const std::vector<Key>& changes) {
  Database& db = writer.db();
  // Rows in conflict may refer to each other, and then can go in no order.
  db.run_script("PRAGMA defer_foreign_keys = ON");
  // All are prepared first, since a resolution becomes a side of the conflicts whose rows it writes.
  std::array<std::deque<Resolution>, 3> rounds;
  for (const Key conflict : conflicts)
    rounds.at(round_of(rule_of(db, conflict)))
        .emplace_back(writer, conflict, side_among(db, conflict, changes));
  const bool is_lone_breach = conflicts.size() == 1 && !rounds.back().empty();
  for (std::deque<Resolution>& round : rounds) carry_out(writer, round);
  // A row that was deleted for it may have had to come back, for the sake of another conflict.
  if (is_lone_breach && rule_of(db, conflicts.front())) {
    throw Error(ErrorCode::invalid, "the conflict would come back, since it follows from another",
                "resolve the delete and edit conflicts of those things first");
  }
}

}  // namespace stepstore
