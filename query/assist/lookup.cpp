#include "query/assist/lookup.hpp"

#include <fmt/format.h>

#include "store/base/text.hpp"

namespace stepstore::assist {
namespace {

// Steps from each value to the next greater, since a thousand hosts may share one slot's id.
void add_starting(std::vector<FoundName>& found, Database& db, const Naming& naming, std::string_view things,
                  bool by_name, std::string_view prefix, Key owner = 0) {
  const bool named = naming.match == Naming::Match::id_or_name;
  const bool ascii = is_ascii(prefix);
  const bool digest = naming.match == Naming::Match::id_prefix;
  const std::string indexed = fmt::format("n.{}{}", by_name ? "name" : "id",
                                          digest  ? ""
                                          : ascii ? " COLLATE NOCASE"
                                                  : "_folded");
  const std::string select =
      replace_all(things, "n.id FROM", named ? "n.id, n.name FROM" : "n.id, NULL FROM");
  const std::string end = fold(prefix) + "\U0010FFFF";
  std::string last = fold(prefix);
  for (const char* after = ">="; found.size() <= kMaxNames; after = ">") {
    const std::string sql =
        fmt::format("{0} AND {1} {2} ?1 AND {1} < ?3 ORDER BY {1} LIMIT 1", select, indexed, after);
    Rows rows = db.query(sql, {last, owner, end});
    if (!rows.next()) return;
    found.push_back({rows.text(by_name ? 2 : 1), rows.text(by_name ? 1 : 2), rows.integer(0)});
    last = ascii ? found.back().name : fold(found.back().name);
  }
}

}  // namespace

std::vector<FoundName> names_starting(Database& db, const Naming& naming, std::string_view prefix) {
  std::vector<FoundName> found;
  if (const std::size_t slash = prefix.rfind('/'); slash != std::string_view::npos) {
    for (const Ownership& ownership : naming.owners) {
      for (const Key owner : match_name(db, *ownership.owner, prefix.substr(0, slash)).keys)
        add_starting(found, db, naming, ownership.members, false, prefix.substr(slash + 1), owner);
    }
    for (FoundName& member : found) member.name.insert(0, prefix.substr(0, slash + 1));
  }
  add_starting(found, db, naming, naming.all, false, prefix);
  if (found.empty() && naming.match == Naming::Match::id_or_name)
    add_starting(found, db, naming, naming.all, true, prefix);
  return found;
}

std::vector<FoundName> owners_starting(Database& db, const Naming& naming, std::string_view prefix) {
  std::vector<FoundName> found;
  for (const Ownership& ownership : naming.owners) {
    std::vector<FoundName> owners = names_starting(db, *ownership.owner, prefix);
    const bool all_seen = owners.size() <= kMaxNames;
    for (FoundName& owner : owners) {
      if (all_seen && !db.exists(ownership.members, {Cell(), owner.key})) continue;
      owner.name += '/';
      found.push_back(std::move(owner));
    }
  }
  return found;
}

}  // namespace stepstore::assist
