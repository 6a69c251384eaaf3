#include "store/db/database.hpp"

#include <SQLiteCpp/Column.h>
#include <SQLiteCpp/Database.h>
#include <SQLiteCpp/Statement.h>
#include <sqlite3.h>

#include <array>
#include <thread>
#include <unordered_map>

#include "store/base/fail.hpp"
#include "store/base/overloaded.hpp"
#include "store/base/platform/file_system.hpp"
#include "store/base/text.hpp"
#include "store/db/sqlite_features.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxCachedStatements = 1000;
constexpr std::size_t kHashedBytes = 24;
constexpr int kInstructionsBetweenChecks = 20'000;

struct Failure {
  int sqlite_code;
  ErrorCode code;
  const char* reason;  // {0} is the path, and {1} SQLite's own words
  const char* hint = "";
};

constexpr std::array<Failure, 9> kFailures{{
    {SQLITE_NOTADB, ErrorCode::format, "{0} is not a stepstore store"},
    {SQLITE_CORRUPT, ErrorCode::format, "{0} is damaged: {1}",
     "to save what it holds, open a new store and run: recover \"FILE\""},
    {SQLITE_FULL, ErrorCode::io, "cannot write {0}: the disk is full"},
    {SQLITE_IOERR, ErrorCode::io, "cannot read or write {0}: {1}"},
    {SQLITE_CANTOPEN, ErrorCode::io, "cannot open {0}: {1}"},
    {SQLITE_READONLY, ErrorCode::denied, "cannot write {0}: it is read-only"},
    {SQLITE_TOOBIG, ErrorCode::limit, "a value is too large for {0}: {1}"},
    {SQLITE_MISMATCH, ErrorCode::invalid, "{1}"},  // from one of our SQL functions
    {SQLITE_CONSTRAINT, ErrorCode::rule, "the tables of {0} do not admit this: {1}"},
}};

[[noreturn]] void fail_sqlite(int sqlite_code, std::string_view words, const std::string& path) {
  if (sqlite_code == SQLITE_NOMEM) throw std::bad_alloc();
  for (const Failure& failure : kFailures) {
    if (failure.sqlite_code == sqlite_code)
      throw Error(failure.code, fmt::format(fmt::runtime(failure.reason), quote(path), words), failure.hint);
  }
  if (words == "integer overflow") fail(ErrorCode::invalid, "a sum of whole numbers is too large");
  fail(ErrorCode::internal, "SQLite: {}", words);
}

SQLite::Database connect(const std::string& path, const OpenOptions& options) {
  require_sqlite_features();
  // Even a reader opens for writing where it may, since only then can it roll back what a crash left behind.
  const int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX |
                    (options.mode == OpenOptions::Mode::create ? SQLITE_OPEN_CREATE : 0);
  try {
    return {platform::name_for_sqlite(path), flags, 0, options.vfs};
  } catch (const SQLite::Exception& error) {
    fail_sqlite(error.getErrorCode(), error.what(), path);
  }
}

void bind_cell(SQLite::Statement& statement, int index, const Cell& cell) {
  std::visit(Overloaded{
                 [&](std::monostate) { statement.bind(index); },
                 [&](const Blob& blob) {
                   statement.bind(index, blob.bytes.data(), static_cast<int>(blob.bytes.size()));
                 },
                 [&](const auto& value) { statement.bind(index, value); },
             },
             static_cast<const Cell::variant&>(cell));
}

// The cache is asked for every row that is written, and a few bytes tell nearly all statements apart.
struct TextHash {
  using is_transparent = void;
  std::size_t operator()(std::string_view sql) const {
    return std::hash<std::string_view>()(sql.substr(sql.size() / 4, kHashedBytes)) + sql.size();
  }
};

}  // namespace

struct Database::State {
  std::string path;
  SQLite::Database connection;
  std::chrono::milliseconds wait;
  std::unordered_map<std::string, std::shared_ptr<Rows::Shelf>, TextHash, std::equal_to<>> prepared;
  std::function<void()> check;
  bool writing = false;
  std::exception_ptr held;
  std::chrono::steady_clock::time_point waiting_since;
  bool stopped_waiting = false;
  const Model* model = nullptr;
  std::vector<DerivedIndex> derived_indexes;

  // For another process's lock. `check` may end the wait, and is asked again when the failure is raised.
  bool keep_waiting(int attempts) noexcept {
    const auto now = std::chrono::steady_clock::now();
    if (attempts == 0) waiting_since = now;
    try {
      if (check) check();
      stopped_waiting = std::chrono::floor<std::chrono::milliseconds>(now - waiting_since) >= wait;
    } catch (...) {
      stopped_waiting = true;
    }
    if (!stopped_waiting) std::this_thread::sleep_for(std::chrono::milliseconds(1 << std::min(attempts, 4)));
    return !stopped_waiting;
  }

  [[noreturn]] void fail_busy() const {
    if (check) check();
    throw Error(ErrorCode::busy,
                fmt::format("{} is in use by another process, and the wait of {} ms ran out", quote(path),
                            wait.count()),
                "a change must wait for every open group, and for every answer that is still being read");
  }
};

Database::Database(const std::string& path, const OpenOptions& options)
    : state_(new State{path, connect(path, options), options.wait}) {
  const auto on_busy = [](void* state, int attempts) {
    return static_cast<State*>(state)->keep_waiting(attempts) ? 1 : 0;
  };
  sqlite3_busy_handler(handle(), on_busy, state_.get());
  if (options.check) on_progress(options.check);
  sqlite3_db_config(handle(), SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr);
  sqlite3_db_config(handle(), SQLITE_DBCONFIG_DEFENSIVE, 1, nullptr);
  sqlite3_db_config(handle(), SQLITE_DBCONFIG_ENABLE_FKEY, 1, nullptr);
  sqlite3_db_config(handle(), SQLITE_DBCONFIG_DQS_DML, 0, nullptr);
  // Some builds of SQLite let this function take a pointer from SQL.
  sqlite3_db_config(handle(), SQLITE_DBCONFIG_ENABLE_FTS3_TOKENIZER, 0, nullptr);
  // The journal keeps what is deleted, so wiping freed pages would buy nothing.
  run_script("PRAGMA synchronous = EXTRA; PRAGMA secure_delete = OFF; PRAGMA cache_size = -65536");
  run_script("PRAGMA fullfsync = ON");  // on Apple's systems a plain sync stops at the drive's cache
  if (options.mode == OpenOptions::Mode::read) run_script("PRAGMA query_only = ON");
}

Database::~Database() = default;

const std::string& Database::path() const { return state_->path; }
sqlite3* Database::handle() const { return state_->connection.getHandle(); }
bool Database::in_transaction() const { return sqlite3_get_autocommit(handle()) == 0; }

OpenOptions Database::options_for_peer() const {
  return {OpenOptions::Mode::read, state_->wait, state_->check};
}

void Database::set_model(const Model& model, std::vector<DerivedIndex> indexes) {
  state_->model = &model;
  state_->derived_indexes = std::move(indexes);
}

const Model& Database::model() const {
  if (state_->model == nullptr) fail(ErrorCode::internal, "{} was opened without its modules", quote(path()));
  return *state_->model;
}

const std::vector<DerivedIndex>& Database::derived_indexes() const { return state_->derived_indexes; }

Rows Database::query(std::string_view sql, Arguments arguments) {
  auto found = state_->prepared.find(sql);
  if (found == state_->prepared.end()) {
    if (state_->prepared.size() >= kMaxCachedStatements) state_->prepared.clear();
    found = state_->prepared.emplace(sql, std::make_shared<Rows::Shelf>()).first;
  }
  const std::shared_ptr<Rows::Shelf> shelf = found->second;
  try {
    if (shelf->empty())
      shelf->push_back(std::make_unique<SQLite::Statement>(state_->connection, std::string(sql)));
    Rows rows(*this, shelf, std::move(shelf->back()));
    shelf->pop_back();
    const int wanted = rows.statement_->getBindParameterCount();
    for (int i = 0; i < wanted; ++i)
      bind_cell(*rows.statement_, i + 1, i < std::ssize(arguments) ? arguments[i] : Cell());
    return rows;
  } catch (const SQLite::Exception& error) {
    if (state_->held || error.getErrorCode() == SQLITE_BUSY) raise();
    fail_sqlite(error.getErrorCode(), error.what(), path());
  }
}

std::optional<std::int64_t> Database::integer(std::string_view sql, Arguments arguments) {
  Rows rows = query(sql, arguments);
  return rows.next() ? rows.optional_integer(0) : std::nullopt;
}

Text Database::text(std::string_view sql, Arguments arguments) {
  Rows rows = query(sql, arguments);
  return rows.next() ? rows.optional_text(0) : std::nullopt;
}

bool Database::exists(std::string_view sql, Arguments arguments) { return query(sql, arguments).next(); }

std::vector<Key> Database::keys(std::string_view sql, Arguments arguments) {
  std::vector<Key> keys;
  for (Rows rows = query(sql, arguments); rows.next();) keys.push_back(rows.integer(0));
  return keys;
}

std::vector<std::string> Database::texts(std::string_view sql, Arguments arguments) {
  std::vector<std::string> texts;
  for (Rows rows = query(sql, arguments); rows.next();) texts.push_back(rows.text(0));
  return texts;
}

int Database::run(std::string_view sql, Arguments arguments) {
  struct Writing {
    bool& flag;
    ~Writing() { flag = false; }
  } const writing{state_->writing = true};
  state_->stopped_waiting = false;
  query(sql, arguments).next();
  // When a reader keeps it from emptying a full cache, SQLite goes on, and would wait again for every row.
  if (state_->stopped_waiting) state_->fail_busy();
  return sqlite3_changes(handle());
}

void Database::run_script(const std::string& sql) {
  state_->writing = true;
  const int result = state_->connection.tryExec(sql);
  state_->writing = false;
  if (result != SQLITE_OK) raise();
}

void Database::on_progress(std::function<void()> check) {
  state_->check = std::move(check);
  const auto handler = [](void* self) noexcept {
    auto& db = *static_cast<Database*>(self);
    try {
      if (!db.state_->writing) db.state_->check();
      return 0;
    } catch (...) {
      db.hold_current_exception();
      return 1;
    }
  };
  sqlite3_progress_handler(handle(), kInstructionsBetweenChecks, handler, this);
}

void Database::hold_current_exception() noexcept { state_->held = std::current_exception(); }

void Database::raise() {
  if (state_->held) std::rethrow_exception(std::exchange(state_->held, nullptr));
  const int code = sqlite3_errcode(handle()) & 0xFF;
  if (code == SQLITE_BUSY) state_->fail_busy();
  const int system_code =
      code == SQLITE_IOERR || code == SQLITE_CANTOPEN ? sqlite3_system_errno(handle()) : 0;
  fail_sqlite(code, system_code != 0 ? platform::describe_error(system_code) : sqlite3_errmsg(handle()),
              path());
}

Rows::Rows(Database& db, std::shared_ptr<Shelf> shelf, std::unique_ptr<SQLite::Statement> statement)
    : db_(&db), shelf_(std::move(shelf)), statement_(std::move(statement)) {}

Rows::Rows(Rows&&) noexcept = default;

Rows::~Rows() {
  if (!statement_) return;
  statement_->tryReset();
  if (shelf_->size() < shelf_->capacity()) shelf_->push_back(std::move(statement_));
}

bool Rows::next() {
  if (statement_->isDone()) return false;
  const int result = statement_->tryExecuteStep();
  if (result != SQLITE_ROW && result != SQLITE_DONE) db_->raise();
  return result == SQLITE_ROW;
}

int Rows::column_count() const { return statement_->getColumnCount(); }
std::string Rows::column_name(int column) const { return statement_->getColumnName(column); }
bool Rows::is_null(int column) const { return statement_->isColumnNull(column); }
std::int64_t Rows::integer(int column) const { return statement_->getColumn(column).getInt64(); }
double Rows::real(int column) const { return statement_->getColumn(column).getDouble(); }
std::string Rows::text(int column) const { return statement_->getColumn(column).getString(); }
Text Rows::optional_text(int column) const { return is_null(column) ? Text() : text(column); }

std::optional<std::int64_t> Rows::optional_integer(int column) const {
  return is_null(column) ? std::nullopt : std::optional(integer(column));
}

std::optional<double> Rows::optional_real(int column) const {
  return is_null(column) ? std::nullopt : std::optional(real(column));
}

Period Rows::period(int column) const {
  return {optional_integer(column).value_or(kDawn), optional_integer(column + 1).value_or(kForever)};
}

Cell Rows::cell(int column) const {
  const SQLite::Column value = statement_->getColumn(column);
  switch (value.getType()) {
    case SQLITE_INTEGER:
      return value.getInt64();
    case SQLITE_FLOAT:
      return value.getDouble();
    case SQLITE_TEXT:
      return value.getString();
    case SQLITE_BLOB:
      return Blob{value.getString()};
    default:
      return {};
  }
}

Snapshot::Snapshot(Database& db) : db_(db.in_transaction() ? nullptr : &db) {
  if (db_ != nullptr) db_->run("BEGIN");
}

Snapshot::~Snapshot() {
  try {
    if (db_ != nullptr && db_->in_transaction()) db_->run("COMMIT");
  } catch (...) {
    sqlite3_exec(db_->handle(), "ROLLBACK", nullptr, nullptr, nullptr);
  }
}

}  // namespace stepstore
