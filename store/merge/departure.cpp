#include "store/merge/departure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/core/module.hpp"
#include "store/core/things.hpp"
#include "store/journal/journal.hpp"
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

// One insert of a row, and all that was done to the row on top of it.
History strand_of(Lineage& lineage, History history, Key insert) {
  std::erase_if(history, [&](const Event& event) {
    return event.change != insert &&
           (event.action == Action::insert || !lineage.descends_from(event.change, insert));
  });
  return history;
}

// What the leaving side has of a row.
struct Share {
  History events;           // those that make its copy
  std::set<Key> changes;    // whose writes stand, and are the side's alone
  std::uint64_t fresh = 0;  // the columns that they wrote
  bool is_added = false;    // one of them is an insert, which no earlier split has taken
  bool is_joint = true;     // so is one of another side, and the original stays
  bool is_record = false;   // it is known by what it refers to, and could have any key
};

class Departure {
 public:
  Departure(Writer& writer, Projection& projection, Identities& identities)
      : writer_(writer),
        db_(writer.db()),
        tables_(writer.tables()),
        projection_(projection),
        lineage_(projection.lineage()),
        identities_(identities),
        side_(identities.sides().back()),
        thing_(identities.origins().rows().front()) {}

  void run(Key destination) {
    moving_.emplace(thing_.key, thing_);
    new_keys_.emplace(thing_.key, destination);
    survey_all();
    for (const Identities::Use& use : identities_.uses()) {
      if (side_.origins.contains(use.origin)) borrow(use.piece);
    }
    survey_all();
    // The recipes read the rows as they are now.
    for (const auto& [key, row] : moving_) new_key(key);
    for (const auto& [row, share] : shares_) {
      if (is_wanted(row)) copy(row);
    }
    for (const RowRef& row : repointed_) {
      if (!moving_.contains(row.key)) repoint(row);
    }
    leave_originals();
  }

 private:
  // --- Whose a row is

  bool is_own(Key change) {
    const auto [entry, is_new] = own_changes_.try_emplace(change);
    if (is_new) entry->second = &identities_.side_of(change) == &side_;
    return entry->second;
  }

  // The first that the row refers to, of those that the side leaves.
  std::optional<RowRef> moving_target(RowRef row, const Cells& cells) {
    for (const Target& target : tables_.get(row.table).targets(row.key, cells)) {
      if (target.row.key != row.key && moving_.contains(target.row.key)) return target.row;
    }
    return std::nullopt;
  }

  bool is_own_insert(RowRef row, const History& history, const Event& insert) {
    const History strand = strand_of(lineage_, history, insert.change);
    const std::optional<RowRef> target =
        moving_target(row, state_of(tables_.get(row.table), strand, lineage_).cells);
    if (!target) {
      if (moving_target(row, insert.cells)) return false;
      const bool is_origin =
          row.key == thing_.key && std::ranges::count(identities_.origins().all(), insert.change) > 0;
      return is_own(is_origin ? insert.change : identities_.origins().last_word(insert.change, history));
    }
    // A completion meant no side, so what it built on a row of this side alone goes where that row goes.
    const bool leaves_whole = shares_.contains(*target) && !shares_.at(*target).is_joint;
    return std::ranges::any_of(authors_of(lineage_, strand, target->key), [&](Key author) {
      return is_own(identities_.origins().last_word(author, history, target->key)) ||
             (leaves_whole && is_completion(db_, author));
    });
  }

  // Even those that have been withdrawn, since a late record may rest on one.
  std::set<Key> own_inserts(RowRef row, const History& history) {
    std::set<Key> own;
    for (const Event& event : history) {
      if (event.action == Action::insert && is_own_insert(row, history, event)) own.insert(event.change);
    }
    return own;
  }

  enum class Owner { others, both, side };

  // An event goes with the inserts that its author had. If those are of several sides, a new name or
  // reference holds for them all, and anything else for the one whose name showed.
  Owner owner_of(RowRef row, const History& history, const Event& event, const std::set<Key>& own) {
    std::set<Key> had = last_inserts(lineage_, known_to(lineage_, event.change, history));
    // Another side that has left since took the event along.
    for (const Event& split : history) {
      if (split.withdraws != 0 && split.written == kWholeRow && !own.contains(split.withdraws) &&
          withdrawn_columns(history, split.withdraws) == kWholeRow &&
          lineage_.descends_from(split.change, event.change) &&
          (event.written & naming_columns(projection_, tables_.get(row.table))) != 0) {
        had.erase(split.withdraws);
      }
    }
    const auto count = std::ranges::count_if(had, [&](Key insert) { return own.contains(insert); });
    if (event.action == Action::insert) return own.contains(event.change) ? Owner::side : Owner::others;
    if (count == 0) return Owner::others;
    if (count == std::ssize(had)) return Owner::side;
    if ((event.written & naming_columns(projection_, tables_.get(row.table))) != 0) return Owner::both;
    return is_own(event.change) ? Owner::side : Owner::others;
  }

  Share share_of(RowRef row, const History& history, const std::set<Key>& own) {
    Share share{.is_joint = false, .is_record = is_record(row)};
    for (const Event& event : without_withdrawn(history)) {
      const Owner owner = owner_of(row, history, event, own);
      if (event.action == Action::insert) (owner == Owner::side ? share.is_added : share.is_joint) = true;
      if (owner != Owner::others) share.events.push_back(event);
      if (owner != Owner::side) continue;
      share.changes.insert(event.change);
      share.fresh |= event.written;
    }
    if (!share.is_added) {
      share.events = history;
      std::erase_if(share.events, [&](const Event& event) {
        return event.withdraws != 0 || event.credits != 0 ||
               owner_of(row, history, event, own) == Owner::others;
      });
    }
    std::ranges::copy_if(history, std::back_inserter(share.events),
                         [](const Event& event) { return event.credits != 0; });
    return share;
  }

  bool is_record(RowRef row) {
    const Table& table = tables_.get(row.table);
    return (identity_columns(db_, table) & reference_columns(tables_, table)) != 0 &&
           main_row(tables_, row) == row && !has_key_from_moving(row);
  }

  // --- What moves

  void survey_all() {
    for (std::size_t known = 0; known != moving_.size();) {
      known = moving_.size();
      for (const auto& [key, row] : std::map(moving_)) survey(key);
    }
  }

  // The rows of a piece that one change added go together, though only one of them says whose they are.
  std::set<Key> own_inserts_of_piece(Key key) {
    std::set<Key> own;
    for (const RowRef& row : rows_with_key(db_, key)) own.merge(own_inserts(row, projection_.history(row)));
    return own;
  }

  // Finds the rows with this key that the side has a share in, and what follows for their neighbours.
  void survey(Key key) {
    const std::set<Key> of_piece = key == thing_.key ? std::set<Key>() : own_inserts_of_piece(key);
    for (const RowRef& row : rows_with_key(db_, key)) {
      const History history = projection_.history(row);
      const std::set<Key> own = key == thing_.key ? own_inserts(row, history) : of_piece;
      if (!own.empty()) {
        Share share = share_of(row, history, own);
        if (std::ranges::count(share.events, Action::insert, &Event::action) == 0)
          share = {.events = history};
        shares_[row] = std::move(share);
      }
      if (!shares_.contains(row)) continue;
      for (const RowRef& referrer : referrers_of(tables_, row)) {
        if (!moving_.contains(referrer.key) && !repointed_.contains(referrer)) survey_referrer(referrer);
      }
      for (const RowRef& owner : owners_keyed_by_moving(row)) moving_.emplace(owner.key, owner);
    }
  }

  // An owner may have its key from the thing without referring to it, as a slot has from its host.
  std::vector<RowRef> owners_keyed_by_moving(RowRef row) {
    std::vector<RowRef> owners;
    const Table& table = tables_.get(row.table);
    for (const Target& target : table.targets(row.key, tables_.read(table, row.key).value().cells)) {
      if (target.owner && has_key_from_moving(target.row)) owners.push_back(target.row);
    }
    return owners;
  }

  void survey_referrer(RowRef row) {
    const History history = projection_.history(row);
    const std::set<Key> own = own_inserts(row, history);
    if (own.empty()) return;
    const RowRef main = main_row(tables_, row);
    if (std::ranges::includes(own, last_inserts(lineage_, history)) && !has_key_from_moving(main) &&
        !state_of(tables_.get(row.table), history, lineage_).deleted()) {
      repointed_.insert(row);
    } else {
      moving_.emplace(main.key, main);
    }
  }

  // While the sides showed as one thing, this one may have used a piece that another had added. It gets the
  // like, with all that was added along with it.
  void borrow(RowRef piece) {
    if (shares_.contains(piece) || repointed_.contains(piece)) return;
    const Table& table = tables_.get(piece.table);
    const StoredRow stored = tables_.read(table, piece.key).value();
    shares_[piece] = {.events = projection_.history(piece)};
    if (piece.key == thing_.key) {
      for (const Target& target : table.targets(piece.key, stored.cells)) {
        if (target.row.key == piece.key) borrow(target.row);
      }
      return;
    }
    moving_.emplace(piece.key, main_row(tables_, piece));
    for (const RowRef& sibling : rows_with_key(db_, piece.key)) borrow(sibling);
    for (const RowRef& owner : owners_keyed_by_moving(piece)) borrow(owner);
    for (const RowRef& part : pieces_of(db_, tables_, {piece})) {
      if (tables_.read(tables_.get(part.table), part.key).value().added_in != stored.added_in) continue;
      borrow(part);
      lent_.emplace(piece, part);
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

  // --- Copying

  // Whether the side has written the row since any earlier split, and has not deleted it.
  bool is_wanted(RowRef row) {
    const Share& share = shares_.at(row);
    return share.fresh != 0 && !state_of(tables_.get(row.table), share.events, lineage_).deleted();
  }

  // Points the cells at the copies of their targets, and makes those. Returns the columns that changed.
  std::uint64_t redirect(RowRef row, Cells& cells) {
    const Table& table = tables_.get(row.table);
    const Cells before = cells;
    for (const ForeignKey& reference : tables_.foreign_keys()) {
      if (reference.table != row.table) continue;
      const std::optional<std::size_t> column = table.find_column(reference.column);
      const Key* target = column ? cells[*column].integer() : &row.key;
      if (target == nullptr || !shares_.contains({reference.target, *target})) continue;
      copy({reference.target, *target});
      if (column) cells[*column] = new_keys_.at(*target);
    }
    return differences(before, cells);
  }

  // Records that contradict each other stay apart, where one row could keep only the values of one.
  std::vector<History> records_in(RowRef row, const History& events) {
    const Table& table = tables_.get(row.table);
    std::vector<History> records;
    if (!state_of(table, events, lineage_).disputes.empty()) {
      for (const Event& event : events) {
        if (event.action != Action::insert) continue;
        History strand = strand_of(lineage_, events, event.change);
        if (last_inserts(lineage_, events).contains(event.change) &&
            !state_of(table, strand, lineage_).deleted())
          records.push_back(std::move(strand));
      }
    }
    if (records.empty()) records.push_back(events);
    return records;
  }

  void copy(RowRef row) {
    if (!copied_.insert(row).second) return;
    const Share& share = shares_.at(row);
    if (share.is_record && share.is_added) {
      for (const History& events : records_in(row, share.events)) copy_from(row, events, true);
    } else {
      copy_from(row, share.events, false);
    }
  }

  // The side's events include those of any origin that it replaced, which another copy may have renamed.
  void take_name_of_side(RowRef row, Cells& cells) {
    auto part = side_.name.begin();
    for (const RowRef& named : identities_.origins().rows()) {
      const Table& table = tables_.get(named.table);
      for (std::size_t column = 0; column < table.columns.size(); ++column) {
        if ((identity_columns(db_, table) & column_bit(column)) == 0) continue;
        const Cell& wanted = *part++;
        if (named != row || wanted.is_null()) continue;
        const bool is_spelling = table.columns[column].name == db_.model().table(table.name).mere_spelling &&
                                 cells[column].text() != nullptr &&
                                 wanted == Cell(fold(*cells[column].text()));
        if (!is_spelling) cells[column] = wanted;
      }
    }
  }

  void copy_from(RowRef row, const History& events, bool may_take_next_key) {
    const Table& table = tables_.get(row.table);
    RowState state = state_of(table, events, lineage_);
    // An undo may have left a value that the table needs to another side's insert.
    const auto is_partly_undone = [](const Event& event) {
      return event.action == Action::insert && event.written != kWholeRow;
    };
    if (std::ranges::any_of(events, is_partly_undone) && !tables_.admits(table, state.cells))
      state = state_of(table, events, lineage_, Grain::row);
    take_name_of_side(row, state.cells);
    const std::uint64_t redirected = redirect(row, state.cells);
    Key& key = new_keys_.at(row.key);
    std::optional<StoredRow> there = tables_.read(table, key);
    while (there && may_take_next_key && !cells_agree(there->cells, state.cells))
      there = tables_.read(table, key = next_key(key));

    const RowRef made{row.table, key};
    if (there) {
      if (is_wanted(row)) join(made, there->cells, state.cells, shares_.at(row));
    } else {
      writer_.restore(table, key, state.cells);
      credit_authors(writer_, projection_, made, ~redirected, {row, events});
      // What comes only for the sake of a record comes whole.
      if (!is_wanted(row)) copy_along_with(row);
    }
    if (!state.disputes.empty() && is_wanted(row)) disputed_.push_back(made);
  }

  // A null that the side added says nothing.
  void join(RowRef row, const Cells& there, const Cells& cells, const Share& share) {
    if (share.is_added && !cells_agree(there, cells)) disputed_.push_back(row);
    const std::uint64_t given =
        share.is_added ? differences(cells, Cells(cells.size()), share.fresh) : share.fresh;
    writer_.update(row.table, row.key, fields_of(tables_.get(row.table), cells, given));
  }

  void copy_along_with(RowRef row) {
    for (const RowRef& sibling : rows_with_key(db_, row.key)) {
      if (shares_.contains(sibling)) copy(sibling);
    }
    for (auto [part, end] = lent_.equal_range(row); part != end; ++part) {
      if (shares_.contains(part->second)) copy(part->second);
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

  // --- What is left

  // A piece of this side alone stays all the same if a record of another has come to rest on it.
  bool is_needed(RowRef row) {
    if (!referrers_of(tables_, row).empty()) return true;
    return row.key != thing_.key && std::ranges::any_of(rows_with_key(db_, row.key), [&](RowRef sibling) {
             return std::ranges::any_of(referrers_of(tables_, sibling),
                                        [&](RowRef referrer) { return referrer.key != row.key; });
           });
  }

  // To write its references again makes it a row of the thing that stays.
  void hand_over(RowRef row) {
    const Table& table = tables_.get(row.table);
    const Cells cells = tables_.read(table, row.key).value().cells;
    if (const std::optional<RowRef> target = moving_target(row, cells)) {
      const std::uint64_t columns = ~differences(cells, Cells(cells.size(), target->key));
      writer_.overrule(row.table, row.key, fields_of(table, cells, columns));
    }
  }

  void leave_originals() {
    for (bool erased = true; std::exchange(erased, false);) {
      for (const auto& [row, share] : shares_) {
        const Table& table = tables_.get(row.table);
        const std::optional<StoredRow> stored = tables_.read(table, row.key);
        if (share.is_joint || !stored || is_needed(row)) continue;
        writer_.reconciler().repairs().touched(table, row.key, stored->cells);
        writer_.erase_alone(row, row.key);
        erased = true;
      }
    }
    for (const auto& [row, share] : shares_) {
      if (!share.is_joint) {
        if (is_present(db_, row)) hand_over(row);
        continue;
      }
      // In the agreed order, so that copies which split alike write alike.
      for (const Event& event : share.events) {
        if (share.changes.contains(event.change) && !read_header(db_, event.change).id.empty() &&
            withdrawn_columns(projection_.history(row), event.change) != kWholeRow) {
          writer_.withdraw(row, event.change, kWholeRow);
        }
      }
    }
    for (const RowRef& row : disputed_) {
      writer_.monitor().notice(fmt::format("{} had been given different values, and has kept one: check it",
                                           describe_row(db_, row)));
    }
  }

  Writer& writer_;
  Database& db_;
  Tables& tables_;
  Projection& projection_;
  Lineage& lineage_;
  Identities& identities_;
  const Identities::Side& side_;
  RowRef thing_;
  std::map<Key, bool> own_changes_;
  std::map<Key, RowRef> moving_;  // the keys that the side leaves, each with its main row
  std::map<Key, Key> new_keys_;
  std::map<RowRef, Share> shares_;      // of the rows with those keys
  std::multimap<RowRef, RowRef> lent_;  // a borrowed piece, and what was added along with it
  std::set<RowRef> repointed_;
  std::set<RowRef> copied_;
  std::vector<RowRef> disputed_;  // copies that could not keep every value
};

}  // namespace

void depart(Writer& writer, Projection& projection, Identities& identities, Key destination) {
  Departure(writer, projection, identities).run(destination);
}

}  // namespace stepstore
