#include <algorithm>
#include <array>
#include <utility>

#include "query/sql/calculator.hpp"
#include "query/syntax/formula.hpp"
#include "query/syntax/guesses.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/db/calculations.hpp"

namespace stepstore {
namespace {

using ExpressionForm = syntax::Expression::Form;

constexpr std::size_t kMaxPatternBytes = 1000;
// Calculating and converting leave dust in the last digits, which must not decide a comparison.
constexpr std::int64_t kDecimalsCompared = 9;

// Each comparator, and the one that means the same with its sides exchanged.
constexpr std::array<std::pair<std::string_view, std::string_view>, 6> kComparators{
    {{"=", "="}, {"!=", "!="}, {"<", ">"}, {">", "<"}, {"<=", ">="}, {">=", "<="}}};

bool ignores_case(const Calculated& value) {
  return value.attribute != nullptr && value.attribute->ignores_case;
}

// `value` in the form in which it is compared with `model`.
sql::Expr comparable(const sql::Expr& value, const Calculated& model) {
  if (ignores_case(model)) return sql::call("fold", {value});
  return model.inexact ? sql::call("round", {value, kDecimalsCompared}) : value;
}

sql::Expr compare(Calculated left, std::string_view comparator, const Calculated& right) {
  left.inexact = left.inexact || right.inexact;
  return sql::binary(comparable(left.sql, left), comparator, comparable(right.sql, left));
}

sql::Expr negation(const sql::Expr& condition) { return sql::postfix(condition, "IS NOT TRUE"); }

}  // namespace

sql::Expr Calculator::condition(const Expression& expression) {
  const std::vector<Expression>& operands = expression.operands;
  switch (expression.form) {
    case ExpressionForm::all:
    case ExpressionForm::any:
    case ExpressionForm::negation: {
      if (expression.form == ExpressionForm::negation && operands[0].form == ExpressionForm::exists)
        return absent(operands[0].operands[0]);
      const bool required = required_ && expression.form == ExpressionForm::all;
      sql::Exprs parts;
      parts.reserve(operands.size());
      for (const Expression& operand : operands) {
        required_ = required;
        parts.push_back(condition(operand));
      }
      if (expression.form == ExpressionForm::negation) return negation(parts.front());
      return sql::chain(expression.form == ExpressionForm::all ? "AND" : "OR", std::move(parts));
    }
    case ExpressionForm::comparison: {
      const auto& [comparator, mirrored] =
          *std::ranges::find(kComparators, expression.word, [](const auto& pair) { return pair.first; });
      const bool turned = (is_literal(operands[0]) || operands[0].form == ExpressionForm::duration) &&
                          !is_literal(operands[1]);
      return turned ? comparison(operands[1], mirrored, operands[0])
                    : comparison(operands[0], comparator, operands[1]);
    }
    case ExpressionForm::exists:
      return exists(operands[0]);
    case ExpressionForm::between:
      return between(expression);
    case ExpressionForm::among:
      return among(expression);
    case ExpressionForm::like:
      return like(expression);
    default:
      return truth(expression);
  }
}

sql::Expr Calculator::any(const Expression& expression, const Test& test) {
  Prepared prepared = prepare(expression);
  if (!prepared.lead) return test(prepared.result);
  return prepared.lead->any([&](const sql::Expr& each) { return test(prepared.result.with(each)); });
}

sql::Expr Calculator::exists(const Expression& expression) {
  return any(expression, [](const Calculated& value) { return sql::postfix(value.sql, "IS NOT NULL"); });
}

sql::Expr Calculator::absent(const Expression& expression) {
  note_history(expression, true);
  return negation(exists(expression));
}

sql::Expr Calculator::truth(const Expression& expression) {
  return any(expression, [&](const Calculated& value) {
    if (value.type == Type::boolean) return value.sql;
    const std::string title = formula_of(expression);
    const bool is_field = expression.form == ExpressionForm::field;
    const bool narrowed = is_field && expression.field.moves.back().condition;
    throw Error(ErrorCode::invalid, title + " is not true or false",
                is_field ? fmt::format("compare it with something, or write exists {}",
                                       narrowed ? '(' + title + ')' : title)
                         : "compare it with something",
                expression.span);
  });
}

// On the right of a comparison, an unknown word is far more often text that lacks its quotes.
void Calculator::refuse_bare_text(const Expression& expression) {
  if (expression.form != ExpressionForm::field || override_ || is_today(expression)) return;
  const syntax::Word& first = expression.field.moves.front().word;
  if (context_.attribute(*things_.kind, first.text) != nullptr || things_.kind->step(first.text) != nullptr)
    return;
  if (first.text.starts_with("now-") || first.text.starts_with("today-")) return;  // it gets a better hint
  const bool means_a_day = first.text == "yesterday" || first.text == "tomorrow";
  throw Error(ErrorCode::name,
              fmt::format("{} have no attribute or step {}", things_.kind->plural, quote(first.text)),
              means_a_day ? syntax::guess_at_keyword(first.text) : "text goes in quotes", first.span);
}

sql::Expr Calculator::comparison(const Expression& left, std::string_view comparator,
                                 const Expression& right) {
  if (right.form == ExpressionForm::literal) {
    const syntax::Literal& literal = right.literals.front();
    if (context_.is_null(literal) && comparator == "=") return absent(left);
    if (context_.is_null(literal) && comparator == "!=") return exists(left);
    if (context_.is_null(literal))
      fail_at(literal.span, ErrorCode::invalid, "this must be one value, and not null or a list");
    if (comparator == "=" || comparator == "!=") note_sought(left, literal, comparator == "=");
  }
  sql::Expr test = compared(left, comparator, right);
  if (comparator == "!=") note_unequal(left, right);
  if (comparator == "=" || comparator == "<=") note_rest_of_day(left, comparator, right);
  return test;
}

sql::Expr Calculator::compared(const Expression& left, std::string_view comparator, const Expression& right) {
  const bool orders = comparator != "=" && comparator != "!=";
  return any(left, [&](const Calculated& a) {
    if (a.type == Type::text && a.calendar.empty() && orders && right.form == ExpressionForm::literal &&
        right.literals.front().form == syntax::Literal::Form::number) {
      throw Error(ErrorCode::invalid, formula_of(left) + " is text, which is not ordered as numbers are",
                  "to compare it as text, use quotes", right.span);
    }
    refuse_bare_text(right);
    if (lead_of(right) == nullptr) return compare(a, comparator, matched(right, a, left));
    return any(right,
               [&](const Calculated& b) { return compare(a, comparator, converted(b, right, a, left)); });
  });
}

sql::Expr Calculator::between(const Expression& expression) {
  const Expression& subject = expression.operands[0];
  return any(subject, [&](const Calculated& each) {
    // A year, a month or a day stands for all of itself.
    const auto bounded = [&](const Expression& bound, bool upper) {
      refuse_bare_text(bound);
      const bool named = each.type == Type::instant && bound.form == ExpressionForm::literal &&
                         !context_.is_null(bound.literals.front());
      if (const auto period = named ? context_.calendar_period(bound.literals.front()) : std::nullopt)
        return sql::binary(each.sql, upper ? "<" : ">=", bind(upper ? period->end : period->start));
      const Calculated end = matched(bound, each, subject);
      if (upper && end.whole_day) return sql::binary(each.sql, "<", sql::binary(end.sql, "+", kMillisPerDay));
      return compare(each, upper ? "<=" : ">=", end);
    };
    const sql::Expr from_below = bounded(expression.operands[1], false);
    return sql::binary(from_below, "AND", bounded(expression.operands[2], true));
  });
}

sql::Expr Calculator::among(const Expression& expression) {
  const Expression& subject = expression.operands[0];
  const std::vector<syntax::Literal> items = context_.items(expression.literals);
  for (const syntax::Literal& item : items) note_sought(subject, item, items.size() == 1);
  return any(subject, [&](const Calculated& each) {
    const std::string title = formula_of(subject);
    const auto rounded = [](const sql::Expr& number) {
      return sql::call("rounded", {number, kDecimalsCompared});
    };
    Cells values;
    values.reserve(items.size());
    for (const syntax::Literal& item : items) {
      const Cell cell = constant(item, each, title);
      values.push_back(ignores_case(each) && cell.text() != nullptr ? Cell(fold(*cell.text()))
                       : each.inexact ? Cell(round_to(std::get<double>(cell), kDecimalsCompared))
                                      : cell);
    }
    const sql::Expr list = sql::call("", {things_.selection.statement().bind_list(std::move(values))});
    return sql::binary(each.inexact ? rounded(each.sql) : comparable(each.sql, each), "IN", list);
  });
}

sql::Expr Calculator::like(const Expression& expression) {
  const Expression& subject = expression.operands[0];
  const syntax::Literal& literal = expression.literals.front();
  return any(subject, [&](const Calculated& each) {
    if (each.type != Type::text)
      fail_at(subject.span, ErrorCode::invalid, "like is for text, and {} is not text", formula_of(subject));
    std::string pattern = fold(context_.text(literal));
    if (pattern.size() > kMaxPatternBytes)
      fail_at(literal.span, ErrorCode::limit, "a pattern may have {} bytes", kMaxPatternBytes);
    return sql::binary(sql::call("fold", {each.sql}), "LIKE", bind(std::move(pattern)));
  });
}

}  // namespace stepstore
