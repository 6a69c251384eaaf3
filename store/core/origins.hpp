#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "store/core/projection.hpp"

// What each author meant by a key.
//
// A key is a hash of what a thing was first called, so that copies which add the same unit add the same row.
// But one copy may add E8 and correct it to E9, while another adds the real E8. So each change that inserts
// the row is an *origin* of its own, and three rules say the rest:
//
// 1. A rename renames the origins that its author had under the key, and no others.
// 2. A reference means the origin whose name its author saw.
// 3. Only a person is an author. Where undo, resolve or split copies a reference, it credits the first
// author.
//
// All of it follows from the journal, so every copy finds the same, whatever has been split, deleted or added
// again since.
namespace stepstore {

// See ModuleTable::identity.
std::uint64_t identity_columns(Database& db, const Table& table);
// The columns that refer to other rows.
std::uint64_t reference_columns(Tables& tables, const Table& table);
// Both together. They say what a row is, or what it is about.
std::uint64_t naming_columns(Projection& projection, const Table& table);
// See ModuleTable::qualifies. They need not be present.
std::vector<RowRef> qualifiers_of(Database& db, RowRef row);

// Whether the key may have origins of different names. Quick, and false for nearly every row.
bool may_be_mistaken(Database& db, const Table& table, Key key);
// Those of the rows, and of all that they are pieces of, which are present and may be mistaken.
std::vector<RowRef> mistakable_wholes(Projection& projection, std::vector<RowRef> rows);

// The events of `change` and of its ancestors.
History known_to(Lineage& lineage, Key change, History history);
// The changes whose inserts stand, and are followed by no other.
std::set<Key> last_inserts(Lineage& lineage, const History& history);
// Who made the row with this history refer to `target`. Empty unless it does.
std::set<Key> authors_of(Lineage& lineage, const History& history, Key target);

class Origins {
 public:
  // What a thing is called: the identifying cells of each of `rows()`, in turn.
  using Name = Cells;
  // As a change: one that descends from all the others.
  static constexpr Key kNow = std::numeric_limits<Key>::max();

  Origins(Projection& projection, RowRef row);

  // The row, and then those that qualify it, present or not.
  [[nodiscard]] const std::vector<RowRef>& rows() const { return rows_; }
  // In the agreed order.
  [[nodiscard]] const std::vector<Key>& all() const { return all_; }
  // The changes that wrote its name afterwards, likewise. Those that were undone are left out.
  [[nodiscard]] const std::vector<Key>& renames() const { return renames_; }
  // Whether a split has taken the origin to another key, and which splits did.
  [[nodiscard]] bool has_left(Key origin) const;
  [[nodiscard]] std::vector<Key> splits_of(Key origin) const;

  // The last inserts that stood for the author of `change`. One whose name was undone counts only for want of
  // another.
  const std::set<Key>& held_by(Key change);
  // Those, and any that had left the key when a new name for it arrived.
  const std::set<Key>& had_by(Key change);
  // The one of them that the author meant, or 0 if there was none.
  Key meant_by(Key change);
  // To rename a thing is to say that all its records are of that thing. So this is the last rename that took
  // over the author's reference to `target`, or else the author. `history` is that of the referring row.
  // Without a target, any write to that row is asked about.
  Key last_word(Key author, const History& history, Key target = 0);

  const Name& name_of(Key origin, Key known_by = kNow);
  // The one that the key was made from.
  Name first_name();
  // What the tables showed to the author of `change`.
  Name name_shown_to(Key change);

 private:
  History view(Key change, std::size_t row);
  bool is_nameless(const History& history);
  [[nodiscard]] bool is_naming(const Event& event, std::size_t row) const;
  void append_name(Name& name, std::size_t row, const History& events, Grain grain = Grain::column);

  Projection& projection_;
  Lineage& lineage_;
  std::vector<RowRef> rows_;
  std::vector<std::uint64_t> columns_;  // the identifying ones of each of them
  std::vector<History> histories_;      // of each of them, without the updates of other columns
  std::vector<Key> all_;
  std::vector<Key> renames_;
  std::map<Key, std::set<Key>> held_;
  std::map<Key, std::set<Key>> had_;
  std::map<std::pair<Key, Key>, Name> names_;
};

// A null says nothing, so to fill one in is no correction.
bool cells_agree(const Cells& a, const Cells& b);

}  // namespace stepstore
