#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "query/syntax/node.hpp"
#include "query/syntax/tree.hpp"

namespace stepstore::syntax {

// The children but for times, which belong to the enclosing set wherever they stand.
std::vector<const Node*> parts(const Node& node);

// Turns the grammar's nodes into the syntax tree.
class Builder {
 public:
  // `parameters` holds the position of each `?` of the statement.
  Builder(std::string_view text, const std::vector<std::size_t>& parameters)
      : text_(text), parameters_(parameters) {}

  [[nodiscard]] Literal literal(const Node& node) const;
  Set set(const Node& node);
  Question question(const Node& node);
  std::vector<Assignment> assignments(const Node& node);

 private:
  [[nodiscard]] std::string_view source(const Node& node) const;
  [[nodiscard]] Word word(const Node& node) const;
  [[nodiscard]] Move move(const Node& node) const;
  std::vector<Column> columns(const Node& node);
  void gather_time(const Node& node, std::optional<Time>& time) const;
  Start start(const Node& node);
  Path path(const Node& node);
  Relation relation(const Node& node);
  Filtered filtered(const Node& node);
  Term term(const Node& node);
  void count_step(const Node& node);

  // In expression_builder.cpp.
  Expression expression(const Node& node);
  Expression junction(const Node& node);
  Expression test(const Node& node);
  Expression chain(const Node& node);
  Expression applied(Expression::Form form, const Node& node);
  Expression aggregate(const Node& node);
  Expression bracket(const Node& node, bool owns_time);
  void narrow(Expression& field, const Node& condition);
  void add_moves(Field& field, std::span<const Node> moves) const;
  void give_own_time(Expression& expression, const Node& node) const;

  std::string_view text_;
  const std::vector<std::size_t>& parameters_;
  std::size_t steps_ = 0;
  std::size_t operators_ = 0;
};

}  // namespace stepstore::syntax
