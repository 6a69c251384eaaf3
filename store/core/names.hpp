#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "store/db/database.hpp"

namespace stepstore {

struct Naming;

// A way to qualify a name, as CFM56 qualifies E1.
struct Ownership {
  const Naming* owner;
  std::string_view members;   // as Naming::all, for the things of the owner ?2
  std::string_view owner_of;  // selects the owner of the thing ?1
  // If given, chooses between `members` and another query of the same rows, for finding those with this id.
  std::string_view (*members_for_id)(Database&, Key owner, std::string_view id) = nullptr;
};

// How the things of one kind are called.
struct Naming {
  enum class Match { id, id_or_name, id_prefix };

  std::string_view noun;
  // Selects each thing's key and id, and ends in a WHERE clause that a condition can be added to. The row
  // `n` has `id` and `id_folded`, and for Match::id_or_name also `name` and `name_folded`.
  std::string_view all;
  std::string_view id_of;  // selects the id of the thing ?1
  Match match = Match::id_or_name;
  std::vector<Ownership> owners = {};
  // The table in which a thing has the row of its key, and which rows there are such things. With these, a
  // deleted thing is found by the name that it last had.
  std::string_view table = {};
  std::string_view where = "true";
};

// From best to worst.
enum class Likeness { id, id_without_case, qualified, qualified_without_case, name, none };

struct Matches {
  Likeness likeness = Likeness::none;
  std::vector<Key> keys;
};

using KeyFilter = std::function<bool(Key)>;

// The things that match `name` best, among those that `admits` (if given) lets through.
Matches match_name(Database& db, const Naming& naming, std::string_view name, const KeyFilter& admits = {});
// The only one. Otherwise throws, with the nearest names or with names that tell the matches apart.
Key resolve_name(Database& db, const Naming& naming, std::string_view name, const KeyFilter& admits = {},
                 std::string_view noun = {});

// A hint for a name that matches nothing, or empty.
std::string nearest_names(Database& db, const Naming& naming, std::string_view name,
                          const KeyFilter& admits = {});

// Whether some thing has this id, exactly or without case. Quick however many have it.
Likeness match_any_id(Database& db, const Naming& naming, std::string_view id);
// Selects the keys of the things with one of the folded ids in the SQL list `folded`.
std::string sql_with_id(const Naming& naming, std::string_view folded);

// The id behind those of up to `owners` owners. If `rewrite` is given, it changes each query first.
using SqlRewriter = std::function<std::string(std::string_view)>;
std::string name_through(Database& db, const Naming& naming, Key key, int owners,
                         const SqlRewriter& rewrite = {});
// The id behind its owner's, for messages: CFM56/E1.
std::string qualified_name(Database& db, const Naming& naming, Key key);
// A name, ready to paste, that matches this thing alone.
std::string unique_name(Database& db, const Naming& naming, Key key);

// Those of the journal. Each module has the namings of its own things.
const Naming& change_naming();
const Naming& conflict_naming();

}  // namespace stepstore
