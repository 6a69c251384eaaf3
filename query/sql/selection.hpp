#pragma once

#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "query/sql/context.hpp"
#include "query/sql/statement.hpp"
#include "query/vocabulary/vocabulary.hpp"

// A Selection is a SELECT in the making, whose rows are things. Think of it as a walk through the tables:
// it starts with some keys, each hop of a route joins one more table, and `key()` is the column that the walk
// has come to. For `unit E1.host` that is
//
//   ?1  ->  t1.relating_product_definition (its slot)  ->  t2.relating_product_definition (the slot's host)
//
// Three things make it more than a list of joins.
//
// Time. A row such as a stay holds only for a period. In a question about an instant, each such row must hold
// then, and that is all. In one about a period, all such rows on the way must also hold at one same instant,
// so the selection remembers their bounds, and demands that the latest start lie before the earliest end.
//
// Stages. A loop needs a recursive query, and repeated keys need a GROUP BY. For either, the walk so far
// becomes a definition in the WITH clause, and goes on from that definition's rows. Only the columns of a
// stage get across: the key, the period in which the way to it held, and whatever is being carried.
//
// Repeats. Two ways may lead to one thing. `finish` removes the repeats, unless none can have arisen.
namespace stepstore {

class Selection {
 public:
  // Its stages go to `definitions`. That list is flat, which keeps SQLite's parser shallow.
  Selection(SqlStatement& statement, sql::Definitions& definitions, Scope scope);

  // A fresh selection starts in one of these ways: with one thing; with all rows of a table; or with those of
  // a query that gives each `key` once.
  void start_at(Key thing, InputNumber input = {});
  void scan(std::string_view table);
  void scan_query(sql::Expr query);
  // For a subquery: a selection of just the row that this one has come to.
  [[nodiscard]] Selection nested(sql::Definitions& definitions) const;

  void follow(const Route& route);
  void where(sql::Expr condition);
  // For a condition that few rows meet: SQLite tests subqueries in the order in which they are written.
  void where_first(sql::Expr condition);
  // Keeps the things of `kind` that belong to the time asked about.
  void while_alive(const Kind& kind);
  // Keeps the things that `other` has too, for as long as both have them.
  void meet(const Selection& other);
  // Each thing once, and for the whole scope.
  void finish();
  // After `finish`.
  void change_scope(Scope scope) { scope_ = scope; }

  // Takes a value along on the way. Of several for one thing, `finish` keeps the least.
  void carry(std::string_view name, sql::Expr value);
  // Empty if there is none.
  [[nodiscard]] sql::Expr carried(std::string_view name) const;
  // Makes what was carried the key.
  void return_to(std::string_view name);
  void drop(std::string_view name);

  // Joins the rows along a functional route, or nulls where it ends early, and leaves the things as they are.
  // Routes share what they have in common. Returns the last row, or null for a route that would not be cheap
  // this way. `known` is a condition that the things' own rows are known to meet.
  std::optional<sql::Alias> look_along(const Route& route, std::string_view known);

  // For what hops cannot express: joins any table, and moves to any key.
  sql::Alias join(sql::Expr table);
  sql::Alias left_join(sql::Expr table);
  void set_key(sql::Expr key);

  [[nodiscard]] const sql::Expr& key() const { return key_; }
  // The thing's row in `table`, which is joined if need be.
  sql::Alias row(std::string_view table);
  // The row that the last hop went through.
  [[nodiscard]] sql::Alias last_row() const { return last_row_; }
  [[nodiscard]] const Scope& scope() const { return scope_; }
  [[nodiscard]] SqlStatement& statement() const { return *statement_; }
  // Whether it refers to rows of an outer query, and so cannot be run alone.
  [[nodiscard]] bool is_nested() const { return nested_; }
  // Whether it begins by reading a whole table.
  [[nodiscard]] bool scans_table() const { return scans_table_; }
  // No table and no condition: its expressions can stand in the outer query as they are.
  [[nodiscard]] bool trivial() const { return from_.empty() && where_.empty(); }

  // These columns for each of its rows, behind the definitions that they rest on.
  [[nodiscard]] sql::Select query(sql::Exprs columns) const;
  // The name of a new definition that selects the keys.
  [[nodiscard]] sql::Alias define_keys() const;

 private:
  // The rows at hand whose own key is the current one, by table. A hop through one of them needs no join.
  using OwnRows = std::vector<std::pair<std::string_view, sql::Alias>>;

  // A row that `look_along` has joined.
  struct Lookup {
    Hop hop;
    sql::Expr from_key;
    sql::Alias row;
  };

  // What gets from one stage to the next.
  struct Stage {
    std::vector<std::string_view> names;
    sql::Exprs values;
  };

  void hop(const Hop& hop);
  void loop(const Leg& leg);
  bool take_shortcut(const Leg& leg);
  void hold(sql::Expr start, sql::Expr end);
  sql::Alias look_up(const Hop& hop, const sql::Expr& key);
  void deduplicate();

  [[nodiscard]] bool has_period() const { return !starts_.empty(); }
  [[nodiscard]] sql::Select select(sql::Exprs columns) const;
  [[nodiscard]] Stage stage(bool with_period) const;
  void go_on_from(sql::Alias definition, bool with_period);

  SqlStatement* statement_;
  sql::Definitions* definitions_;
  Scope scope_;
  bool nested_ = false;

  // The current stage.
  std::vector<sql::Source> from_;
  sql::Exprs where_;
  std::vector<Lookup> lookups_;
  bool scans_table_ = false;

  // Where the walk has come to.
  sql::Expr key_;
  OwnRows own_rows_;
  sql::Alias last_row_;
  sql::Exprs starts_;  // the bounds of the rows on the way, in a question about a period
  sql::Exprs ends_;
  std::map<std::string_view, sql::Expr> carried_;
  bool distinct_ = true;  // no key occurs twice
};

}  // namespace stepstore
