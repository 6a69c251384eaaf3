#include "store/core/names.hpp"

#include <algorithm>

#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxSplits = 16;
constexpr std::size_t kMaxNamesListed = 12;
constexpr std::size_t kShortestPrefix = 4;
constexpr char kKeyMark = '#';

// Keeps the best of the things offered.
struct Best : Matches {
  const KeyFilter& admits;

  void offer(Key key, Likeness how) {
    if (how > likeness || (admits && !admits(key))) return;
    if (how < likeness) keys.clear();
    likeness = how;
    keys.push_back(key);
  }
};

// Calls `visit(key, exact)` for the things of `sql` whose `column` is `text` but for case. If
// `exact_suffices`, it may stop once it has seen all that match exactly.
template <typename Visit>
void for_each_called(Database& db, std::string_view sql, std::string_view column, std::string_view text,
                     Key owner, Visit visit, bool exact_suffices = false) {
  const std::string folded = fold(text);
  bool found_exact = false;
  const auto search = [&](std::string_view suffix, std::string_view collation) {
    const std::string query = concat({sql, " AND n.", column, suffix, " = ?1", collation});
    for (Rows rows = db.query(query, {folded, owner}); rows.next();) {
      const bool exact = rows.text(1) == text;
      found_exact = found_exact || exact;
      visit(rows.integer(0), exact);
    }
  };
  if (is_ascii(folded)) search("", " COLLATE NOCASE");
  if (!found_exact || !exact_suffices) search("_folded", "");
}

// Calls `visit(ownership, owner, owner's likeness, rest)` for each way to read `name` as owner/rest.
template <typename Visit>
void for_each_owner(Database& db, const Naming& naming, std::string_view name, Visit visit) {
  std::size_t slash = name.find('/');
  for (std::size_t split = 0; slash != std::string_view::npos && split < kMaxSplits; ++split) {
    for (const Ownership& ownership : naming.owners) {
      const Matches owners = match_name(db, *ownership.owner, name.substr(0, slash));
      for (const Key owner : owners.keys) visit(ownership, owner, owners.likeness, name.substr(slash + 1));
    }
    slash = name.find('/', slash + 1);
  }
}

void match_qualified(Database& db, const Naming& naming, std::string_view name, Best& best) {
  for_each_owner(
      db, naming, name, [&](const Ownership& ownership, Key owner, Likeness how, std::string_view rest) {
        const bool exact_owner = how == Likeness::id || how == Likeness::qualified;
        const std::string_view members = ownership.members_for_id != nullptr
                                             ? ownership.members_for_id(db, owner, rest)
                                             : ownership.members;
        for_each_called(db, members, "id", rest, owner, [&](Key key, bool exact) {
          best.offer(key, exact && exact_owner ? Likeness::qualified : Likeness::qualified_without_case);
        });
        if (naming.match != Naming::Match::id_or_name || best.likeness < Likeness::name) return;
        for_each_called(db, ownership.members, "name", rest, owner,
                        [&](Key key, bool) { best.offer(key, Likeness::name); });
      });
}

// Files may repeat an id as they please, so the last resort is id#key.
void match_marked(Database& db, const Naming& naming, std::string_view name, Best& best) {
  const std::size_t mark = name.rfind(kKeyMark);
  if (mark == std::string_view::npos) return;
  for_each_called(db, naming.all, "id", name.substr(0, mark), 0, [&](Key key, bool) {
    if (format_key(key) == name.substr(mark + 1)) best.offer(key, Likeness::qualified);
  });
}

}  // namespace

std::string name_through(Database& db, const Naming& naming, Key key, int owners,
                         const SqlRewriter& rewrite) {
  const auto sql = [&](std::string_view query) { return rewrite ? rewrite(query) : std::string(query); };
  std::string id = db.text(sql(naming.id_of), {key}).value_or("");
  for (const Ownership& ownership : naming.owners) {
    const std::optional<Key> owner = owners > 0 ? db.integer(sql(ownership.owner_of), {key}) : std::nullopt;
    if (owner) return name_through(db, *ownership.owner, *owner, owners - 1, rewrite) + '/' + id;
  }
  return id;
}

std::string nearest_names(Database& db, const Naming& naming, std::string_view name,
                          const KeyFilter& admits) {
  std::string hint;
  for_each_owner(db, naming, name,
                 [&](const Ownership& ownership, Key owner, Likeness, std::string_view rest) {
                   const std::string_view prefix = name.substr(0, name.size() - rest.size());
                   std::vector<std::string> members;
                   Suggestions nearest(rest);
                   for (Rows rows = db.query(ownership.members, {Cell(), owner}); rows.next();) {
                     const std::string shown = quote_name(std::string(prefix) + rows.text(1));
                     nearest.consider(rows.text(1), shown);
                     if (members.size() <= kMaxNamesListed) members.push_back(shown);
                   }
                   std::ranges::sort(members);
                   if (hint.empty()) hint = nearest.hint();
                   if (hint.empty() && !members.empty() && members.size() <= kMaxNamesListed)
                     hint = "there is " + alternatives(members);
                 });
  if (!hint.empty()) return hint;

  const std::string_view last = name.substr(name.rfind('/') + 1);
  const bool qualified = last.size() < name.size() && !naming.owners.empty();
  const bool named = naming.match == Naming::Match::id_or_name;
  Suggestions nearest(name);
  const std::string sql =
      named ? replace_all(naming.all, "n.id FROM", "n.id, n.name FROM") : std::string(naming.all);
  for (Rows rows = db.query(sql); rows.next();) {
    if (admits && !admits(rows.integer(0))) continue;
    std::vector<std::string> names{rows.text(1)};
    if (rows.column_count() > 2 && !rows.is_null(2)) names.push_back(rows.text(2));
    if (qualified && fold(names.front()) == fold(last))
      names.push_back(name_through(db, naming, rows.integer(0), 1));
    for (const std::string& candidate : names) nearest.consider(candidate, quote_name(candidate));
  }
  return nearest.hint();
}

Matches match_name(Database& db, const Naming& naming, std::string_view name, const KeyFilter& admits) {
  Best best{{}, admits};
  if (naming.match == Naming::Match::id_prefix) {
    if (name.size() < kShortestPrefix) return {};
    const std::string sql = fmt::format("{} AND n.id >= ?1 AND n.id < ?1 || 'g'", naming.all);
    for (const Key key : db.keys(sql, {ascii_lower(name)})) best.offer(key, Likeness::id);
    return {best.likeness, std::move(best.keys)};
  }
  for_each_called(
      db, naming.all, "id", name, 0,
      [&](Key key, bool exact) { best.offer(key, exact ? Likeness::id : Likeness::id_without_case); },
      !admits);
  if (best.keys.empty()) match_qualified(db, naming, name, best);
  if (best.keys.empty()) match_marked(db, naming, name, best);
  if (best.keys.empty() && naming.match == Naming::Match::id_or_name) {
    for_each_called(db, naming.all, "name", name, 0, [&](Key key, bool) { best.offer(key, Likeness::name); });
  }
  std::ranges::sort(best.keys);
  best.keys.erase(std::unique(best.keys.begin(), best.keys.end()), best.keys.end());
  return {best.likeness, std::move(best.keys)};
}

Key resolve_name(Database& db, const Naming& naming, std::string_view name, const KeyFilter& admits,
                 std::string_view noun) {
  const std::vector<Key> keys = match_name(db, naming, name, admits).keys;
  if (keys.size() == 1) return keys.front();
  if (noun.empty()) noun = naming.noun;
  if (keys.empty()) {
    throw Error(ErrorCode::name, fmt::format("there is no {} {}", noun, quote(name)),
                nearest_names(db, naming, name, admits));
  }
  std::vector<std::string> names;
  for (const Key key : std::span(keys).first(std::min(keys.size(), kMaxNamesListed))) {
    names.push_back(unique_name(db, naming, key));
  }
  std::ranges::sort(names);
  if (keys.size() > names.size()) names.push_back(fmt::format("one of {} more", keys.size() - names.size()));
  throw Error(ErrorCode::name, fmt::format("{} names {}", quote(name), counted(keys.size(), noun)),
              "write " + alternatives(names));
}

Likeness match_any_id(Database& db, const Naming& naming, std::string_view id) {
  const std::string folded = fold(id);
  const std::string_view indexed = is_ascii(id) ? "n.id = ?1 COLLATE NOCASE" : "n.id_folded = ?1";
  if (db.exists(fmt::format("{} AND {} AND n.id = ?2", naming.all, indexed), {folded, id}))
    return Likeness::id;
  return db.exists(sql_with_id(naming, "?1"), {folded}) ? Likeness::id_without_case : Likeness::none;
}

std::string sql_with_id(const Naming& naming, std::string_view folded) {
  return fmt::format("{0} AND n.id COLLATE NOCASE IN ({1}) UNION ALL {0} AND n.id_folded IN ({1})",
                     naming.all, folded);
}

std::string qualified_name(Database& db, const Naming& naming, Key key) {
  return quote_name(name_through(db, naming, key, 1));
}

std::string unique_name(Database& db, const Naming& naming, Key key) {
  for (const int owners : {1, 2}) {
    const std::string name = name_through(db, naming, key, owners);
    if (match_name(db, naming, name).keys == std::vector{key}) return quote_name(name);
  }
  return quote(name_through(db, naming, key, 0) + kKeyMark + format_key(key));
}

const Naming& change_naming() {
  static const Naming naming{"change", "SELECT n.number, n.id FROM change AS n WHERE true",
                             "SELECT id FROM change WHERE number = ?1", Naming::Match::id_prefix};
  return naming;
}

const Naming& conflict_naming() {
  static const Naming naming{
      "conflict",
      "SELECT n.key, n.id FROM (SELECT key, printf('%016x', key) AS id FROM conflict) AS n WHERE true",
      "SELECT printf('%016x', ?1)", Naming::Match::id_prefix};
  return naming;
}

}  // namespace stepstore
