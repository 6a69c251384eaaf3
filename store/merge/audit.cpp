#include "store/merge/audit.hpp"

#include <sqlite3.h>

#include <set>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/module.hpp"
#include "store/core/things.hpp"

namespace stepstore {
namespace {

class Auditor {
 public:
  explicit Auditor(Database& db) : db_(db), tables_(db) {}

  Database& db() { return db_; }

  std::string changes_of(Key thing) {
    changes_.clear();
    std::vector<RowRef> rows = rows_with_key(db_, thing);
    for (const Module& module : db_.model().modules()) {
      for (const Related& related : module.related) {
        for (const Key key : db_.keys(related.sql, {thing})) {
          add_writers({related.table, key});
          if (related.with_pieces) rows.push_back({related.table, key});
        }
      }
    }
    for (const RowRef& piece : pieces_of(db_, tables_, std::move(rows))) {
      add_writers(piece);
      add_writers_of_referrers(piece);
    }
    std::vector<std::string> numbers;
    numbers.reserve(changes_.size());
    for (const Key change : changes_) numbers.push_back(std::to_string(change));
    return '[' + join(numbers, ",") + ']';
  }

 private:
  void add(std::string_view sql, Arguments arguments) {
    for (Rows rows = db_.query(sql, arguments); rows.next();) changes_.insert(rows.integer(0));
  }

  void add_insertions(std::string_view table, std::string_view column, Key key) {
    add(fmt::format("SELECT added_in FROM {} WHERE {} = ?1", quote(table), quote(column)), {key});
  }

  void add_writers(RowRef row) {
    add_insertions(row.table, "key", row.key);
    add("SELECT change FROM row_history WHERE table_name = ?1 AND row_key = ?2", {row.table, row.key});
  }

  void add_writers_of_referrers(RowRef row) {
    add("SELECT change FROM row_mention WHERE row_key = ?1", {row.key});
    for (const ForeignKey& reference : tables_.foreign_keys()) {
      if (reference.target == row.table) add_insertions(reference.table, reference.column, row.key);
    }
  }

  Database& db_;
  Tables tables_;

  std::set<Key> changes_;
};

void call(sqlite3_context* context, int /*count*/, sqlite3_value** values) noexcept {
  auto& auditor = *static_cast<Auditor*>(sqlite3_user_data(context));
  try {
    const std::string numbers = auditor.changes_of(sqlite3_value_int64(values[0]));
    sqlite3_result_text(context, numbers.c_str(), -1, SQLITE_TRANSIENT);  // NOLINT(performance-no-int-to-ptr)
  } catch (...) {
    auditor.db().hold_current_exception();
    sqlite3_result_error(context, "changes_of failed", -1);
  }
}

}  // namespace

void define_changes_of(Database& db) {
  // SQLite destroys the auditor, even if it fails.
  const auto destroy = [](void* auditor) { delete static_cast<Auditor*>(auditor); };
  if (sqlite3_create_function_v2(db.handle(), "changes_of", 1, SQLITE_UTF8 | SQLITE_DIRECTONLY,
                                 new Auditor(db), call, nullptr, nullptr, destroy) != SQLITE_OK) {
    fail(ErrorCode::internal, "cannot define the SQL function changes_of");
  }
}

}  // namespace stepstore
