#include "store/db/sqlite_features.hpp"

#include <sqlite3.h>

#include <array>
#include <memory>
#include <new>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr int kOldestSqlite = 3'038'000;

// Each is tried, since a build of SQLite need not tell its options. A probe gives a row if all is well.
struct SqliteFeature {
  const char* name;
  const char* probe;
};

constexpr std::array<SqliteFeature, 5> kSqliteFeatures{{
    {"R*Tree", "SELECT 1 FROM pragma_module_list WHERE name = 'rtree'"},
    {"JSON functions", "SELECT json_array(1)"},
    {"mathematical functions", "SELECT sqrt(1)"},
    {"window functions", "SELECT row_number() OVER ()"},
    {"foreign keys", "PRAGMA foreign_keys"},
}};

bool gives_a_row(sqlite3* connection, const char* sql) {
  sqlite3_stmt* statement = nullptr;
  const bool gives = sqlite3_prepare_v2(connection, sql, -1, &statement, nullptr) == SQLITE_OK &&
                     sqlite3_step(statement) == SQLITE_ROW;
  sqlite3_finalize(statement);
  return gives;
}

}  // namespace

void require_sqlite_features(sqlite3* connection) {
  std::vector<std::string> lacking;
  if (sqlite3_libversion_number() < kOldestSqlite) lacking.emplace_back("version 3.38 or later");
  if (sqlite3_threadsafe() == 0) lacking.emplace_back("thread safety");
  for (const SqliteFeature& feature : kSqliteFeatures) {
    if (!gives_a_row(connection, feature.probe)) lacking.emplace_back(feature.name);
  }
  if (lacking.empty()) return;
  throw Error(
      ErrorCode::internal,
      fmt::format("SQLite {} lacks what a store needs: {}", sqlite3_libversion(), join(lacking, ", ")),
      "build stepstore with -DSTEPSTORE_SELF_CONTAINED=ON, which brings its own SQLite");
}

void require_sqlite_features() {
  [[maybe_unused]] static const bool passed = [] {
    sqlite3* opened = nullptr;
    const int result = sqlite3_open(":memory:", &opened);
    const std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection(opened, sqlite3_close);
    if (result != SQLITE_OK) throw std::bad_alloc();
    require_sqlite_features(connection.get());
    return true;
  }();
}

}  // namespace stepstore
