#include "store/db/second_core.hpp"

#include <sqlite3.h>

#include <atomic>
#include <chrono>
#include <future>
#include <system_error>
#include <utility>

#include "store/base/fail.hpp"

namespace stepstore {
namespace {

constexpr std::int64_t kMinPagesForTwoThreads = 500;
constexpr std::chrono::milliseconds kTimeBetweenChecks{20};
constexpr int kSortingThreads = 2;
constexpr int kMebibytesInRun = 12;

bool is_still_at_its_path(const Database& db) {
  int moved = 0;
  sqlite3_file_control(db.handle(), "main", SQLITE_FCNTL_HAS_MOVED, &moved);
  return moved == 0;
}

// An overlay holds pages that the file does not.
bool reads_its_file_directly(const Database& db) {
  sqlite3_vfs* vfs = nullptr;
  sqlite3_file_control(db.handle(), "main", SQLITE_FCNTL_VFS_POINTER, static_cast<void*>(&vfs));
  return vfs == sqlite3_vfs_find(nullptr);
}

}  // namespace

std::unique_ptr<Database> open_second_reader(Database& db, std::function<void()> check,
                                             const std::function<bool(Database&)>& prepare) {
  try {
    if (sqlite3_txn_state(db.handle(), "main") != SQLITE_TXN_READ || !reads_its_file_directly(db) ||
        db.integer("PRAGMA main.page_count") < kMinPagesForTwoThreads ||
        db.text("PRAGMA main.journal_mode") == "wal") {
      return nullptr;
    }
    auto reader = std::make_unique<Database>(db.path(), OpenOptions{.wait = {}, .check = std::move(check)});
    if ((prepare && !prepare(*reader)) || !is_still_at_its_path(db)) return nullptr;
    reader->run("BEGIN");
    reader->exists("SELECT 1 FROM change");  // takes its lock
    return reader;
  } catch (const Error& error) {
    if (error.code() == ErrorCode::cancelled) throw;
    return nullptr;
  }
}

void scan_aside(Database& db, const std::function<void(Database&)>& scan,
                const std::function<void()>& meanwhile) {
  std::atomic<bool> stopped = false;
  const std::unique_ptr<Database> reader = open_second_reader(db, [&] {
    if (stopped) fail(ErrorCode::cancelled, "the scan was stopped");
  });
  std::future<void> scanned;
  try {
    if (reader) {
      reader->run_script("PRAGMA cache_size = 100");  // a scan reads each page once
      scanned = std::async(std::launch::async, [&] { scan(*reader); });
    }
  } catch (const std::system_error&) {
    // There is no thread to be had.
  }
  if (!scanned.valid()) {
    meanwhile();
    return scan(db);
  }
  try {
    meanwhile();
    const std::function<void()> check = db.options_for_peer().check;
    while (scanned.wait_for(kTimeBetweenChecks) != std::future_status::ready) {
      if (check) check();
    }
  } catch (...) {
    stopped = true;
    scanned.wait();
    throw;
  }
  scanned.get();
}

ParallelSorting::ParallelSorting(Database& db)
    : db_(db),
      cache_(db, kMebibytesInRun),
      threads_(sqlite3_limit(db.handle(), SQLITE_LIMIT_WORKER_THREADS, kSortingThreads)) {}

ParallelSorting::~ParallelSorting() { sqlite3_limit(db_.handle(), SQLITE_LIMIT_WORKER_THREADS, threads_); }

}  // namespace stepstore
