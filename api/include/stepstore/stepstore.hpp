#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stepstore/error.hpp"
#include "stepstore/value.hpp"

// A store, with its statements and results, may be used by one thread at a time; only `Store::cancel` may be
// called from another. Different stores, on one file or several, are independent.
namespace stepstore {

std::string_view version() noexcept;

enum class Access {
  read_write,
  read_only,       // never changes the store, but may export files
  questions_only,  // for untrusted text: changes nothing and touches no other file
};

struct Progress {
  std::string_view task;
  std::uint64_t done = 0;
  std::uint64_t total = 0;  // 0 when unknown
};

struct Options {
  Access access = Access::read_write;
  std::string author;                       // recorded with each change
  std::chrono::milliseconds wait{5000};     // for another process to let go of the store
  std::chrono::milliseconds time_limit{0};  // for a statement and the reading of its rows; 0 is none
  // Both are called on the thread that runs the statement. They may call `Store::cancel`, and nothing else
  // of the store.
  std::function<void(std::string_view)> on_notice;
  std::function<void(const Progress&)> on_progress;
};

enum class Type { any, boolean, integer, real, text, instant };

// A cell holds Null, a value of the column's type, or a List of such values.
struct Column {
  std::string name;
  Type type = Type::any;
  std::string unit;  // "mm", "km", "deg", or empty
};

// What the rows of a result are, for a program that presents them.
enum class Shape {
  none,  // no columns and no rows: the result of a change
  table,
  findings,  // a table in which every row is something wrong, from `check` or `verify`
  text,      // one column of lines
  tree,      // a table in depth-first order, whose first column is the depth
  timeline,  // a table of periods
};

// Values for the `?` of a statement, in order. They stand for names, literals and times, never for syntax.
// A List stands for the values of `in ?`.
using Parameters = std::vector<Value>;

struct TimelineFrame;

// Rows, computed as they are read. A result keeps its store open, and holds a read lock until its last row
// is read or it is destroyed. A change to the same store first reads the remaining rows into memory.
class Result {
 public:
  Result(Result&&) noexcept;
  Result& operator=(Result&&) noexcept;
  ~Result();

  [[nodiscard]] Shape shape() const noexcept;
  [[nodiscard]] const std::vector<Column>& columns() const noexcept;

  // Moves to the next row, at first to the first. False when there is none.
  bool next();
  // Valid until the next call of `next`.
  [[nodiscard]] const std::vector<Value>& row() const noexcept;

  // For a person: what a change did, in a line, with the time that it took if it was given none. Empty for
  // other statements, and for a change that sums itself up in a notice; but see `Store::set_quiet`.
  [[nodiscard]] const std::string& confirmation() const noexcept;
  // Null unless the shape is a timeline. See time_axis.hpp.
  [[nodiscard]] const TimelineFrame* timeline_frame() const noexcept;

 private:
  friend class Store;
  friend class Statement;
  struct State;
  explicit Result(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

// One statement, parsed once. Its names and `now` are resolved at each execution.
class Statement {
 public:
  Statement(Statement&&) noexcept;
  Statement& operator=(Statement&&) noexcept;
  ~Statement();

  [[nodiscard]] std::size_t parameter_count() const noexcept;
  Result execute(const Parameters& parameters = {});

 private:
  friend class Store;
  struct State;
  explicit Statement(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

struct Completions;

class Store {
 public:
  // Refuses a file that is no store, or is of a newer format, and leaves it untouched. A missing file is
  // created by the first change that succeeds; until then a question is an error.
  explicit Store(const std::string& path, Options options = {});
  Store(Store&&) noexcept;
  Store& operator=(Store&&) noexcept;
  // Rolls back an open `begin`.
  ~Store();

  // Runs the statements of `text` in order, up to the first error, and returns the result of the last.
  // Each is atomic. One that fails inside `begin` is undone alone, and the group stays open.
  Result execute(std::string_view text, const Parameters& parameters = {});
  Statement prepare(std::string_view text);

  // Runs one SQL statement that only reads this store.
  Result sql(std::string_view text);

  [[nodiscard]] bool in_transaction() const noexcept;
  // It is on at first. While it is off, a change outside a group begins one, as DB-API and JDBC expect. What
  // cannot be part of a group, such as `merge`, still commits by itself.
  void set_autocommit(bool on) noexcept;
  // It is off at first. While it is on, a notice that only says what a statement did, such as "merged 3
  // changes", becomes the confirmation of its result instead. The notices that remain call for attention.
  void set_quiet(bool on) noexcept;

  // Makes the running statement, if any, fail with ErrorCode::cancelled. Safe in a signal handler.
  void cancel() noexcept;

 private:
  friend Completions complete(Store& store, std::string_view text);
  struct State;
  std::unique_ptr<State> state_;
};

// The statements of a script, found without parsing them.
struct Script {
  std::vector<Span> statements;  // those ended by `;`, without it, and without blank ones
  std::optional<Span> rest;      // what follows the last `;`, unless it is only blanks and comments
};
Script split_script(std::string_view text);

}  // namespace stepstore
