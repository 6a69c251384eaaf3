#include <algorithm>
#include <utility>

#include "query/syntax/builder.hpp"
#include "query/syntax/limits.hpp"
#include "store/base/fail.hpp"

namespace stepstore::syntax {
namespace {

using ExpressionForm = Expression::Form;

Expression around(ExpressionForm form, Expression operand, Span span) {
  Expression outer{.form = form, .span = span};
  outer.operands.push_back(std::move(operand));
  return outer;
}

void set_time(Expression& expression, const Time& time) {
  if (expression.form == ExpressionForm::field && !expression.field.time) expression.field.time = time;
  for (Expression& operand : expression.operands) set_time(operand, time);
}

void require_field(const Expression& expression, std::string_view what) {
  if (expression.form != ExpressionForm::field)
    fail_at(expression.span, ErrorCode::syntax, "only a field can have {}", what);
}

}  // namespace

Expression Builder::expression(const Node& node) {
  switch (node.tag) {
    case Tag::any:
    case Tag::all:
    case Tag::negated:
      return junction(node);
    case Tag::test:
      return test(node);
    case Tag::chain:
      return chain(node);
    case Tag::aggregate:
      return aggregate(node);
    case Tag::bracket:
      return bracket(node, true);
    case Tag::exists:
      return applied(ExpressionForm::exists, node);
    case Tag::negative:
      return applied(ExpressionForm::negative, node);
    case Tag::duration:
      return applied(ExpressionForm::duration, node);
    case Tag::function:
      return applied(ExpressionForm::call, node);
    case Tag::field: {
      Expression field{.field = {{}, node.span}, .span = node.span};
      add_moves(field.field, node.children);
      return field;
    }
    default:
      return {.form = ExpressionForm::literal, .literals = {literal(node)}, .span = node.span};
  }
}

// A node of a word, if it has one, and operands.
Expression Builder::applied(ExpressionForm form, const Node& node) {
  Expression applied{.form = form, .span = node.span};
  for (const Node& child : node.children) {
    if (child.tag == Tag::word) {
      applied.word = word(child).text;
    } else {
      applied.operands.push_back(expression(child));
    }
  }
  return applied;
}

Expression Builder::junction(const Node& node) {
  const std::vector<const Node*> children = parts(node);
  if (node.tag == Tag::negated) {
    const Node& last = *children.back();
    Expression inner = last.tag == Tag::bracket ? bracket(last, last.children.size() > 1) : expression(last);
    if (children.size() % 2 == 1) return inner;
    return around(ExpressionForm::negation, std::move(inner), {children.front()->span.begin, last.span.end});
  }
  if (children.size() == 1) return expression(*children.front());
  return applied(node.tag == Tag::any ? ExpressionForm::any : ExpressionForm::all, node);
}

Expression Builder::test(const Node& node) {
  Expression test = around(ExpressionForm::comparison, expression(node.children.front()), node.span);
  bool negative = false;
  for (const Node& child : std::span(node.children).subspan(1)) {
    if (child.tag == Tag::symbol) {
      test.word = source(child) == "<>" ? "!=" : source(child);
    } else if (child.tag == Tag::word) {
      const std::string keyword = word(child).text;
      negative = negative || keyword == "not";
      test.form = keyword == "like" ? ExpressionForm::like
                  : keyword == "in" ? ExpressionForm::among
                                    : ExpressionForm::between;
    } else if (test.form == ExpressionForm::like || test.form == ExpressionForm::among) {
      test.literals.push_back(literal(child));
    } else {
      test.operands.push_back(expression(child));
    }
  }
  if (negative) return around(ExpressionForm::negation, std::move(test), node.span);
  return test;
}

Expression Builder::chain(const Node& node) {
  Expression left = expression(node.children.front());
  for (std::size_t i = 1; i < node.children.size(); i += 2) {
    if (++operators_ > kMaxOperators)
      fail_at(node.children[i].span, ErrorCode::limit, "a statement may have {} operators", kMaxOperators);
    const Node& right = node.children[i + 1];
    left = around(ExpressionForm::arithmetic, std::move(left), {node.span.begin, right.span.end});
    left.word = source(node.children[i]);
    left.operands.push_back(expression(right));
  }
  return left;
}

Expression Builder::aggregate(const Node& node) {
  Expression aggregate{
      .form = ExpressionForm::aggregate, .word = word(node.children.front()).text, .span = node.span};
  const std::vector<const Node*> children = parts(node);
  for (const Node* child : std::span(children).subspan(1)) {
    if (child->tag == Tag::word) {
      aggregate.distinct = true;
    } else if (aggregate.operands.empty()) {
      aggregate.operands.push_back(expression(*child));
    } else {
      narrow(aggregate.operands.front(), *child);
    }
  }
  give_own_time(aggregate, node);
  return aggregate;
}

Expression Builder::bracket(const Node& node, bool owns_time) {
  Expression inner = expression(node.children.front());
  std::span<const Node> rest = std::span(node.children).subspan(1);
  if (!rest.empty() && rest.front().tag != Tag::move) {
    narrow(inner, rest.front());
    rest = rest.subspan(1);
  }
  if (!rest.empty()) {
    require_field(inner, "a step after it");
    add_moves(inner.field, rest);
  }
  if (owns_time) give_own_time(inner, node);
  inner.span = node.span;
  return inner;
}

void Builder::narrow(Expression& field, const Node& condition) {
  require_field(field, "a where");
  std::shared_ptr<const Expression>& own = field.field.moves.back().condition;
  Expression added = expression(condition);
  if (own) {
    added = around(ExpressionForm::all, std::move(added), condition.span);
    added.operands.push_back(*own);
  }
  own = std::make_shared<const Expression>(std::move(added));
}

void Builder::add_moves(Field& field, std::span<const Node> moves) const {
  field.span.end = moves.back().span.end;
  if (field.moves.size() + moves.size() > kMaxSteps)
    fail_at(field.span, ErrorCode::limit, "a field may have {} steps", kMaxSteps);
  for (const Node& node : moves) field.moves.push_back(move(node));
}

void Builder::give_own_time(Expression& expression, const Node& node) const {
  std::optional<Time> time;
  gather_time(node, time);
  if (time) set_time(expression, *time);
}

}  // namespace stepstore::syntax
