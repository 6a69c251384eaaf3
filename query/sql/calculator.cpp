#include "query/sql/calculator.hpp"

#include <algorithm>
#include <cmath>

#include "query/syntax/formula.hpp"
#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

using ExpressionForm = syntax::Expression::Form;

syntax::Literal today_at(Span span) {
  return {.form = syntax::Literal::Form::time, .text = "today", .span = span};
}

// A misspelt choice would give an empty answer, which reads as "no violations".
void require_choice(const Attribute& attribute, std::string_view title, const std::string& text, Span span) {
  if (attribute.choices.empty() || std::ranges::count(attribute.choices, fold(text)) > 0) return;
  throw Error(ErrorCode::name, fmt::format("{} is never {}", title, quote(text)),
              suggest(text, {attribute.choices.begin(), attribute.choices.end()}), span);
}

// Likewise `month(at) = 3`.
void require_calendar_text(std::string_view function, std::string_view title, const std::string& text,
                           Span span) {
  const std::string_view example = function == "month_of" ? "2024-03" : "2024-03-15";
  if (text.size() != example.size() || !parse_calendar_period(text))
    fail_at(span, ErrorCode::invalid, "{} is written as {}, and {} is not", title, example, quote_name(text));
}

}  // namespace

Calculated Calculated::of(const Attribute& attribute, sql::Expr sql) {
  return {.sql = std::move(sql),
          .type = attribute.type,
          .unit = attribute.unit,
          .attribute = &attribute,
          .in_days = attribute.name == "days",
          .inexact = !attribute.unit.empty()};
}

Calculated Calculated::with(sql::Expr other) const {
  Calculated same = *this;
  same.sql = std::move(other);
  return same;
}

// The word is a field where the store has such a property.
bool Calculator::is_today(const Expression& expression) {
  return syntax::lone_word(expression) == "today" && context_.attribute(*things_.kind, "today") == nullptr;
}

bool Calculator::is_literal(const Expression& expression) {
  return expression.form == ExpressionForm::literal || is_today(expression);
}

const syntax::Expression* Calculator::lead_of(const Expression& expression) {
  if (override_ || is_today(expression)) return nullptr;
  if (expression.form == ExpressionForm::field) return &expression;
  const bool calculates = expression.form == ExpressionForm::arithmetic ||
                          expression.form == ExpressionForm::negative ||
                          expression.form == ExpressionForm::duration ||
                          (expression.form == ExpressionForm::call && expression.word != "coalesce");
  if (!calculates) return nullptr;
  const Expression* lead = nullptr;
  for (const Expression& operand : expression.operands) {
    const Expression* found = lead_of(operand);
    if (found == nullptr || FieldSql(context_, things_, found->field).count() == Count::one) continue;
    if (lead != nullptr) {
      throw Error(ErrorCode::invalid,
                  fmt::format("{} and {} both have several values", formula_of(*lead), formula_of(*found)),
                  "take sum, min or max of each, or ask about those things themselves", expression.span);
    }
    lead = found;
  }
  return lead;
}

Calculator::Prepared Calculator::prepare(const Expression& expression) {
  const Expression* lead = lead_of(expression);
  if (lead == nullptr) return {value(expression), std::nullopt};
  Prepared prepared{Calculated{}, FieldSql(context_, things_, lead->field)};
  const Calculated each = Calculated::of(prepared.lead->attribute());
  prepared.result = each;
  if (lead != &expression) {
    const auto worked_out = [this, lead, each, &expression](const sql::Expr& one) {
      const auto given = [&](const Expression& part) {
        return &part == lead ? std::optional(each.with(one)) : std::nullopt;
      };
      return Calculator(context_, things_, given).value(expression);
    };
    prepared.result = worked_out(sql::kNull);
    prepared.lead->calculate([worked_out](const sql::Expr& one) { return worked_out(one).sql; });
  }
  return prepared;
}

Calculated Calculator::column(const Expression& expression, bool joined) {
  auto [result, lead] = prepare(expression);
  if (!lead) return result;
  result.list = lead->count() == Count::many;
  return result.with(joined ? lead->joined_value() : lead->value());
}

Calculator::Group Calculator::group(const Expression& expression) {
  auto [result, lead] = prepare(expression);
  if (!lead) return {result.sql, result};
  const FieldSql::Grouping grouping = lead->spread();
  return {grouping.key, result.with(grouping.value)};
}

Calculated Calculator::value(const Expression& expression) {
  if (is_today(expression)) return literal(today_at(expression.span), {}, "");
  if (const std::optional<Calculated> given = override_ ? override_(expression) : std::nullopt) return *given;
  switch (expression.form) {
    case ExpressionForm::literal:
      return literal(expression.literals.front(), {}, "this");
    case ExpressionForm::field:
      return field(expression);
    case ExpressionForm::duration:
      return days(expression);
    case ExpressionForm::negative: {
      const Calculated positive = number(expression.operands.front(), "-");
      return positive.with(sql::binary(std::int64_t{0}, "-", positive.sql));
    }
    case ExpressionForm::arithmetic:
      return arithmetic(expression);
    case ExpressionForm::call:
      return call(expression);
    case ExpressionForm::aggregate:
      return over_steps(expression);
    default:
      required_ = false;
      return {sql::postfix(condition(expression), "IS TRUE"), Type::boolean};
  }
}

Calculated Calculator::field(const Expression& expression) {
  FieldSql field(context_, things_, expression.field);
  const sql::Expr values = field.value();
  return Calculated::of(
      field.attribute(),
      field.functional() ? values : sql::call("only_value", {values, bind(formula_of(expression))}));
}

Cell Calculator::constant(const syntax::Literal& literal, const Calculated& beside, std::string_view title) {
  if (beside.type == Type::boolean) return context_.boolean(literal, title);
  if (beside.is_number()) return context_.number(literal, beside.unit, title);
  if (beside.type == Type::instant) return context_.instant(literal);
  std::string text = context_.text(literal);
  if (beside.attribute != nullptr) require_choice(*beside.attribute, title, text, literal.span);
  if (!beside.calendar.empty()) require_calendar_text(beside.calendar, title, text, literal.span);
  return text;
}

Calculated Calculator::literal(const syntax::Literal& literal, const Calculated& beside,
                               std::string_view title) {
  const Type own = context_.type_of(literal);
  if (own == Type::any) return beside.with(sql::kNull);
  Calculated result = beside;
  if (beside.type == Type::any) result = {.type = own, .unit = literal.quantity.unit};
  if (result.is_number()) result.type = own == Type::integer ? Type::integer : Type::real;
  if (result.type == Type::instant) {
    const std::optional<Period> period = context_.calendar_period(literal);
    result.whole_day = period && period->end - period->start == kMillisPerDay;
  }
  const Cell cell = constant(literal, result, title);
  constexpr double kMaxExactInteger = 9e15;
  const bool whole = result.type == Type::integer && std::abs(std::get<double>(cell)) < kMaxExactInteger;
  return result.with(bind(whole ? Cell(static_cast<std::int64_t>(std::get<double>(cell))) : cell));
}

Calculated Calculator::matched(const Expression& expression, const Calculated& other,
                               const Expression& beside) {
  const bool by_calendar = !other.calendar.empty();
  if (expression.form == ExpressionForm::literal &&
      !(by_calendar && fold(expression.literals.front().text) == "now"))
    return literal(expression.literals.front(), other, formula_of(beside));
  if (expression.form == ExpressionForm::duration && !other.in_days) {
    throw Error(ErrorCode::invalid, fmt::format("{} is not a number of days", formula_of(beside)),
                other.type == Type::instant ? "write now - " + formula_of(expression)
                                            : "leave out " + expression.word,
                expression.span);
  }
  return converted(value(expression), expression, other, beside);
}

Calculated Calculator::converted(const Calculated& own, const Expression& expression, const Calculated& other,
                                 const Expression& beside) {
  if (!other.calendar.empty() && own.type == Type::instant)
    return other.with(sql::call(other.calendar, {own.sql}));
  if (own.type == Type::any || other.type == Type::any) return own;
  if (own.type != other.type && !(own.is_number() && other.is_number())) {
    fail_at(expression.span, ErrorCode::invalid, "{} and {} are of different types", formula_of(beside),
            formula_of(expression));
  }
  if (other.unit.empty() && beside.form != ExpressionForm::field) return own;
  const double scale = blame(expression.span, [&] {
    return Quantity{1, own.unit}.in(other.unit, formula_of(beside));
  });
  if (scale == 1) return own;
  return {
      .sql = sql::binary(own.sql, "*", bind(scale)), .type = Type::real, .unit = other.unit, .inexact = true};
}

}  // namespace stepstore
