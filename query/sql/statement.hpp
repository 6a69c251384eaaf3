#pragma once

#include <forward_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "query/sql/tree.hpp"
#include "store/db/database.hpp"

namespace stepstore {

// A parameter that is an Input, or lies a fixed time from one. Both are counted from 0.
struct InputUse {
  std::size_t parameter;
  std::size_t input;
};

// What all parts of one SQL statement share: its parameters, its supply of names, and the texts that were
// made for it. It must outlive their trees.
class SqlStatement {
 public:
  sql::Expr bind(Cell value);
  // A key or an instant, which follows `input` if there is one.
  sql::Expr bind(std::int64_t value, std::optional<std::size_t> input);
  // What may stand between the brackets of an IN. Takes time in proportion to the values, however many.
  sql::Expr bind_list(Cells values);
  sql::Alias new_row() { return {'t', ++names_}; }
  sql::Alias new_definition() { return {'s', ++names_}; }
  std::string_view keep(std::string text) { return texts_.emplace_front(std::move(text)); }

  [[nodiscard]] const Cells& parameters() const { return parameters_; }
  [[nodiscard]] const std::vector<InputUse>& uses() const { return uses_; }
  Rows run(Database& db, const sql::Select& select) const;

  // Whether the time asked about has chosen some rows, and whether it has gone into some value.
  bool depends_on_time = false;
  bool counts_time = false;

 private:
  Cells parameters_;
  std::vector<InputUse> uses_;
  int names_ = 0;
  std::forward_list<std::string> texts_;
};

// Runs generated SQL. A statement that SQLite finds too large is reported as a limit of questions.
Rows run_generated(Database& db, const std::string& sql, const Cells& parameters);

}  // namespace stepstore
