#include "store/merge/split.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "store/base/fail.hpp"
#include "store/core/blocked_deletes.hpp"
#include "store/core/describe.hpp"
#include "store/core/identity.hpp"
#include "store/core/module.hpp"
#include "store/core/things.hpp"
#include "store/merge/amend.hpp"

namespace stepstore {
namespace {

// The arguments from which a key was made.
struct Ingredients {
  Cells cells;
  int shared_bits = 0;

  [[nodiscard]] Key key() const {
    const Key* neighbour = shared_bits > 0 ? cells.at(1).integer() : nullptr;
    return neighbour != nullptr ? make_key_near(*neighbour, cells, shared_bits) : make_key(cells);
  }
};

std::optional<Ingredients> ingredients_of(Database& db, RowRef row) {
  for (const KeyRecipe& recipe : db.model().table(row.table).key_recipes) {
    for (Rows rows = db.query(recipe.sql, {row.key}); rows.next();) {
      Ingredients ingredients{{}, recipe.shared_bits};
      for (int i = 0; i < rows.column_count(); ++i) ingredients.cells.push_back(rows.cell(i));
      if (ingredients.key() == row.key) return ingredients;
    }
  }
  return std::nullopt;
}

// One side's leaving.
class Departure {
 public:
  Departure(Writer& writer, Projection& projection, Identities& identities)
      : writer_(writer),
        db_(writer.db()),
        tables_(writer.tables()),
        projection_(projection),
        identities_(identities),
        side_(identities.sides().back()),
        thing_(identities.rows().front()) {}

  void run() {
    moving_.emplace(thing_.key, thing_);
    new_keys_.emplace(thing_.key, destination());
    require_no_doubt({thing_.table, new_keys_.at(thing_.key)});
    for (const Event& event : projection_.history(thing_)) {
      if (event.cells.empty() || event.withdraws != 0 || !is_own(event.change)) continue;
      for (const Target& target : tables_.get(thing_.table).targets(thing_.key, event.cells))
        require_no_doubt(target.row);
    }
    for (std::size_t known = 0; known != moving_.size();) {
      known = moving_.size();
      for (const auto& [key, row] : std::map(moving_)) survey(key);
    }
    // The recipes read the rows as they are now.
    for (const auto& [key, row] : moving_) new_key(key);
    for (const auto& [row, history] : own_events_) {
      if (is_wanted(row)) copy(row);
    }
    for (const RowRef& row : repointed_) {
      if (!moving_.contains(row.key)) repoint(row);
    }
    leave_originals();
  }

 private:
  // What a split writes is its own work, so nothing would say which of two things a reference to `row` means.
  void require_no_doubt(RowRef row) {
    const Table& table = tables_.get(row.table);
    const std::optional<StoredRow> stored = tables_.read(table, row.key);
    if (!stored || row.key == thing_.key) return;
    if (is_in_doubt(db_, row.key)) {
      throw Error(ErrorCode::invalid,
                  fmt::format("{} cannot be split while {} may itself be two things",
                              describe_row(db_, thing_), describe_row(db_, main_row(tables_, row))),
                  "split or resolve that first, or name both in one split");
    }
    for (const RowRef& whole : wholes_of(db_, table, row.key, stored->cells)) require_no_doubt(whole);
  }

  bool is_own(Key change) {
    const auto [entry, is_new] = own_changes_.try_emplace(change);
    if (is_new) entry->second = &identities_.side_of(change) == &side_;
    return entry->second;
  }

  // Whether this side added the row, even if that has been withdrawn; and whether another did.
  bool added_here(const History& history) { return has_insert(history, true); }
  bool added_elsewhere(const History& history) { return has_insert(history, false); }
  bool has_insert(const History& history, bool own) {
    return std::ranges::any_of(history, [&](const Event& event) {
      return event.action == Action::insert && is_own(event.change) == own;
    });
  }

  Key destination() {
    const Table& table = tables_.get(thing_.table);
    const History history = projection_.history(thing_);
    // An earlier split of this side has made it already.
    const auto is_earlier_split = [&](const Event& insert) {
      return std::ranges::any_of(history, [&](const Event& event) {
        return event.change == insert.change && side_.origins.contains(event.withdraws);
      });
    };
    for (Key key = next_key(thing_.key);; key = next_key(key)) {
      const History there = projection_.history({table.name, key});
      if (there.empty() || is_earlier_split(without_withdrawn(there).front()) ||
          identities_.name_of(key) == side_.name)
        return key;
    }
  }

  // Finds the rows with this key that the side has a share in, and what follows for their neighbours.
  void survey(Key key) {
    for (const RowRef& row : rows_with_key(db_, key)) {
      if (History history = projection_.history(row); added_here(history)) {
        if (added_elsewhere(history)) {
          joint_.insert(row);
          std::erase_if(history,
                        [&](const Event& event) { return event.withdraws != 0 || !is_own(event.change); });
        }
        own_events_.emplace(row, std::move(history));
      }
      for (const RowRef& referrer : referrers_of(tables_, row)) {
        if (!moving_.contains(referrer.key)) survey_referrer(referrer, row);
      }
      // An owner may have its key from the thing without referring to it, as a slot has from its host.
      const Table& table = tables_.get(row.table);
      for (const Target& target : table.targets(key, tables_.read(table, key).value().cells)) {
        if (target.owner && own_events_.contains(row) && has_key_from_moving(target.row))
          moving_.emplace(target.row.key, target.row);
      }
    }
  }

  void survey_referrer(RowRef row, RowRef target) {
    const RowRef main = main_row(tables_, row);
    const History history = projection_.history(row);
    const std::set<Key> authors = authors_of(projection_, row, target.key);
    // A completion meant no side, so what it built on a row of this side alone goes where that row goes.
    const bool leaves_whole = own_events_.contains(target) && !joint_.contains(target);
    const auto own = static_cast<std::size_t>(std::ranges::count_if(
        authors, [&](Key author) { return is_own(author) || (leaves_whole && is_completion(db_, author)); }));
    const bool was_split = std::ranges::any_of(
        history, [&](const Event& event) { return event.withdraws != 0 && is_own(event.withdraws); });
    // The side's row may have been deleted and added anew by another, while its records still rest on it.
    if (own == 0 && !was_split && (!added_here(history) || referrers_of(tables_, main).empty())) return;
    if (own < authors.size() || has_key_from_moving(main)) {
      if (added_here(history)) moving_.emplace(main.key, main);
    } else {
      repointed_.insert(row);
    }
  }

  bool has_key_from_moving(RowRef row) {
    const std::optional<Ingredients> ingredients = ingredients_of(db_, row);
    return ingredients && std::ranges::any_of(ingredients->cells, [&](const Cell& cell) {
             return cell.integer() != nullptr && moving_.contains(*cell.integer());
           });
  }

  // Copies that split alike must agree on it.
  Key new_key(Key key) {
    if (const auto known = new_keys_.find(key); known != new_keys_.end()) return known->second;
    const RowRef row = moving_.at(key);
    Key made = make_key({"split", key, new_keys_.at(thing_.key)});
    if (has_key_from_moving(row)) {
      Ingredients ingredients = ingredients_of(db_, row).value();
      for (Cell& cell : ingredients.cells) {
        if (cell.integer() != nullptr && moving_.contains(*cell.integer())) cell = new_key(*cell.integer());
      }
      made = ingredients.key();
    }
    return new_keys_[key] = made;
  }

  // Whether the side has written the row since any earlier split, and has not deleted it.
  bool is_wanted(RowRef row) {
    return standing_columns(row) != 0 &&
           !state_of(tables_.get(row.table), own_events_.at(row), projection_.lineage()).deleted();
  }

  // Those that the side has written, and no earlier split has withdrawn.
  std::uint64_t standing_columns(RowRef row) {
    std::uint64_t columns = 0;
    for (const Event& event : without_withdrawn(projection_.history(row))) {
      if (!joint_.contains(row) || is_own(event.change)) columns |= event.written;
    }
    return columns;
  }

  // Points the cells at the copies of their targets, and makes those. Returns the columns that changed.
  std::uint64_t redirect(RowRef row, Cells& cells) {
    const Table& table = tables_.get(row.table);
    const Cells before = cells;
    for (const ForeignKey& reference : tables_.foreign_keys()) {
      if (reference.table != row.table) continue;
      const std::optional<std::size_t> column = table.find_column(reference.column);
      const Key* target = column ? cells[*column].integer() : &row.key;
      if (target == nullptr || !own_events_.contains({reference.target, *target})) continue;
      copy({reference.target, *target});
      if (column) cells[*column] = new_keys_.at(*target);
    }
    return differences(before, cells);
  }

  // An earlier split may have pointed the row at another thing, for both sides at once.
  void follow_earlier_splits(RowRef row, Cells& cells) {
    const Key author = own_events_.at(row).front().change;
    const std::uint64_t stale = references_split_since(projection_, tables_.get(row.table), cells, author);
    if (stale == 0) return;
    for (const Event& event : without_withdrawn(projection_.history(row))) {
      if (event.action == Action::update && projection_.lineage().descends_from(event.change, author))
        copy_columns(event.cells, event.written & stale, cells);
    }
  }

  void copy(RowRef row) {
    if (!copied_.insert(row).second) return;
    const Table& table = tables_.get(row.table);
    const Key key = new_keys_.at(row.key);
    Cells cells = state_of(table, own_events_.at(row), projection_.lineage()).cells;
    if (joint_.contains(row)) follow_earlier_splits(row, cells);
    redirect(row, cells);
    const std::optional<StoredRow> there = tables_.read(table, key);
    if (!there) {
      writer_.restore(table, key, cells);
      // What the side had deleted comes back for the sake of a record, and then comes back whole.
      if (!is_wanted(row)) copy_rows_with_key(row.key);
      return;
    }
    const std::uint64_t given = differences(cells, Cells(cells.size()), standing_columns(row));
    writer_.update(row.table, key, fields_of(table, cells, given));
  }

  void copy_rows_with_key(Key key) {
    for (const RowRef& row : rows_with_key(db_, key)) {
      if (own_events_.contains(row)) copy(row);
    }
  }

  void repoint(RowRef row) {
    const Table& table = tables_.get(row.table);
    Cells cells = tables_.read(table, row.key).value().cells;
    writer_.reconciler().repairs().touched(table, row.key, cells);
    const std::uint64_t columns = redirect(row, cells);
    writer_.overrule(row.table, row.key, fields_of(table, cells, columns));
    writer_.reconciler().repairs().touched(table, row.key, cells);
  }

  void leave_originals() {
    // A row of this side alone stays all the same if a record of another has come to rest on it.
    for (bool erased = true; std::exchange(erased, false);) {
      for (const auto& [row, events] : own_events_) {
        if (joint_.contains(row) || !is_present(db_, row) || !referrers_of(tables_, row).empty()) continue;
        writer_.erase_alone(row, row.key);
        erased = true;
      }
    }
    for (const RowRef& row : joint_) {
      for (const Event& event : own_events_.at(row)) {
        const bool is_sealed = !read_header(db_, event.change).id.empty();
        if (is_sealed && withdrawn_columns(projection_.history(row), event.change) != kWholeRow)
          writer_.withdraw(row, event.change, kWholeRow);
      }
    }
  }

  Writer& writer_;
  Database& db_;
  Tables& tables_;
  Projection& projection_;
  Identities& identities_;
  const Identities::Side& side_;
  RowRef thing_;
  std::map<Key, bool> own_changes_;
  std::map<Key, RowRef> moving_;  // the keys that the side leaves, each with its main row
  std::map<Key, Key> new_keys_;
  std::map<RowRef, History> own_events_;  // the rows with those keys that the side added
  std::set<RowRef> joint_;                // those of them that another side added too
  std::set<RowRef> repointed_;
  std::set<RowRef> copied_;
};

void split_thing(Writer& writer, RowRef thing) {
  for (std::size_t before = SIZE_MAX; is_present(writer.db(), thing);) {
    Projection projection(writer.db(), writer.tables(), writer.enforcer());
    Identities identities(projection, thing);
    const std::size_t sides = identities.sides().size();
    if (sides < 2 || sides >= std::exchange(before, sides)) break;
    Departure(writer, projection, identities).run();
    writer.reconciler().settle();
  }
}

}  // namespace

std::size_t split_identities(Writer& writer, const std::vector<Key>& conflicts) {
  Database& db = writer.db();
  db.run_script("PRAGMA defer_foreign_keys = ON");
  std::vector<RowRef> things;
  for (const Key conflict : conflicts) {
    if (rule_of(db, conflict) == kIdentityRule)
      things.push_back(main_row(writer.tables(), parties_of(writer, conflict).front()));
  }
  // Things come before their records in the schema. A side may leave for a higher key, which so comes first.
  std::ranges::sort(things, {}, [](RowRef row) {
    return std::pair(std::ranges::find(Tables::names(), row.table), -row.key);
  });
  for (std::size_t done = 0; const RowRef& thing : things) {
    writer.monitor().progress("splitting", done++, things.size());
    split_thing(writer, thing);
  }
  refresh_conflicts(writer);
  return things.size();
}

}  // namespace stepstore
