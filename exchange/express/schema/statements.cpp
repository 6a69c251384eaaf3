#include <utility>

#include "exchange/express/schema/scope.hpp"

namespace stepstore::express {

using syntax::Kind;

namespace {

void find_uses(Expression& expression, Variable variable, std::vector<Expression*>& uses,
               bool& may_hide_one) {
  if (expression.op == Op::variable && expression.variable == variable) uses.push_back(&expression);
  may_hide_one |= expression.op == Op::call && expression.function->level > 0;
  for (Expression& operand : expression.operands) find_uses(operand, variable, uses, may_hide_one);
}

// In s := s + x + y, the sum may take the members of s and need not copy them.
void mark_last_use(Expression& value, Variable assigned) {
  Expression* first = &value;
  while (first->op == Op::add) first = &first->operands.front();
  std::vector<Expression*> uses;
  bool may_hide_one = false;
  find_uses(value, assigned, uses, may_hide_one);
  first->is_last_use = !may_hide_one && uses.size() == 1 && uses.front() == first;
}

}  // namespace

Statement Scope::assignment(Expression target, Expression value) {
  if (target.op == Op::variable) mark_last_use(value, target.variable);
  Statement made{.kind = Statement::Kind::assign};
  made.expressions.push_back(std::move(target));
  made.expressions.push_back(std::move(value));
  return made;
}

Expression Scope::target(const Node& node) {
  Expression made = expression(node);
  const Expression* root = &made;
  while (root->op == Op::attribute || root->op == Op::group || root->op == Op::index)
    root = &root->operands.front();
  if (root->op != Op::variable) refuse(node, "only a variable or a part of one can be changed");
  return made;
}

Statement Scope::statement(const Node& node) {
  Statement made;
  const auto take_body = [&](std::size_t first) {
    for (std::size_t next = first; next < node.children.size(); ++next)
      made.body.push_back(statement(node[next]));
  };
  switch (node.kind) {
    case Kind::assignment: {
      Expression changed = target(node[0]);
      return assignment(std::move(changed), expression(node[1]));
    }
    case Kind::procedure_call:
      return procedure_call(node);
    case Kind::repeat:
      return repeat(node);
    case Kind::alias: {
      Expression meaning = expression(node[1]);
      made.kind = Statement::Kind::alias;
      made.expressions.push_back(add_variable(node[0], meaning.type));
      made.expressions.push_back(std::move(meaning));
      take_body(2);
      drop_variable();
      break;
    }
    case Kind::if_:
    case Kind::case_:
      made.kind = node.kind == Kind::if_ ? Statement::Kind::if_ : Statement::Kind::case_;
      made.expressions.push_back(expression(node[0]));
      take_body(1);
      break;
    case Kind::case_action:
      made.kind = Statement::Kind::case_action;
      for (std::size_t label = 0; label + 1 < node.children.size(); ++label)
        made.expressions.push_back(expression(node[label]));
      take_body(node.children.size() - 1);
      break;
    case Kind::return_:
      if (node.children.empty() != (algorithm_->result == nullptr))
        refuse(node, "RETURN has a value in a function, and nowhere else");
      made.kind = Statement::Kind::return_;
      made.expressions = expressions(node, 0);
      break;
    case Kind::escape:
    case Kind::skip:
      if (!in_loop_) refuse(node, "{} stands outside any REPEAT", node.text);
      made.kind = node.kind == Kind::escape ? Statement::Kind::escape : Statement::Kind::skip;
      break;
    default:
      take_body(0);
  }
  return made;
}

Statement Scope::procedure_call(const Node& node) {
  const std::string name = name_of(node[0]);
  const std::size_t given = node.children.size() - 1;
  Statement made{.kind = Statement::Kind::call, .procedure = find_algorithm(name)};
  if (made.procedure != nullptr && made.procedure->result == nullptr) {
    require_arguments(node[0], made.procedure->parameters.size(), given);
  } else if (name == "insert" || name == "remove") {
    made = {.kind = name == "insert" ? Statement::Kind::insert : Statement::Kind::remove};
    require_arguments(node[0], name == "insert" ? 3 : 2, given);
  } else {
    refuse(node, "no procedure is named {}", node[0].text);
  }
  for (std::size_t position = 0; position < given; ++position) {
    const bool is_var =
        made.procedure != nullptr ? made.procedure->parameters[position].is_var : position == 0;
    made.expressions.push_back(is_var ? target(node[position + 1]) : expression(node[position + 1]));
  }
  return made;
}

Statement Scope::repeat(const Node& node) {
  Statement made{.kind = Statement::Kind::repeat,
                 .expressions = {{.value = Value(Logical::yes)}, {.value = Value(Logical::no)}}};
  const Node* increment = node.find(Kind::increment);
  if (increment != nullptr) {
    std::vector<Expression> range = expressions(*increment, 1);
    range.resize(3, {.value = Value(std::int64_t{1})});
    made.expressions.push_back(add_variable((*increment)[0], nullptr));
    for (Expression& each : range) made.expressions.push_back(std::move(each));
  }
  if (const Node* condition = node.find(Kind::while_)) made.expressions[0] = expression((*condition)[0]);
  if (const Node* condition = node.find(Kind::until)) made.expressions[1] = expression((*condition)[0]);
  const bool was_in_loop = std::exchange(in_loop_, true);
  made.body = statement(node.children.back()).body;
  in_loop_ = was_in_loop;
  if (increment != nullptr) drop_variable();
  return made;
}

}  // namespace stepstore::express
