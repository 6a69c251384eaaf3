#include "store/db/format.hpp"

#include "store/base/fail.hpp"
#include "store/base/platform/file_system.hpp"
#include "store/base/text.hpp"
#include "store/db/build_info.hpp"
#include "store/db/migration.hpp"

namespace stepstore {

bool holds_store(Database& db) {
  const Snapshot snapshot(db);
  if (db.integer("PRAGMA application_id") != kApplicationId) {
    // SQLite takes a file of one byte for an empty database, so its word is not enough.
    if (platform::status(db.path()).size == 0) return false;
    fail(ErrorCode::format, "{} is not a stepstore store", quote(db.path()));
  }
  const int format = format_of(db);
  if (format < kOldestFormatVersion || format > kFormatVersion) {
    fail(ErrorCode::format, "{} has format {}, which is {}; stepstore {} reads formats {} to {}",
         quote(db.path()), format, format > kFormatVersion ? "newer than this program" : "unknown", kVersion,
         kOldestFormatVersion, kFormatVersion);
  }
  if (format < kFormatVersion) {
    add_stand_ins(db);
  } else {
    drop_stand_ins(db);
  }
  return true;
}

int format_of(Database& db) { return static_cast<int>(db.integer("PRAGMA main.user_version").value_or(0)); }

void create_schema(Database& db) {
  db.run_script(std::string(kSchemaSql));
  db.run_script(
      fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", kApplicationId, kFormatVersion));
}

void upgrade_format(Database& db) {
  migrate_schema(db);
  db.run_script(fmt::format("PRAGMA main.user_version = {}", kFormatVersion));
}

}  // namespace stepstore
