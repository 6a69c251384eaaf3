#pragma once

#include <string_view>
#include <vector>

// How to get from things to things through the tables. A route can be walked either way, so that a
// question can start from whichever end selects least.
namespace stepstore {

// Through the rows of `table` whose `from` is the key at hand, to the key in their `to`. In the pieces of
// SQL, `$` is that row and `@` the key at hand.
struct Hop {
  std::string_view table;  // a table, a view, a bracketed query, or a table-valued function of `@`
  std::string_view from;   // a column; empty if `where` or `table` makes the connection
  std::string_view to;     // a column
  std::string_view where = {};
  // If given, the row holds only from `start` to `end`. Neither is ever null.
  std::string_view start = {};
  std::string_view end = {};
  // If given, this expression of `@` is looked up in place of `@`.
  std::string_view lookup = {};
  // Several keys may lead to one row, as they can where the table is virtual.
  bool shares_rows = false;

  [[nodiscard]] bool reversible() const { return !from.empty() && lookup.empty(); }
};

// One hop, or any number of walks along any of `loops`.
struct Leg {
  Hop hop = {};
  std::vector<std::vector<Hop>> loops = {};
  bool at_least_once = false;  // of a single loop; otherwise no walk at all will do too
  // If given, a table whose column `value` is all that the loops lead to from `@`, at the instant {start}.
  std::string_view shortcut = {};
};

struct Route {
  Route() = default;
  Route(const Hop& hop) : legs{{hop}} {}

  [[nodiscard]] bool reversible() const;
  [[nodiscard]] bool has_loop() const;
  // Whether each thing leads to at most one.
  [[nodiscard]] bool functional() const;

  std::vector<Leg> legs;
  bool is_framed = false;
};

// One route, then the other.
Route operator/(Route first, const Route& second);
Route reversed(const Route& route);
// Back through `frame`, along `inner`, and out through `frame` again. To repeat such a route repeats only
// `inner`, as a walk down an assembly stays with the versions that it came through.
Route framed(const Hop& frame, const Route& inner);
// None of `routes` may have a loop of its own.
Route any_number_of(const std::vector<Route>& routes);
Route one_or_more(const Route& route);

}  // namespace stepstore
