#include "store/merge/deleted.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/core/module.hpp"
#include "store/core/things.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxNamesOffered = 12;

// Makes a Naming's SQL see deleted rows too, as they last were, so that a thing is named in one way only.
class Remains {
 public:
  explicit Remains(Database& db) : tables_(db) {}

  const std::string& operator()(std::string_view sql) {
    const auto [entry, is_new] = rewritten_.try_emplace(std::string(sql));
    if (!is_new) return entry->second;
    std::string_view previous;
    for (const std::string_view word : split(sql, ' ')) {
      const Table* table = previous == "FROM" || previous == "JOIN" ? tables_.find(trim(word)) : nullptr;
      entry->second.append(table != nullptr ? with_deleted_rows(*table) : std::string(word)).append(" ");
      previous = word;
    }
    return entry->second;
  }

 private:
  static std::string with_deleted_rows(const Table& table) {
    std::string columns;
    std::string cells;
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      columns += ", " + quote(table.columns[i].name);
      cells += fmt::format(", cell_at(last.cells, {})", i);
    }
    // A row's first event stands for the row, so that its last is looked for only once.
    return fmt::format(R"((SELECT key{1} FROM {0} UNION ALL
        SELECT first.row_key{2} FROM row_history AS first CROSS JOIN row_history AS last
        WHERE first.table_name = '{0}' AND first.row_key NOT IN (SELECT key FROM {0})
          AND first.step = (SELECT min(step) FROM row_history WHERE table_name = '{0}' AND row_key = first.row_key)
          AND last.table_name = '{0}' AND last.row_key = first.row_key AND last.step = (
            SELECT step FROM row_history CROSS JOIN change ON number = change
            WHERE table_name = '{0}' AND row_key = first.row_key AND cells IS NOT NULL
            ORDER BY depth DESC, id DESC, step DESC)))",
                       table.name, columns, cells);
  }

  Tables tables_;
  std::map<std::string, std::string> rewritten_;
};

const Naming* naming_of(Database& db, std::string_view noun) {
  for (const Module& module : db.model().modules()) {
    const auto found = std::ranges::find(module.namings, noun, &Naming::noun);
    if (found != module.namings.end()) return *found;
  }
  return nullptr;
}

// By their full names. A slot has a row for each version, and a name may have been used again.
std::map<std::string, std::vector<Key>> deleted_rows_called(Database& db, const Naming& naming,
                                                            std::string_view name) {
  const std::string wanted = fold(name);
  const std::string deleted = fmt::format(R"(SELECT DISTINCT row_key FROM row_history
      WHERE table_name = ?1 AND action = 'delete' AND row_key NOT IN (SELECT key FROM {}))",
                                          naming.table);
  const std::string is_of_kind =
      fmt::format("SELECT 1 FROM {} WHERE key = ?1 AND {}", naming.table, naming.where);
  Remains remains(db);
  std::map<std::string, std::vector<Key>> found;
  for (const Key key : db.keys(deleted, {naming.table})) {
    const std::string id = name_through(db, naming, key, 0, std::ref(remains));
    if (!wanted.ends_with(fold(id)) || !db.exists(remains(is_of_kind), {key})) continue;
    const std::string full = name_through(db, naming, key, 1, std::ref(remains));
    if (fold(id) == wanted || fold(full) == wanted) found[full].push_back(key);
  }
  if (const auto exact = found.find(std::string(name)); exact != found.end()) return {*exact};
  return found;
}

// Null unless the key is that of a deleted thing with a name.
Text last_name_of(Database& db, Remains& remains, Key key) {
  for (const Module& module : db.model().modules()) {
    for (const Naming* naming : module.namings) {
      if (naming->table.empty() || is_present(db, {naming->table, key})) continue;
      if (db.exists(
              remains(fmt::format("SELECT 1 FROM {} WHERE key = ?1 AND {}", naming->table, naming->where)),
              {key}))
        return name_through(db, *naming, key, 1, std::ref(remains));
    }
  }
  return std::nullopt;
}

// Those that wrote a row with the key or one that went with it, or a row that referred to either.
void add_trail(Database& db, Key thing, std::set<Key>& changes) {
  const auto add = [&](std::string_view sql, Arguments arguments) {
    for (const Key change : db.keys(sql, arguments)) changes.insert(change);
  };
  for (const Key piece : deleted_with(db, thing)) {
    add("SELECT change FROM row_mention WHERE row_key = ?1", {piece});
    for (const std::string& table : Tables::names())
      add("SELECT change FROM row_history WHERE table_name = ?1 AND row_key = ?2", {table, piece});
  }
}

}  // namespace

std::vector<Key> deleted_things_called(Database& db, std::string_view kind, std::string_view name) {
  const Naming* naming = naming_of(db, kind);
  if (naming == nullptr || naming->table.empty()) return {};
  const std::map<std::string, std::vector<Key>> found = deleted_rows_called(db, *naming, name);
  if (found.empty()) return {};
  if (found.size() > 1) {
    std::vector<std::string> names;
    for (const auto& [full, keys] : found) {
      if (names.size() < kMaxNamesOffered) names.push_back(quote_name(full));
    }
    if (found.size() > names.size())
      names.push_back(fmt::format("one of {} more", found.size() - names.size()));
    throw Error(
        ErrorCode::name,
        fmt::format("{} names {}", quote(name), counted(found.size(), fmt::format("deleted {}", kind))),
        "write " + alternatives(names));
  }
  return found.begin()->second;
}

std::vector<Key> deleted_with(Database& db, Key thing) {
  return db.keys(
      "SELECT ?1 UNION SELECT row_key FROM row_history WHERE deleted_with = ?1 AND deleted_with != row_key",
      {thing});
}

std::vector<Key> changes_of_deleted(Database& db, const std::vector<Key>& things) {
  std::set<Key> changes;
  for (const Key thing : things) add_trail(db, thing, changes);
  return {changes.begin(), changes.end()};
}

std::string describe_even_if_deleted(Database& db, RowRef row) {
  if (is_present(db, row)) return describe_row(db, row);
  Remains remains(db);
  const auto name_of = [&](Key key) {
    const Text name = last_name_of(db, remains, key);
    const bool has_own_id = key == row.key && Tables(db).get(row.table).find_column("id");
    return name || !has_own_id
               ? name
               : db.text(remains(fmt::format("SELECT id FROM {} WHERE key = ?1", row.table)), {key});
  };
  try {
    return describe_through(db, row, std::ref(remains), name_of);
  } catch (const std::bad_optional_access&) {
    // Its description rests on another row that has gone, and that has no name.
  } catch (const Error& error) {
    if (error.code() != ErrorCode::internal) throw;
  }
  return "a deleted " + replace_all(row.table, "_", " ");
}

}  // namespace stepstore
