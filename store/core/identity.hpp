#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <set>
#include <string_view>
#include <vector>

#include "store/core/origins.hpp"

// Whether all who use a key mean one thing by it.
//
// An origin (origins.hpp) is in use if its insert stands, or if a record that is there now means it. Those in
// use that go by different names are the sides of an `identity` conflict. So is one that a split has taken to
// another key, whatever its name. A key without such a conflict therefore holds no record of another thing.
//
// A write of the name on top of all sides ends the conflict, and says that they are one thing. A split ends
// it by withdrawing all sides but one, which go to other keys.
namespace stepstore {

inline constexpr std::string_view kIdentityRule = "identity";

// The key to try when one is taken.
constexpr Key next_key(Key key) { return key == std::numeric_limits<Key>::max() ? 0 : key + 1; }

// Whether the row's history is that of another thing than the one with `cells`, which must then not take its
// key: other copies may still be using the first.
bool was_another_thing(Projection& projection, RowRef row, const Cells& cells);

// Whether to write these columns would end an identity conflict.
bool settles_identity(Database& db, const Table& table, Key key, std::uint64_t columns);

std::optional<Breach> identity_conflict(Projection& projection, RowRef row);

// The things that one key stands for.
class Identities {
 public:
  struct Side {
    std::set<Key> origins;
    Origins::Name name;
    Key claim = 0;  // the last change to speak for it
  };

  // A write that means one of the origins: a reference to a piece of the thing, or an edit of one.
  struct Use {
    RowRef piece;
    Key author = 0;
    Key origin = 0;
  };

  Identities(Projection& projection, RowRef row);

  Origins& origins() { return origins_; }
  // Several, if they are in conflict. The first keeps the key in a split.
  [[nodiscard]] const std::vector<Side>& sides() const { return sides_; }
  // The one that the author of `change` meant.
  const Side& side_of(Key change);
  std::vector<Use> uses();

 private:
  void add_references(RowRef piece, std::vector<Use>& uses);
  void add_late_edits(RowRef piece, std::vector<Use>& uses);
  bool may_have_strays();
  void add_to_side(Key origin);
  Key claim_of(const Side& side, const std::vector<Use>& strays);

  Projection& projection_;
  Lineage& lineage_;
  Origins origins_;
  std::vector<Side> sides_;
};

}  // namespace stepstore
