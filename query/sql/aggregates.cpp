#include "query/sql/calculator.hpp"
#include "query/syntax/formula.hpp"
#include "store/base/fail.hpp"

namespace stepstore {
namespace {

// The name as a literal, which a tree may refer to.
std::string_view sql_function(const syntax::Expression& aggregate) {
  if (aggregate.distinct) return "count_distinct";
  for (const std::string_view name : {"count", "sum", "min", "max", "avg"}) {
    if (aggregate.word == name) return name;
  }
  return "median";
}

const syntax::Expression& argument_of(const syntax::Expression& aggregate) {
  if (aggregate.operands.empty())
    fail_at(aggregate.span, ErrorCode::invalid, "{0} needs a field, as in {0}(days)", aggregate.word);
  if (aggregate.distinct && aggregate.word != "count")
    fail_at(aggregate.span, ErrorCode::invalid, "distinct goes with count alone");
  return aggregate.operands.front();
}

// All but the SQL of an aggregate of such values.
Calculated described(const syntax::Expression& aggregate, Calculated each) {
  const std::string& function = aggregate.word;
  if (function == "count") return {.type = Type::integer};
  if (function == "min" || function == "max") return each;
  if (each.type == Type::text || each.type == Type::instant) {
    fail_at(aggregate.span, ErrorCode::invalid, "{} is for numbers, and {} is not a number", function,
            formula_of(aggregate.operands.front()));
  }
  each.type = function == "sum" && each.type != Type::real ? Type::integer : Type::real;
  each.inexact = each.type == Type::real;
  each.attribute = nullptr;
  return each;
}

// What count(distinct) tells apart: things by their keys, and text as a condition would compare it.
sql::Expr identities(FieldSql& field, bool plain) {
  if (plain && field.is_thing()) return field.holders();
  if (plain && field.attribute().ignores_case)
    field.calculate([](const sql::Expr& text) { return sql::call("fold", {text}); });
  return field.value();
}

}  // namespace

Calculated Calculator::over_steps(const Expression& aggregate) {
  const std::string_view function = sql_function(aggregate);
  const auto refuse = [&] {
    return Error(ErrorCode::invalid, fmt::format("here {} would be over a single row", formula_of(aggregate)),
                 "in a condition, an aggregate is over one thing's own steps, as in count(installations); to "
                 "choose among groups, write having after select",
                 aggregate.span);
  };
  if (aggregate.operands.empty()) throw refuse();
  const Expression& argument = argument_of(aggregate);
  auto [each, lead] = Calculator(context_, things_).prepare(argument);
  if (!lead || lead->functional()) throw refuse();
  note_history(argument, false);
  const Calculated result = described(aggregate, each);
  if (!aggregate.distinct) return result.with(lead->over_values(function));
  const sql::Expr values = identities(*lead, argument.form == Expression::Form::field);
  return result.with(sql::call("coalesce", {sql::call("count_items", {values}), std::int64_t{0}}));
}

Calculated Calculator::over_rows(const Expression& aggregate) {
  const std::string_view function = sql_function(aggregate);
  if (function == "count" && aggregate.operands.empty())
    return {sql::call("count", {sql::Word{"*"}}), Type::integer};
  const Expression& argument = argument_of(aggregate);
  auto [each, lead] = prepare(argument);
  const Calculated result = described(aggregate, each);
  const auto of_rows = [&](std::string_view name, const sql::Expr& values) {
    return sql::call(name, {values});
  };
  if (!lead) return result.with(of_rows(function, each.sql));
  if (aggregate.distinct)
    return result.with(of_rows(function, identities(*lead, argument.form == Expression::Form::field)));
  if (lead->functional()) return result.with(of_rows(function, lead->value()));

  // Each row has several values, so the aggregate is first taken for each row, and then over the rows.
  if (function == "median") return result.with(of_rows(function, lead->over_values("listed")));
  if (function != "count" && function != "avg")
    return result.with(of_rows(function, lead->over_values(function)));
  const sql::Expr count =
      sql::call("coalesce", {of_rows("sum", lead->over_values("count")), std::int64_t{0}});
  return result.with(
      function == "count" ? count : sql::binary(of_rows("total", lead->over_values("sum")), "/", count));
}

}  // namespace stepstore
