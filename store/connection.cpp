#include "store/connection.hpp"

#include <sqlite3.h>

#include "store/base/fail.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"
#include "store/db/format.hpp"
#include "store/db/functions.hpp"
#include "store/db/migration.hpp"
#include "store/merge/audit.hpp"
#include "store/modules.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxSummaryBytes = 500;

std::string abridged(std::string text) {
  if (text.size() <= kMaxSummaryBytes) return text;
  text.resize(kMaxSummaryBytes);
  while (!is_utf8(text)) text.pop_back();
  return text + "...";
}

Text unless_empty(const std::string& text) { return text.empty() ? Text() : text; }

// Whether the open file is no longer the one at its path.
bool has_moved(const Database& db) {
  int moved = 0;
  sqlite3_file_control(db.handle(), "main", SQLITE_FCNTL_HAS_MOVED, &moved);
  return moved != 0;
}

// False if the process that made the file removed it again while this one waited for the lock.
bool begin_on_empty_file(Database& db) {
  try {
    db.run("BEGIN IMMEDIATE");
  } catch (const Error&) {
    if (!has_moved(db)) throw;
    return false;
  }
  if (has_moved(db)) db.run("ROLLBACK");
  return db.in_transaction();
}

// Under the writer's lock, since another process may be making a store of the same empty file.
void remove_if_empty(const Database& db) noexcept {
  sqlite3_file* file = nullptr;
  sqlite3_file_control(db.handle(), "main", SQLITE_FCNTL_FILE_POINTER, static_cast<void*>(&file));
  const sqlite3_io_methods& methods = *file->pMethods;
  sqlite3_int64 size = 0;
  if (methods.xLock(file, SQLITE_LOCK_SHARED) == SQLITE_OK &&
      methods.xLock(file, SQLITE_LOCK_RESERVED) == SQLITE_OK && methods.xFileSize(file, &size) == SQLITE_OK &&
      size == 0 && !has_moved(db)) {
    platform::remove_if_empty(db.path());
  }
  methods.xUnlock(file, SQLITE_LOCK_NONE);
}

Error with_group_lost(const Error& error) {
  return {error.code(), error.what(), "everything since begin has been rolled back", error.span()};
}

}  // namespace

Connection::Connection(std::string path, ConnectionOptions options, Monitor& monitor)
    : path_(std::move(path)), options_(std::move(options)), monitor_(monitor) {
  if (path_.empty() || path_.find('\0') != std::string::npos)
    fail(ErrorCode::invalid, "a store needs a file name");
  exists();
}

Connection::~Connection() {
  if (grouped_) abandon_transaction();
}

std::unique_ptr<Database> Connection::open_database(const OpenOptions& options) const {
  auto db = std::make_unique<Database>(path_, options);
  define_store_functions(*db);
  define_changes_of(*db);
  store_model().attach(*db, monitor_);
  if (options_.on_open) options_.on_open(*db);
  return db;
}

void Connection::open(OpenOptions::Mode mode) { db_ = open_database({mode, options_.wait}); }

bool Connection::exists() {
  // An empty file is removed again when the change that made it fails, here or in another process.
  if (db_ && !has_schema_ && !db_->in_transaction() && has_moved(*db_)) db_.reset();
  if (!db_ && file_exists(path_))
    open(options_.read_only ? OpenOptions::Mode::read : OpenOptions::Mode::write);
  // Another process may upgrade an older store at any time.
  if (db_ && (!has_schema_ || opened_outdated_)) {
    has_schema_ = holds_store(*db_);
    opened_outdated_ = layout_schema(*db_) != "main";
  }
  return has_schema_;
}

Database& Connection::db() {
  if (!exists())
    throw Error(ErrorCode::io, "there is no store at " + quote(path_), "the first change creates one");
  return *db_;
}

void Connection::start_transaction() {
  if (options_.read_only) fail(ErrorCode::denied, "{} is open read-only", quote(path_));
  making_file_ = !exists() && !db_;
  if (making_file_) open(OpenOptions::Mode::create);
  try {
    if (has_schema_) db_->run("BEGIN IMMEDIATE");
    if (!has_schema_ && !begin_on_empty_file(*db_)) return start_transaction();
    making_schema_ = !exists();
    if (making_schema_) create_schema(*db_);
    if (!making_schema_ && opened_outdated_) upgrade();
    has_schema_ = true;
    locked_.emplace(path_);
    if (!writer_) writer_ = std::make_unique<Writer>(*db_, monitor_);
  } catch (...) {
    abandon_transaction();
    throw;
  }
}

void Connection::upgrade() {
  const int format = format_of(*db_);
  if (format == kFormatVersion) return;
  upgrade_ = {format, last_change()};
  upgrade_format(*db_);
}

Key Connection::last_change() { return db_->integer("SELECT max(number) FROM change").value_or(0); }

// False if there is nothing to commit. After a failure, a group's change is unsealed again.
bool Connection::seal_and_commit(ClockWatch& clock) {
  std::optional<Writer::Savepoint> unsealed;
  if (grouped_) unsealed.emplace(*writer_);
  if (PendingChange& change = writer_->change(); !change.empty()) {
    const Key number = change.number();
    change.seal({printable(file_name(path_)), now(), unless_empty(options_.author),
                 unless_empty(join(reasons_, "; ")), unless_empty(summary_)});
    clock.see_made(number);
  }
  if (making_schema_ && summary_.empty() && !db_->exists("SELECT 1 FROM change")) return false;
  if (upgrade_ && upgrade_->last_change == last_change()) return false;
  db_->run("COMMIT");
  if (unsealed) unsealed->dismiss();
  return true;
}

void Connection::finish_transaction() {
  ClockWatch clock(*db_);
  try {
    if (!seal_and_commit(clock)) return abandon_transaction();
  } catch (const Error& error) {
    // A group may hold much work, and its commit can be tried again once the reader has gone.
    const bool waited_in_vain = error.code() == ErrorCode::busy || error.code() == ErrorCode::cancelled;
    if (!grouped_ || !waited_in_vain || !db_->in_transaction()) abandon_transaction();
    throw;
  } catch (...) {
    abandon_transaction();
    throw;
  }
  locked_.reset();
  grouped_ = making_schema_ = making_file_ = false;
  summary_.clear();
  reasons_.clear();
  if (const std::optional<Upgrade> done = std::exchange(upgrade_, std::nullopt)) {
    monitor_.notice(fmt::format("upgraded {} from format {} to format {}, which earlier releases cannot open",
                                quote(path_), done->from_format, kFormatVersion));
  }
  clock.report(monitor_);
}

void Connection::abandon_transaction() noexcept {
  upgrade_.reset();
  locked_.reset();
  if (db_ && db_->in_transaction()) sqlite3_exec(db_->handle(), "ROLLBACK", nullptr, nullptr, nullptr);
  writer_.reset();
  if (making_schema_) has_schema_ = false;
  if (db_ && making_file_) {
    if (platform::kRemovesOpenFiles) remove_if_empty(*db_);
    db_.reset();
    if (!platform::kRemovesOpenFiles) platform::remove_if_empty(path_);
  }
  grouped_ = making_schema_ = making_file_ = false;
  summary_.clear();
  reasons_.clear();
}

void Connection::note(std::string_view summary, const Text& reason) {
  if (!summary.empty() && summary_.size() <= kMaxSummaryBytes) {
    summary_ = abridged(summary_.empty() ? std::string(summary) : fmt::format("{}; {}", summary_, summary));
  }
  if (reason && std::ranges::count(reasons_, *reason) == 0) reasons_.push_back(*reason);
}

void Connection::write(std::string_view summary, const Text& reason,
                       const std::function<void(Writer&)>& work) {
  const bool alone = !grouped_;
  if (alone) start_transaction();
  require_transaction();
  try {
    // A statement alone needs no savepoint, and a large one is faster without.
    std::optional<Writer::Savepoint> savepoint;
    if (!alone) savepoint.emplace(*writer_);
    work(*writer_);
    writer_->settle();
    writer_->enforcer().enforce(OnBreach::refuse);
    if (savepoint) savepoint->release();
  } catch (const Error& error) {
    writer_->forget();
    if (!alone && db_->in_transaction()) throw;
    abandon_transaction();
    if (alone) throw;
    throw with_group_lost(error);
  } catch (...) {
    abandon_transaction();
    throw;
  }
  note(summary, reason);
  if (alone) finish_transaction();
}

void Connection::require_group() const {
  if (!grouped_) fail(ErrorCode::invalid, "there has been no begin");
}

// SQLite ends a transaction by itself on some failures, even of a question.
void Connection::require_transaction() {
  if (db_->in_transaction()) return;
  abandon_transaction();
  fail(ErrorCode::io, "an earlier failure rolled back everything since begin");
}

void Connection::begin(const Text& reason) {
  if (grouped_) throw Error(ErrorCode::invalid, "a group is open already", "commit or rollback first");
  start_transaction();
  grouped_ = true;
  note("", reason);
}

void Connection::commit(const Text& reason) {
  require_group();
  require_transaction();
  note("", reason);
  try {
    finish_transaction();
  } catch (const Error& error) {
    if (!grouped_) throw with_group_lost(error);
    throw Error(error.code(), error.what(), "the group is still open: commit again, or rollback",
                error.span());
  }
}

void Connection::rollback() {
  require_group();
  abandon_transaction();
}

}  // namespace stepstore
