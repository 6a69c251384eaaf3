#include "store/db/bulk_insert.hpp"

#include <sqlite3.h>

#include "store/base/fail.hpp"
#include "store/db/cache_size.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kFewestRows = 2'000;
constexpr std::size_t kMaxOldRowsPerNew = 3;

// The pragma of this name does nothing inside a transaction.
void check_foreign_keys_at_once(Database& db, bool on) {
  sqlite3_db_config(db.handle(), SQLITE_DBCONFIG_ENABLE_FKEY, on ? 1 : 0, nullptr);
}

// SQLite sorts in as much memory again as its cache may have, and is no faster for it. It is for a second
// thread.
void create_index(Database& db, const std::string& definition) {
  const CacheSize small(db, 16);
  db.run_script("PRAGMA threads = 2; " + definition);
}

}  // namespace

BulkInsert::BulkInsert(Database& db, std::string_view table, std::string_view index, std::size_t rows_to_come)
    : db_(db), table_(table) {
  if (rows_to_come < kFewestRows || db.exists(fmt::format("SELECT 1 FROM {} LIMIT 1 OFFSET ?1", table),
                                              {rows_to_come * kMaxOldRowsPerNew})) {
    return;
  }
  index_definition_ = db.text("SELECT sql FROM sqlite_schema WHERE name = ?1", {index});
  if (!index_definition_) return;
  db.run_script(fmt::format("DROP INDEX {}", index));
  check_foreign_keys_at_once(db, false);
}

BulkInsert::~BulkInsert() {
  if (index_definition_) check_foreign_keys_at_once(db_, true);
}

void BulkInsert::finish() {
  if (!index_definition_) return;
  create_index(db_, *index_definition_);
  index_definition_.reset();
  check_foreign_keys_at_once(db_, true);
  for (Rows keys = db_.query(R"(SELECT "from", "table" FROM pragma_foreign_key_list(?1))", {table_});
       keys.next();) {
    const auto dangling =
        db_.integer(fmt::format("SELECT target FROM (SELECT DISTINCT {} AS target FROM {}) WHERE target NOT "
                                "IN (SELECT rowid FROM {})",
                                keys.text(0), table_, keys.text(1)));
    if (dangling)
      fail(ErrorCode::internal, "{} refers to row {} of {}, which is missing", table_, *dangling,
           keys.text(1));
  }
}

}  // namespace stepstore
