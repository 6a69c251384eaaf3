#include <fmt/format.h>

#include <algorithm>

#include "exchange/express/evaluation/arithmetic.hpp"
#include "exchange/express/evaluation/evaluator.hpp"

namespace stepstore::express {
namespace {

// `beyond` is how far past the last member the index may be.
std::size_t position_to_change(const Aggregate& members, std::int64_t index, std::size_t beyond) {
  const std::uint64_t position = members.position_of(index);
  if (position < members.values.size() + beyond) return static_cast<std::size_t>(position);
  throw Unevaluable{
      fmt::format("it changes an aggregate of {} members at a place outside it", members.values.size())};
}

}  // namespace

Evaluator::Flow Evaluator::execute(const std::vector<Statement>& body) {
  for (const Statement& statement : body) {
    if (const Flow flow = execute(statement); flow != Flow::onward) return flow;
  }
  return Flow::onward;
}

Evaluator::Flow Evaluator::execute(const Statement& statement) {
  const Descent descent(*this);
  const std::vector<Expression>& expressions = statement.expressions;
  switch (statement.kind) {
    case Statement::Kind::block:
    case Statement::Kind::case_action:
      return execute(statement.body);
    case Statement::Kind::assign:
      assign(expressions[0], evaluate(expressions[1]));
      break;
    case Statement::Kind::call:
      call_procedure(statement);
      break;
    case Statement::Kind::insert:
    case Statement::Kind::remove:
      edit_list(statement);
      break;
    case Statement::Kind::alias:
      return alias(statement);
    case Statement::Kind::if_:
      if (test(expressions[0]) == Logical::yes) return execute(statement.body[0].body);
      return statement.body.size() > 1 ? execute(statement.body[1].body) : Flow::onward;
    case Statement::Kind::case_:
      return choose(statement);
    case Statement::Kind::repeat:
      return repeat(statement);
    case Statement::Kind::return_:
      if (!expressions.empty()) returned_ = evaluate(expressions[0]);
      return Flow::return_;
    case Statement::Kind::escape:
      return Flow::escape;
    case Statement::Kind::skip:
      return Flow::skip;
  }
  return Flow::onward;
}

Evaluator::Flow Evaluator::choose(const Statement& statement) {
  const Value selector = evaluate(statement.expressions[0]);
  const auto matches = [&](const Expression& label) {
    spend(1);
    return equal(selector, evaluate(label)) == Logical::yes;
  };
  for (const Statement& action : statement.body) {
    if (action.expressions.empty() ||
        std::any_of(action.expressions.begin(), action.expressions.end(), matches))
      return execute(action.body);
  }
  return Flow::onward;
}

Evaluator::Flow Evaluator::repeat(const Statement& statement) {
  const std::vector<Expression>& controls = statement.expressions;
  const bool counts = controls.size() > 2;
  Value next = counts ? evaluate(controls[3]) : Value();
  const Value last = counts ? evaluate(controls[4]) : Value();
  const Value increment = counts ? evaluate(controls[5]) : Value();
  const Value zero(std::int64_t{0});
  if (counts && compare(Op::unequal, increment, zero) != Logical::yes) return Flow::onward;
  const Op within = compare(Op::less, increment, zero) == Logical::yes ? Op::at_least : Op::at_most;
  for (; !counts || compare(within, next, last) == Logical::yes; next = calculate(Op::add, next, increment)) {
    spend(1);
    if (counts) variable(controls[2].variable) = next;
    if (test(controls[0]) != Logical::yes) break;
    const Flow flow = execute(statement.body);
    if (flow == Flow::return_) return flow;
    if (flow == Flow::escape || test(controls[1]) == Logical::yes) break;
  }
  return Flow::onward;
}

// The alias is a copy, which goes back to its place if it has changed.
Evaluator::Flow Evaluator::alias(const Statement& statement) {
  const Value before = evaluate(statement.expressions[1]);
  Value& copy = variable(statement.expressions[0].variable);
  copy = before;
  const Flow flow = execute(statement.body);
  spend(before.weight());
  if (flow == Flow::return_ && returned_.exists()) return flow;
  if (!identical(before, copy)) assign(statement.expressions[1], copy);
  return flow;
}

void Evaluator::enter(const Algorithm& algorithm, Frame& frame) {
  spend(algorithm.variables);
  for (std::size_t position = 0; position < algorithm.parameters.size(); ++position)
    coerce(frame[position], *algorithm.parameters[position].type);
}

void Evaluator::call_procedure(const Statement& statement) {
  const Algorithm& procedure = *statement.procedure;
  Values results(&heap_);
  {
    Frame frame(*this, procedure, arguments(statement.expressions, procedure.variables));
    enter(procedure, frame);
    execute(procedure.body);
    for (std::size_t position = 0; position < procedure.parameters.size(); ++position)
      results.push_back(std::move(frame[position]));
  }
  for (std::size_t position = 0; position < results.size(); ++position) {
    if (procedure.parameters[position].is_var)
      assign(statement.expressions[position], std::move(results[position]));
  }
}

// INSERT puts a member after the position, and REMOVE takes the one at it.
void Evaluator::edit_list(const Statement& statement) {
  const bool inserts = statement.kind == Statement::Kind::insert;
  const Value member = inserts ? evaluate(statement.expressions[1]) : Value();
  const Value index = evaluate(statement.expressions.back());
  change(statement.expressions[0], [&](Value& list) {
    Aggregate& members = own(list);
    spend(members.values.size() / 4);
    members.drop_index();
    if (!inserts) return members.erase(position_to_change(members, integer_of(index), 0));
    const std::size_t position =
        position_to_change(members, integer_of(calculate(Op::add, index, Value(std::int64_t{1}))), 1);
    members.add(member);
    std::rotate(members.values.begin() + static_cast<std::ptrdiff_t>(position), members.values.end() - 1,
                members.values.end());
  });
}

void Evaluator::assign(const Expression& target, Value value) {
  if (target.op == Op::variable) {
    if (target.type != nullptr) coerce(value, *target.type);
    variable(target.variable) = std::move(value);
  } else if (target.op == Op::group) {
    assign(target.operands[0], std::move(value));
  } else if (target.op == Op::index && target.operands.size() == 2) {
    const Value index = evaluate(target.operands[1]);
    change(target.operands[0], [&](Value& container) {
      Aggregate& members = own(container);
      members.drop_index();
      // Published schemas fill a list by assigning to the place after its last member.
      const std::size_t position =
          position_to_change(members, integer_of(index), members.collection == Collection::array ? 0 : 1);
      if (position == members.values.size()) members.add({});
      members.set(position, std::move(value));
    });
  } else if (target.op == Op::attribute) {
    change(target.operands[0], [&](Value& owner) {
      const Layout::Field* found = owner.is(Value::Kind::instance) ? find_field(owner, target) : nullptr;
      if (found == nullptr || found->latest->kind != Attribute::Kind::explicit_)
        refuse_value(owner, fmt::format("an instance whose {} can be set", target.value.text()));
      const Frame frame(*this, Value());
      coerce(value, *found->latest->type);
      owner.own_instance(heap_).set(found->position, std::move(value));
    });
  } else {
    throw Unevaluable{"it changes what is no variable, attribute or member"};
  }
}

// Published schemas also set the parts of a variable that has no value yet. It begins as an empty one.
void Evaluator::change(const Expression& target, const std::function<void(Value&)>& edit) {
  const Descent descent(*this);
  const bool is_variable = target.op == Op::variable;
  Value value = is_variable ? std::exchange(variable(target.variable), {}) : evaluate(target);
  const Type& type = target.type != nullptr ? target.type->underlying() : kAnyType;
  if (!value.exists() && type.kind == Type::Kind::entity)
    value = Value(blank(population_.layouts.of(*type.entity)));
  if (!value.exists() && type.kind == Type::Kind::aggregate) {
    value = Value(Aggregate(Collection::any, heap_));
    if (is_variable) coerce(value, *target.type);
  }
  place_ = target.text.data();
  edit(value);
  assign(target, std::move(value));
}

}  // namespace stepstore::express
