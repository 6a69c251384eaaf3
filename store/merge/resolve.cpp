#include "store/merge/resolve.hpp"

#include <algorithm>
#include <deque>
#include <set>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/blocked_deletes.hpp"
#include "store/core/disputes.hpp"
#include "store/core/module.hpp"
#include "store/core/sides.hpp"
#include "store/core/things.hpp"
#include "store/merge/amend.hpp"
#include "store/model/products/slots.hpp"

namespace stepstore {
namespace {

// This goes over every `edit` and `delete` conflict, so it is not done once for each.
void refresh_conflicts(Writer& writer) {
  writer.reconciler().settle();
  writer.enforcer().enforce(OnBreach::keep);
}

// Of one conflict. It may leave the table of conflicts out of date.
class Resolution {
 public:
  Resolution(Writer& writer, Key conflict, Key winner)
      : writer_(writer),
        db_(writer.db()),
        conflict_(conflict),
        winner_(winner),
        projection_(db_, writer.tables(), writer.enforcer()) {
    for (Rows rows =
             db_.query("SELECT table_name, row_key FROM conflict_party WHERE conflict = ?1", {conflict});
         rows.next();) {
      parties_.push_back({writer.tables().get(rows.text(0)).name, rows.integer(1)});
    }
    std::ranges::copy_if(parties_, std::back_inserter(losers_), [&](RowRef row) {
      return std::ranges::count(last_writers(db_, {row}), winner_) == 0;
    });
  }

  [[nodiscard]] Key winner() const { return winner_; }

  void run(Repairs& repairs) {
    // It may have gone with another, or lost a party to it.
    std::erase_if(parties_, [&](RowRef row) { return !is_present(db_, row); });
    if (parties_.empty()) return;
    const Text rule = db_.text("SELECT rule FROM conflict WHERE key = ?1", {conflict_});
    if (rule == kEditRule) {
      settle_edit(parties_.front());
    } else if (rule == kDeleteRule) {
      settle_delete(db_.integer("SELECT subject FROM conflict WHERE key = ?1", {conflict_}).value(), repairs);
    } else if (rule) {
      settle_breach(*rule);
    }
  }

 private:
  bool is_listed() { return db_.exists("SELECT 1 FROM conflict WHERE key = ?1", {conflict_}); }

  bool is_mended() {
    writer_.enforcer().enforce(OnBreach::keep);
    if (is_listed()) refresh_conflicts(writer_);
    return !is_listed();
  }

  void settle_edit(RowRef row) {
    const RowState state = projection_.show(row);
    const std::optional<std::size_t> type = writer_.tables().get(row.table).find_column("type");
    Cells wanted = state.cells;
    std::uint64_t columns = 0;
    for (const Dispute& dispute : state.disputes) {
      const auto own = std::ranges::find(dispute.rivals, winner_, &Event::change);
      if (own == dispute.rivals.end()) continue;
      // The values of a volume do not go with an area, nor those of a spacing with another requirement.
      const bool of_type = type && dispute.columns == column_bit(*type);
      const std::uint64_t won = dispute.columns | (of_type ? differences(state.cells, own->cells) : 0);
      copy_columns(own->cells, won, wanted);
      columns |= won;
    }
    put_back(writer_, projection_, row, wanted, columns);
  }

  void settle_delete(Key group, Repairs& repairs) {
    const Deletion own{winner_, group};
    const auto deleted_by_winner = [&](RowRef row) {
      return std::ranges::count(projection_.state(row).deletions, own) > 0;
    };
    if (std::ranges::none_of(parties_, deleted_by_winner)) return keep_all(repairs);
    std::vector<RowRef> rows = rows_of(projection_, own);
    std::erase_if(rows, [&](RowRef row) { return !is_delete_blocked(db_, row) || !is_present(db_, row); });
    remove(rows);
  }

  void keep_all(Repairs& repairs) {
    for (const RowRef& row : hold(projection_, parties_)) {
      writer_.keep(row);
      repairs.appeared(writer_.tables().get(row.table), row.key, projection_.state(row).cells);
    }
  }

  // The winner's copy kept the rule, so the parties go back to what they were there, and if need be the
  // grounds. Only an import that kept conflicts broke it knowingly; then the parties that the winner did not
  // write have to go.
  void settle_breach(std::string_view rule) {
    const std::vector<Ground> grounds = grounds_of(db_, rule, parties_.front());
    std::vector<RowRef> unknown;
    for (const RowRef& row : parties_) {
      if (!rewind(row)) unknown.push_back(row);
    }
    remove(unknown);
    if (is_mended()) return;
    for (const Ground& ground : grounds) rewind_ground(ground);
    if (is_mended()) return;
    remove(losers_);
    if (is_mended()) return;
    throw Error(ErrorCode::invalid, "that change is on every side of the conflict",
                "correct or delete one of the records");
  }

  // False if the winner did not know the row.
  bool rewind(RowRef row) {
    const std::optional<Cells> known = projection_.as_known_to(winner_, row);
    if (!known) return false;
    const Cells present = writer_.tables().read(writer_.tables().get(row.table), row.key).value().cells;
    put_back(writer_, projection_, row, *known, differences(present, *known));
    return true;
  }

  void rewind_ground(const Ground& ground) {
    const RowRef row = ground.row;
    const Table& table = writer_.tables().get(row.table);
    const std::optional<Cells> known = projection_.as_known_to(winner_, row);
    const std::optional<StoredRow> present = writer_.tables().read(table, row.key);
    if (!ground.column.empty()) {
      if (!known || !present) return;
      const std::uint64_t column = column_bit(table.column(ground.column));
      put_back(writer_, projection_, row, *known, differences(present->cells, *known, column));
    } else if (known && !present) {
      require_targets(writer_, projection_, table, row.key, *known);
      writer_.restore(table, row.key, *known);
    } else if (present && !known) {
      remove({row});
    }
  }

  // Erases the rows as one thing, with whatever has come to rest on them without the winner's knowledge.
  void remove(Erasure doomed) {
    std::set<RowRef> seen(doomed.begin(), doomed.end());
    const auto doom = [&](RowRef row) {
      if (seen.insert(row).second) doomed.push_back(row);
    };
    for (std::size_t next = 0; next < doomed.size();) {
      const RowRef row = doomed[next++];
      for (const RowRef& referrer : referrers_of(writer_.tables(), row)) {
        if (!seen.contains(referrer) && !rewind(referrer)) doom(referrer);
      }
      for (const RowRef& whole : incomplete_without(row)) {
        if (!projection_.as_known_to(winner_, whole)) doom(whole);
      }
    }
    if (doomed.empty()) return;
    const std::set<Key> slots = slots_losing_design(doomed);
    writer_.erase({doomed});
    for (const Key slot : slots) build_to_standing_design(slot);
  }

  std::set<Key> slots_losing_design(const Erasure& doomed) {
    std::set<Key> slots;
    for (const RowRef& row : doomed) {
      if (row.table != "product_definition_formation_relationship") continue;
      const auto slot = db_.integer(R"(SELECT related_product_definition_formation
          FROM product_definition_formation_relationship WHERE key = ?1 AND type GLOB '*_design_to_*')",
                                    {row.key});
      if (slot) slots.insert(*slot);
    }
    return slots;
  }

  // With no design a slot would accept anything.
  void build_to_standing_design(Key slot) {
    const auto design = db_.integer(R"(
        SELECT d.key FROM product_definition_formation AS v
        CROSS JOIN arm_attachment_slot_design AS d USING (of_product)
        CROSS JOIN current_slot AS c WHERE v.key = ?1 AND c.key = d.key ORDER BY d.key)",
                                    {slot});
    if (design && !read_slot(db_, slot).design) set_design(writer_, slot, *design);
  }

  // The owners that share the row's key, as a unit does with the row that names its part; and a slot, if the
  // row is its only version.
  std::vector<RowRef> incomplete_without(RowRef row) {
    const Table& table = writer_.tables().get(row.table);
    std::vector<RowRef> wholes;
    for (const Target& target : table.targets(row.key, writer_.tables().read(table, row.key).value().cells)) {
      if (!target.owner) continue;
      const bool bare =
          target.row.table == "product" && referrers_of(writer_.tables(), target.row).size() == 1;
      if (target.row.key == row.key || bare) wholes.push_back(target.row);
    }
    return wholes;
  }

  Writer& writer_;
  Database& db_;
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

void carry_out(Writer& writer, std::deque<Resolution>& resolutions) {
  Repairs repairs(writer.db().model());
  for (std::size_t done = 0; Resolution & resolution : resolutions) {
    writer.monitor().progress("resolving", done++, resolutions.size());
    try {
      resolution.run(repairs);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::rule && error.code() != ErrorCode::invalid) throw;
      throw Error(error.code(),
                  fmt::format("cannot let {} stand: {}", describe_change(writer.db(), resolution.winner()),
                              error.what()),
                  error.hint());
    }
  }
  writer.reconciler().settle();
  repairs.fill(writer);
  refresh_conflicts(writer);
}

}  // namespace

void resolve(Writer& writer, const std::vector<Key>& conflicts, const std::vector<Key>& changes) {
  // Rows in conflict may refer to each other, and then can go in no order.
  writer.db().run_script("PRAGMA defer_foreign_keys = ON");
  // All are prepared first, since a resolution becomes a side of the conflicts whose rows it writes.
  std::deque<Resolution> on_rows;
  std::deque<Resolution> on_rules;
  for (const Key conflict : conflicts) {
    const Text rule = writer.db().text("SELECT rule FROM conflict WHERE key = ?1", {conflict});
    (rule == kEditRule || rule == kDeleteRule ? on_rows : on_rules)
        .emplace_back(writer, conflict, side_among(writer.db(), conflict, changes));
  }
  // A breach may be only the effect of a value or a row that is in dispute.
  carry_out(writer, on_rows);
  carry_out(writer, on_rules);
}

}  // namespace stepstore
