#include "store/parallel_checks.hpp"

#include <sqlite3.h>

#include <chrono>
#include <system_error>
#include <utility>

#include "store/base/fail.hpp"
#include "store/core/module.hpp"
#include "store/db/format.hpp"
#include "store/db/functions.hpp"

namespace stepstore {
namespace {

constexpr std::int64_t kMinPagesForTwoThreads = 500;
constexpr std::chrono::milliseconds kTimeBetweenReports{50};

bool is_still_at_its_path(const Database& db) {
  int moved = 0;
  sqlite3_file_control(db.handle(), "main", SQLITE_FCNTL_HAS_MOVED, &moved);
  return moved == 0;
}

}  // namespace

ParallelChecks::ParallelChecks(Database& db, Monitor& monitor, std::vector<DamageCheck> checks)
    : db_(db),
      monitor_(monitor),
      checks_(std::move(checks)),
      findings_(checks_.size()),
      second_reader_(open_second_reader()) {
  try {
    if (second_reader_)
      second_thread_ = std::async(std::launch::async, [this] { work(*second_reader_, stopper_); });
  } catch (const std::system_error&) {
    second_reader_.reset();
  }
}

ParallelChecks::~ParallelChecks() {
  stopper_.stopped = true;
  if (second_thread_.valid()) second_thread_.wait();
}

void ParallelChecks::Stopper::progress(std::string_view /*task*/, std::uint64_t /*done*/,
                                       std::uint64_t /*total*/) {
  if (stopped) fail(ErrorCode::cancelled, "the check was stopped");
}

// Null if anything is in the way, since one thread can do it all.
std::unique_ptr<Database> ParallelChecks::open_second_reader() {
  try {
    if (sqlite3_threadsafe() == 0 || db_.integer("PRAGMA main.page_count") < kMinPagesForTwoThreads ||
        sqlite3_txn_state(db_.handle(), "main") != SQLITE_TXN_READ) {
      return nullptr;
    }
    auto reader = std::make_unique<Database>(
        db_.path(), OpenOptions{.wait = {}, .check = [this] { stopper_.progress("", 0, 0); }});
    define_store_functions(*reader);
    db_.model().attach(*reader, stopper_);
    if (!holds_store(*reader) || !is_still_at_its_path(db_)) return nullptr;
    reader->run("BEGIN");
    reader->exists("SELECT 1 FROM change");  // takes its lock
    return reader;
  } catch (const Error& error) {
    if (error.code() == ErrorCode::cancelled) throw;
    return nullptr;
  }
}

void ParallelChecks::work(Database& db, Monitor& monitor) {
  for (std::size_t i = next_++; i < checks_.size(); i = next_++)
    run_despite_damage(checks_[i], db, monitor, findings_[i]);
}

Findings ParallelChecks::finish() {
  work(db_, monitor_);
  if (second_thread_.valid()) {
    while (second_thread_.wait_for(kTimeBetweenReports) != std::future_status::ready)
      monitor_.progress("looking for damage", 0, 0);
    second_thread_.get();
  }
  Findings all;
  for (const Findings& some : findings_) all.insert(all.end(), some.begin(), some.end());
  return all;
}

}  // namespace stepstore
