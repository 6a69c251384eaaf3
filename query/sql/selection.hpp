#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "query/sql/context.hpp"
#include "query/vocabulary/vocabulary.hpp"

namespace stepstore {

// What all parts of one SQL statement share. Values reach SQL as parameters, never as text.
class SqlStatement {
 public:
  std::string bind(Cell value);
  std::string name(char prefix);
  [[nodiscard]] const Cells& parameters() const { return parameters_; }

 private:
  Cells parameters_;
  int names_ = 0;
};

// The WITH clause of a statement or of one subquery. Being flat, it keeps SQLite's parser shallow.
using Definitions = std::vector<std::string>;
std::string with(const Definitions& definitions, std::string_view select);

// A SELECT in the making, whose rows are things. Over a period, each row also has the part of that period
// in which the way to it held; that is what makes a path hold at one same instant.
class Selection {
 public:
  Selection(SqlStatement& statement, Definitions& definitions, Scope scope);

  // A fresh selection starts in one of these ways: with one thing; with all rows of a table; or with those of
  // a bracketed query that gives each key once.
  void start_at(Key thing);
  void scan(std::string_view table);
  void scan_query(const std::string& query);
  // For a subquery: a selection of just the row that this one has come to.
  [[nodiscard]] Selection nested(Definitions& definitions) const;

  void follow(const Route& route);
  void where(std::string_view condition);
  // Keeps the things while they exist.
  void while_alive(const Kind& kind);
  // Keeps the things that `other` has too, for as long as both have them.
  void meet(const Selection& other);
  // Each thing once, and for the whole scope.
  void finish();
  // After `finish`.
  void change_scope(Scope scope) { scope_ = scope; }

  // Takes a value along on the way. Of several for one thing, `finish` keeps the least.
  void carry(std::string_view name, std::string value);
  // Empty if there is none.
  [[nodiscard]] std::string carried(std::string_view name) const;
  // Makes what was carried the key.
  void return_to(std::string_view name);
  void drop(std::string_view name);

  // Joins the rows along a functional route, or nulls where it ends early, and leaves the things as they are.
  // Routes share what they have in common. Returns the alias of the last row, or null for a route that
  // would not be cheap this way. `known` is a condition that the things' own rows are known to meet.
  Text look_along(const Route& route, std::string_view known);

  // Joins anything, for routes that hops cannot express. Returns its alias.
  std::string join(std::string_view table, std::string_view how = "CROSS JOIN");
  void set_key(std::string key);

  [[nodiscard]] const std::string& key() const { return key_; }
  // The alias of the thing's row in `table`, which is joined if need be.
  std::string row(std::string_view table);
  // The alias of the row that the last hop went through.
  [[nodiscard]] const std::string& last_row() const { return last_row_; }
  [[nodiscard]] const Scope& scope() const { return scope_; }
  [[nodiscard]] SqlStatement& statement() const { return *statement_; }
  // No table and no condition: its expressions can stand in the outer query as they are.
  [[nodiscard]] bool trivial() const { return from_.empty() && where_.empty(); }

  [[nodiscard]] std::string select(std::string_view columns) const;
  // The name of a new definition that selects the keys.
  [[nodiscard]] std::string define_keys() const;

 private:
  struct Row {
    std::string_view table;
    std::string alias;
  };

  void hop(const Hop& hop);
  void loop(const Leg& leg);
  void hold(std::string start, std::string end);
  void deduplicate();
  [[nodiscard]] bool timed() const { return !starts_.empty(); }
  [[nodiscard]] std::string header(bool with_period) const;
  [[nodiscard]] std::string state(bool with_period) const;
  void restart(const std::string& definition, bool with_period);

  SqlStatement* statement_;
  Definitions* definitions_;
  Scope scope_;
  std::string from_;
  std::string where_;
  std::string key_;
  std::vector<Row> rows_;  // those that have this key
  std::string last_row_;
  std::vector<std::string> starts_;
  std::vector<std::string> ends_;
  std::map<std::string_view, std::string> carried_;
  std::map<std::string, std::string> looked_up_;  // aliases, by table and condition
  bool distinct_ = true;                          // no key occurs twice
};

// Puts `row` for `$` and `key` for `@`.
std::string substitute(std::string_view sql, std::string_view row, std::string_view key = {});

}  // namespace stepstore
