#pragma once

#include <chrono>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "store/db/cell.hpp"

struct sqlite3;
namespace SQLite {
class Statement;
}

namespace stepstore {

class Database;
class Model;

// The rows of one SQL statement. Must not outlive its database.
class Rows {
 public:
  Rows(Rows&&) noexcept;
  ~Rows();

  bool next();

  [[nodiscard]] int column_count() const;
  [[nodiscard]] std::string column_name(int column) const;
  [[nodiscard]] bool is_null(int column) const;
  [[nodiscard]] std::int64_t integer(int column) const;
  [[nodiscard]] double real(int column) const;
  // The bytes of text or of a blob; empty for null.
  [[nodiscard]] std::string text(int column) const;
  [[nodiscard]] Text optional_text(int column) const;
  [[nodiscard]] std::optional<std::int64_t> optional_integer(int column) const;
  [[nodiscard]] std::optional<double> optional_real(int column) const;
  // From the two columns that begin at `column`, in which null is an open bound.
  [[nodiscard]] Period period(int column) const;
  [[nodiscard]] Cell cell(int column) const;

 private:
  friend class Database;
  using Shelf = std::vector<std::unique_ptr<SQLite::Statement>>;
  Rows(Database& db, std::shared_ptr<Shelf> shelf, std::unique_ptr<SQLite::Statement> statement);

  Database* db_;
  std::shared_ptr<Shelf> shelf_;
  std::unique_ptr<SQLite::Statement> statement_;
};

// An index that SQLite cannot keep by itself. Both statements take the row's key.
struct DerivedIndex {
  std::string_view table;
  std::string_view put;
  std::string_view erase;
};

struct OpenOptions {
  enum class Mode { read, write, create };
  Mode mode = Mode::read;
  std::chrono::milliseconds wait{5000};
  std::function<void()> check = {};  // as for Database::on_progress, from the very start
  std::string vfs = {};              // empty for the usual one
};

// One SQLite connection. Each distinct SQL text is prepared once, and every failure is a stepstore::Error.
class Database {
 public:
  Database(const std::string& path, const OpenOptions& options);
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;
  ~Database();

  [[nodiscard]] const std::string& path() const;
  [[nodiscard]] sqlite3* handle() const;
  [[nodiscard]] bool in_transaction() const;
  // For reading another file in the course of a statement on this one: the same wait, and the same check.
  [[nodiscard]] OpenOptions options_for_peer() const;

  // Carried for the layers above, which is how they reach the modules. This layer never looks inside it.
  void set_model(const Model& model, std::vector<DerivedIndex> indexes);
  [[nodiscard]] const Model& model() const;
  [[nodiscard]] const std::vector<DerivedIndex>& derived_indexes() const;

  // Arguments are bound to ?1, ?2 and so on; those that the statement does not use are ignored.
  Rows query(std::string_view sql, Arguments arguments = {});
  // The first column of the first row, if there is one and it is not null.
  std::optional<std::int64_t> integer(std::string_view sql, Arguments arguments = {});
  Text text(std::string_view sql, Arguments arguments = {});
  bool exists(std::string_view sql, Arguments arguments = {});
  // The first column of every row.
  std::vector<Key> keys(std::string_view sql, Arguments arguments = {});
  std::vector<std::string> texts(std::string_view sql, Arguments arguments = {});

  // Runs a statement that gives no rows, and returns how many it changed. Model tables are changed
  // through a Writer, never directly.
  int run(std::string_view sql, Arguments arguments = {});
  void run_script(const std::string& sql);

  // While a query runs, `check` is called now and then and may throw to stop it. Statements that write are
  // never stopped, since SQLite would then roll back the whole transaction.
  void on_progress(std::function<void()> check);

  // For SQL functions written in C++: makes the running statement fail with the exception in flight.
  void hold_current_exception() noexcept;

 private:
  friend class Rows;
  [[noreturn]] void raise();

  struct State;
  std::unique_ptr<State> state_;
};

// Everything read in its scope comes from one state of the store. Does nothing inside a transaction.
class Snapshot {
 public:
  explicit Snapshot(Database& db);
  Snapshot(const Snapshot&) = delete;
  Snapshot& operator=(const Snapshot&) = delete;
  ~Snapshot();

 private:
  Database* db_;
};

}  // namespace stepstore
