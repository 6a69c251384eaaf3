#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

// SQL as a tree. The compiler builds it from the functions below, and only printer.hpp turns it into text, so
// nothing else need think of brackets or commas. A user's value enters as a Parameter and in no other way.
//
// Nodes never change once they are made, and so are shared freely. A tree does not own its words: they are
// literals, or belong to the vocabulary or to the SqlStatement.
namespace stepstore::sql {

// The name of a joined row, as t1, or of a definition, as s2.
struct Alias {
  char letter = 't';
  int number = 0;
  bool operator==(const Alias&) const = default;
};

struct Column {
  Alias row;
  std::string_view name;
  bool operator==(const Column&) const = default;
};

struct Parameter {
  std::size_t number = 0;  // counted from 1
  bool operator==(const Parameter&) const = default;
};

// A table, a keyword or a constant, which is printed as it is.
struct Word {
  std::string_view text;
  bool operator==(const Word&) const = default;
};

struct Operation;
struct Snippet;
struct Select;

// An expression, or a table. Two are equal if they are the same leaf or the very same node.
struct Expr : std::variant<std::monostate, std::int64_t, Word, Alias, Column, Parameter,
                           std::shared_ptr<const Operation>, std::shared_ptr<const Snippet>,
                           std::shared_ptr<const Select>> {
  using variant::variant;
  [[nodiscard]] bool empty() const { return index() == 0; }
};
using Exprs = std::vector<Expr>;

struct Operation {
  enum class Notation { call, infix, prefix, postfix };
  Notation notation;
  std::string_view name;
  Exprs operands;
};

using Marks = std::vector<std::pair<std::string_view, Expr>>;

// A piece of SQL from the vocabulary, in which `$` stands for `row`, `@` for `key`, and a mark such as
// {start} for what `marks` gives.
struct Snippet {
  std::string_view text;
  Alias row;
  Expr key;
  Marks marks;
};

// One table of a FROM clause. They are joined in the order given, and SQLite may not choose another.
struct Source {
  Expr table;
  Alias row = {};         // none for a definition that goes by its own name
  bool optional = false;  // a LEFT JOIN
  Expr on = {};
};

// One entry of a WITH clause. It may refer to itself and to those before it.
struct Definition {
  Alias name;
  std::vector<std::string_view> columns;
  Expr query;
  bool materialized = false;
};
using Definitions = std::vector<Definition>;

struct Select {
  Definitions with = {};
  Exprs columns = {};
  std::vector<Source> from = {};
  Exprs where = {};  // all must hold
  Exprs group_by = {};
  Expr having = {};
  std::vector<Select> unions = {};
  Exprs order_by = {};
  Expr limit = {};
};

inline constexpr Word kNull{"NULL"};
inline constexpr Word kOne{"1"};

inline Expr operation(Operation::Notation notation, std::string_view name, Exprs operands) {
  return std::make_shared<const Operation>(Operation{notation, name, std::move(operands)});
}
inline Expr call(std::string_view function, Exprs arguments) {
  return operation(Operation::Notation::call, function, std::move(arguments));
}
// `symbol` between each two operands. With "," this is a list without its brackets.
inline Expr chain(std::string_view symbol, Exprs operands) {
  return operation(Operation::Notation::infix, symbol, std::move(operands));
}
inline Expr binary(const Expr& left, std::string_view symbol, const Expr& right) {
  return chain(symbol, {left, right});
}
inline Expr prefix(std::string_view symbol, const Expr& operand) {
  return operation(Operation::Notation::prefix, symbol, {operand});
}
inline Expr postfix(const Expr& operand, std::string_view symbol) {
  return operation(Operation::Notation::postfix, symbol, {operand});
}
inline Expr subquery(Select select) { return std::make_shared<const Select>(std::move(select)); }
inline Expr snippet(std::string_view text, Alias row, Expr key = {}, Marks marks = {}) {
  return std::make_shared<const Snippet>(Snippet{text, row, std::move(key), std::move(marks)});
}

// The same value, in a form for which SQLite will use no index.
inline Expr unindexed(const Expr& value) { return prefix("+", value); }

}  // namespace stepstore::sql
