#include <sqlite3.h>

#include <algorithm>
#include <map>
#include <new>
#include <optional>
#include <set>
#include <string>

#include "query/sql/edits.hpp"
#include "store/base/fail.hpp"
#include "store/core/module.hpp"
#include "store/core/things.hpp"
#include "store/db/functions.hpp"
#include "store/merge/deleted.hpp"

namespace stepstore {
namespace {

// The first three are also the ways to search, the quickest first.
enum EditColumn : int {
  kEditKey,
  kEditChange,
  kEditSubject,
  kEditThing,
  kEditField,
  kEditBefore,
  kEditAfter
};
constexpr int kAllEdits = kEditThing;

// An edit's key is the number of its change, and then its place in that change.
constexpr int kPlaceBits = 32;
Key change_of(Key edit) { return edit >> kPlaceBits; }
std::size_t place_of(Key edit) { return static_cast<std::size_t>(edit & ((Key{1} << kPlaceBits) - 1)); }

// A thing whose edits are asked for. They are those of its pieces, and of the rows that refer to one, as a
// stay does to its unit.
class Subject {
 public:
  Subject(Database& db, Tables& tables, Key thing) {
    std::vector<RowRef> rows = rows_with_key(db, thing);
    const std::vector<Key> changes = rows.empty()
                                         ? changes_of_deleted(db, {thing})
                                         : db.keys("SELECT value FROM json_each(changes_of(?1))", {thing});
    changes_.insert(changes.begin(), changes.end());
    for (const Module& module : db.model().modules()) {
      for (const Related& related : module.related) {
        for (const Key key : db.keys(related.sql, {thing})) {
          related_.insert(key);
          if (related.with_pieces) rows.push_back({related.table, key});
        }
      }
    }
    for (const RowRef& piece : pieces_of(db, tables, std::move(rows))) pieces_.insert(piece.key);
    for (const Key piece : deleted_with(db, thing)) pieces_.insert(piece);
  }

  [[nodiscard]] const std::set<Key>& changes() const { return changes_; }

  [[nodiscard]] bool is_in(const Operation& operation) const {
    const auto is_piece = [&](const Target& target) { return pieces_.contains(target.row.key); };
    const auto refers = [&](const Cells& cells) {
      return !cells.empty() && std::ranges::any_of(operation.table->targets(operation.key, cells), is_piece);
    };
    return pieces_.contains(operation.key) || related_.contains(operation.key) || refers(operation.before) ||
           refers(operation.after);
  }

 private:
  std::set<Key> changes_;
  std::set<Key> pieces_;
  std::set<Key> related_;
};

// Kept for one statement, since to describe a deleted thing is to read its history.
using Descriptions = std::map<RowRef, std::string>;

struct EditSource {
  Database& db;
  const Vocabulary& vocabulary;
};

class EditTable : public sqlite3_vtab {
 public:
  explicit EditTable(const EditSource& source)
      : sqlite3_vtab{}, db_(source.db), vocabulary_(source.vocabulary), tables_(db_) {}

  std::vector<Key> search(int way, Key wanted) {
    if (way == kEditKey)
      return place_of(wanted) < edits(change_of(wanted)).size() ? std::vector{wanted} : std::vector<Key>();
    const std::optional<Subject> subject =
        way == kEditSubject ? std::optional<Subject>(std::in_place, db_, tables_, wanted) : std::nullopt;
    std::vector<Key> found;
    for (const Key change : subject              ? subject->changes()
                            : way == kEditChange ? std::set{wanted}
                                                 : editors()) {
      if (way != kEditChange && !editors().contains(change)) continue;
      for (Key key = change << kPlaceBits; const Edit& edit : edits(change)) {
        if (!subject || subject->is_in(edit.operation)) found.push_back(key);
        ++key;
      }
    }
    return found;
  }

  Cell cell(Key key, int column, Descriptions& things) {
    const Edit& edit = edits(change_of(key)).at(place_of(key));
    if (column == kEditThing) {
      const RowRef thing = thing_of(edit);
      if (!things.contains(thing)) things[thing] = describe_even_if_deleted(db_, thing);
      return things[thing];
    }
    if (column == kEditField) return field_of(db_, vocabulary_, edit);
    return value_of(db_, tables_, edit, column == kEditBefore ? edit.operation.before : edit.operation.after);
  }

  // No exception may cross SQLite.
  template <typename Work>
  int guard(Work work) noexcept {
    try {
      work();
      return SQLITE_OK;
    } catch (...) {
      db_.hold_current_exception();
      return SQLITE_ERROR;
    }
  }

 private:
  // What is kept goes by ids, since a number comes round again after a rollback.
  const std::vector<Edit>& edits(Key change) {
    const Text id =
        db_.text("SELECT id FROM change WHERE number = ?1 AND number NOT IN superseded_change", {change});
    if (id != id_) edits_ = id ? edits_in(tables_, db_, change) : std::vector<Edit>();
    id_ = id;
    return edits_;
  }

  const std::set<Key>& editors() {
    std::vector<std::string> heads =
        db_.texts("SELECT id FROM change_head CROSS JOIN change ON number = change");
    if (heads != heads_) editors_ = editing_changes(db_);
    heads_ = std::move(heads);
    return editors_;
  }

  Database& db_;
  const Vocabulary& vocabulary_;
  Tables tables_;
  Text id_;  // of the change that `edits_` are of
  std::vector<Edit> edits_;
  std::vector<std::string> heads_;  // of the store when `editors_` were found
  std::set<Key> editors_;
};

struct EditCursor : sqlite3_vtab_cursor {
  std::vector<Key> keys;
  std::size_t at = 0;
  Key wanted = 0;
  Descriptions things;

  static EditCursor& of(sqlite3_vtab_cursor* cursor) { return *static_cast<EditCursor*>(cursor); }
  [[nodiscard]] EditTable& table() const { return *static_cast<EditTable*>(pVtab); }
};

int connect_edits(sqlite3* handle, void* source, int /*count*/, const char* const* /*words*/,
                  sqlite3_vtab** table, char** /*error*/) {
  const int result = sqlite3_declare_vtab(
      handle,
      R"(CREATE TABLE edit (key INTEGER, change INTEGER, subject INTEGER HIDDEN, thing TEXT, field TEXT, "before" TEXT, "after" TEXT))");
  if (result != SQLITE_OK) return result;
  *table = new (std::nothrow) EditTable(*static_cast<EditSource*>(source));
  return *table != nullptr ? SQLITE_OK : SQLITE_NOMEM;
}

// A subject cannot be tested afterwards, so a search for one comes before any other.
int plan_edits(sqlite3_vtab* /*table*/, sqlite3_index_info* plan) {
  constexpr double kCostOfAll = 1e9;
  plan->idxNum = kAllEdits;
  plan->estimatedCost = kCostOfAll;
  for (const int way : {kEditSubject, kEditKey, kEditChange}) {
    for (int i = 0; i < plan->nConstraint; ++i) {
      const auto& constraint = plan->aConstraint[i];
      if (constraint.iColumn != way || constraint.op != SQLITE_INDEX_CONSTRAINT_EQ || constraint.usable == 0)
        continue;
      plan->aConstraintUsage[i].argvIndex = 1;
      plan->idxNum = way;
      plan->estimatedCost = way == kEditSubject ? 1 : 2;
      return SQLITE_OK;
    }
  }
  return SQLITE_OK;
}

sqlite3_module edit_module() {
  sqlite3_module module{};
  module.xConnect = connect_edits;
  module.xBestIndex = plan_edits;
  module.xDisconnect = [](sqlite3_vtab* table) {
    delete static_cast<EditTable*>(table);
    return SQLITE_OK;
  };
  module.xOpen = [](sqlite3_vtab*, sqlite3_vtab_cursor** cursor) {
    *cursor = new (std::nothrow) EditCursor{};
    return *cursor != nullptr ? SQLITE_OK : SQLITE_NOMEM;
  };
  module.xClose = [](sqlite3_vtab_cursor* cursor) {
    delete &EditCursor::of(cursor);
    return SQLITE_OK;
  };
  module.xFilter = [](sqlite3_vtab_cursor* base, int way, const char*, int count, sqlite3_value** values) {
    EditCursor& cursor = EditCursor::of(base);
    cursor.at = 0;
    cursor.wanted = count > 0 ? sqlite3_value_int64(values[0]) : 0;
    return cursor.table().guard([&] { cursor.keys = cursor.table().search(way, cursor.wanted); });
  };
  module.xNext = [](sqlite3_vtab_cursor* cursor) {
    ++EditCursor::of(cursor).at;
    return SQLITE_OK;
  };
  module.xEof = [](sqlite3_vtab_cursor* cursor) {
    return EditCursor::of(cursor).at < EditCursor::of(cursor).keys.size() ? 0 : 1;
  };
  module.xRowid = [](sqlite3_vtab_cursor* cursor, sqlite3_int64* key) {
    *key = EditCursor::of(cursor).keys[EditCursor::of(cursor).at];
    return SQLITE_OK;
  };
  module.xColumn = [](sqlite3_vtab_cursor* base, sqlite3_context* context, int column) {
    EditCursor& cursor = EditCursor::of(base);
    const Key key = cursor.keys[cursor.at];
    if (column > kEditSubject)
      return cursor.table().guard(
          [&] { set_result(context, cursor.table().cell(key, column, cursor.things)); });
    sqlite3_result_int64(context, column == kEditKey      ? key
                                  : column == kEditChange ? change_of(key)
                                                          : cursor.wanted);
    return SQLITE_OK;
  };
  return module;
}

}  // namespace

void define_edit_table(Database& db, const Vocabulary& vocabulary) {
  static const sqlite3_module module = edit_module();
  // SQLite destroys the source, even if it fails.
  const auto destroy = [](void* source) { delete static_cast<EditSource*>(source); };
  if (sqlite3_create_module_v2(db.handle(), "edit", &module, new EditSource{db, vocabulary}, destroy) !=
      SQLITE_OK)
    fail(ErrorCode::internal, "cannot define the table edit");
}

}  // namespace stepstore
