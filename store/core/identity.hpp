#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <set>
#include <string_view>
#include <vector>

#include "store/core/projection.hpp"

// Whether all who have used a key meant one thing by it.
//
// A key is a hash of what a thing was first called, so that copies which add the same unit add the same row.
// But one copy may add E8 and correct it to E9, while another adds the real E8. So each insert of a row is an
// *origin*, and a change means by the key the thing of the last origins among its ancestors. The last changes
// to say what the thing is called are its *claims*. Claims that have no origin in common, and give different
// names, are the sides of an `identity` conflict.
//
// A write of the name on top of all sides ends the conflict, and says that they are one thing. A split ends
// it by withdrawing all sides but one, which go to other keys. A record that arrives afterwards from a copy
// that had only a withdrawn origin is a claim too, and so opens the conflict again.
namespace stepstore {

inline constexpr std::string_view kIdentityRule = "identity";

// The key to try when one is taken.
constexpr Key next_key(Key key) { return key == std::numeric_limits<Key>::max() ? 0 : key + 1; }

// See ModuleTable::identity.
std::uint64_t identity_columns(Database& db, const Table& table);
// See ModuleTable::qualifies. They need not be present.
std::vector<RowRef> qualifiers_of(Database& db, RowRef row);

// Whether the row's history is that of another thing than the one with `cells`, which must then not take its
// key: other copies may still be using the first.
bool was_another_thing(Projection& projection, RowRef row, const Cells& cells);

// Whether to write these columns would end an identity conflict.
bool settles_identity(Database& db, const Table& table, Key key, std::uint64_t columns);

// Quick, and false for nearly every row.
bool may_be_mistaken(Database& db, const Table& table, Key key);
std::optional<Breach> identity_conflict(Projection& projection, RowRef row);

// The changes that added `row`, or else last made it refer to `target`.
std::set<Key> authors_of(Projection& projection, RowRef row, Key target);

// The things that one key has stood for.
class Identities {
 public:
  // What a thing is called: the identifying cells of each of `rows()`, in turn.
  using Name = Cells;

  struct Side {
    std::vector<Key> claims;  // in the agreed order
    std::set<Key> origins;
    Name name;  // by its last claim
  };

  Identities(Projection& projection, RowRef row);

  // The row, and then those that qualify it, present or not.
  [[nodiscard]] const std::vector<RowRef>& rows() const { return rows_; }
  // Several, if they are in conflict. The first keeps the key in a split.
  [[nodiscard]] const std::vector<Side>& sides() const { return sides_; }
  // The one that the author of `change` meant.
  const Side& side_of(Key change);
  Name name_known_to(Key change);
  // What the thing with another key is called now.
  Name name_of(Key key);

 private:
  std::vector<Key> naming_changes();
  std::vector<Key> stray_users(const std::vector<Key>& namings);
  std::vector<Key> reuses();
  std::set<Key> origins_of(Key change);
  void add_claim(Key change);
  History history_known_to(Key change, std::size_t row);
  Name first_name();
  void append_name(Name& name, RowRef row, const Cells& cells);

  Projection& projection_;
  Lineage& lineage_;
  std::vector<RowRef> rows_;
  std::vector<History> histories_;  // of each of them
  std::set<Key> standing_origins_;  // those that have not been withdrawn
  std::vector<Side> sides_;
};

}  // namespace stepstore
