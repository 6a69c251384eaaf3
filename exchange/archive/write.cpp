#include <sqlite3.h>

#include <memory>

#include "exchange/archive/archive.hpp"
#include "exchange/archive/bag.hpp"
#include "exchange/archive/layout.hpp"
#include "exchange/archive/schemas.hpp"
#include "exchange/step/export.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/damage.hpp"
#include "store/db/build_info.hpp"
#include "store/db/format.hpp"
#include "store/journal/text.hpp"
#include "store/model/documents/documents.hpp"
#include "store/model/sources/sources.hpp"

namespace stepstore::archive {
namespace {

constexpr int kPagesBetweenReports = 1024;

void require_room(const Database& db, const std::string& directory, Overwrite overwrite) {
  const std::string name = file_name(directory);
  if (name.empty() || name == "." || name == "..")
    fail(ErrorCode::invalid, "an archive needs a directory with a name of its own, and {} is none",
         quote(directory));
  if (!file_exists(directory) || is_empty_directory(directory)) return;
  if (!is_real_directory(directory) || !is_bag(directory))
    fail(ErrorCode::io, "{} exists already, and is no bag, so it is never replaced", quote(directory));
  if (lies_within(db.path(), directory))
    fail(ErrorCode::invalid, "{} holds this store, so it cannot be replaced", quote(directory));
  if (overwrite == Overwrite::no)
    throw Error(ErrorCode::io, quote(directory) + " exists already",
                "end the statement with overwrite to replace it");
}

// Through SQLite: to open and close the file behind its back would drop its locks.
void copy_store(Database& db, const std::string& path, Monitor& monitor) {
  const Database copy(path, {OpenOptions::Mode::create});
  const std::unique_ptr<sqlite3_backup, decltype(&sqlite3_backup_finish)> backup(
      sqlite3_backup_init(copy.handle(), "main", db.handle(), "main"), &sqlite3_backup_finish);
  int result = backup ? SQLITE_OK : sqlite3_errcode(copy.handle());
  while (result == SQLITE_OK) {
    result = sqlite3_backup_step(backup.get(), kPagesBetweenReports);
    const int pages = sqlite3_backup_pagecount(backup.get());
    monitor.progress("copying the store", pages - sqlite3_backup_remaining(backup.get()), pages);
  }
  if (result != SQLITE_DONE)
    fail(ErrorCode::io, "cannot copy {}: {}", quote(db.path()), sqlite3_errstr(result));
}

// All that the bag says of the store is of the current format.
void upgrade_copy(const std::string& path) {
  Database copy(path, {OpenOptions::Mode::write});
  copy.run("BEGIN IMMEDIATE");
  upgrade_format(copy);
  copy.run("COMMIT");
}

void write_payload(Database& db, const WorkDirectory& bag, Monitor& monitor) {
  // Its first question takes the lock under which all the files are written.
  bag.write(kDescriptionFile, describe_archive(db));
  bag.write(kSchemaFile, kSchemaSql);
  copy_store(db, bag.prepare(kStoreFile), monitor);
  if (format_of(db) < kFormatVersion) upgrade_copy(bag.prepare(kStoreFile));
  part21::export_file(db, part21::Model::mim, bag.prepare(kExchangeFile), Overwrite::no, monitor);
  for (const ArchivedFile& source : archived_sources(db))
    export_source(db, source.key, bag.prepare(source.path), Overwrite::no, monitor);
  for (const ArchivedFile& document : archived_documents(db))
    export_document(db, document.key, bag.prepare(document.path), Overwrite::no, monitor);

  OutputFile journal(bag.prepare(kJournalFile), Overwrite::no);
  write_journal_text(db, monitor, [&](std::string_view text) { journal.write(text); });
  journal.commit();
}

}  // namespace

std::string write_archive(Database& db, const std::string& directory, const std::vector<std::string>& schemas,
                          Overwrite overwrite, Monitor& monitor) {
  const std::string target = without_trailing_slashes(directory);
  require_room(db, target, overwrite);
  const Snapshot snapshot(db);
  require_undamaged(db, "archive", monitor);
  WorkDirectory bag(target);
  QuietMonitor quiet(monitor);
  write_payload(db, bag, quiet);
  keep_schemas(bag, schemas, quiet);
  const Inventory payload = seal_bag(
      bag,
      fmt::format("External-Description: ISO 10303 product data; see {}\nBag-Software-Agent: stepstore {}\n",
                  kDescriptionFile, kVersion),
      monitor);
  require_room(db, target, overwrite);
  const std::int64_t changes = *db.integer("SELECT count(*) FROM change");
  const std::int64_t conflicts = *db.integer("SELECT count(*) FROM conflict");
  bag.publish(target, overwrite);
  return fmt::format("archived {} in {} to {}{}", counted(changes, "change"), counted(payload.size(), "file"),
                     quote(target),
                     conflicts == 0 ? "" : ", with " + counted(conflicts, "unresolved conflict"));
}

}  // namespace stepstore::archive
