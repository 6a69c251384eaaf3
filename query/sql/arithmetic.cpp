#include <algorithm>
#include <array>

#include "query/sql/calculator.hpp"
#include "query/syntax/formula.hpp"
#include "store/base/calendar.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

using ExpressionForm = syntax::Expression::Form;

struct Signature {
  std::string_view function;
  std::size_t least;
  std::size_t most;
  std::string_view example;
};

constexpr std::size_t kMaxArguments = 100;
constexpr std::array<Signature, 6> kSignatures{{{"year", 1, 1, "year(from)"},
                                                {"month", 1, 1, "month(from)"},
                                                {"day", 1, 1, "day(from)"},
                                                {"abs", 1, 1, "abs(latitude)"},
                                                {"round", 1, 2, "round(days) or round(days, 1)"},
                                                {"coalesce", 2, kMaxArguments, "coalesce(to, now)"}}};

void require_arguments(const syntax::Expression& call) {
  const Signature& signature = *std::ranges::find(kSignatures, call.word, &Signature::function);
  if (call.operands.size() >= signature.least && call.operands.size() <= signature.most) return;
  throw Error(ErrorCode::invalid,
              fmt::format("{} does not take {}", call.word, counted(call.operands.size(), "argument")),
              fmt::format("write, for instance, {}", signature.example), call.span);
}

// SQLite would drop the remainder of two whole numbers. It gives null for a division by 0.
sql::Expr quotient(const sql::Expr& dividend, const sql::Expr& divisor) {
  return sql::binary(sql::binary(dividend, "*", sql::Word{"1.0"}), "/", divisor);
}

void require_number(const Calculated& value, const syntax::Expression& expression, std::string_view what) {
  if (value.is_number() || value.type == Type::any) return;
  fail_at(expression.span, ErrorCode::invalid, "{} is for numbers, and {} is not a number", what,
          formula_of(expression));
}

}  // namespace

// Text, whether quoted or bound, stands for a value of the type `if_text`.
Calculated Calculator::operand(const Expression& expression, Type if_text) {
  if (expression.form != ExpressionForm::literal ||
      context_.type_of(expression.literals.front()) != Type::text)
    return value(expression);
  return literal(expression.literals.front(), {.type = if_text}, "what is calculated with");
}

Calculated Calculator::number(const Expression& expression, std::string_view what) {
  Calculated result = operand(expression, Type::real);
  require_number(result, expression, what);
  result.attribute = nullptr;
  return result;
}

Calculated Calculator::days(const Expression& duration) {
  const TimeUnit& unit = *find_time_unit(duration.word);
  if (unit.months != 0) {
    throw Error(ErrorCode::invalid,
                fmt::format("{} differ in length, so they can only be added to an instant", unit.plural),
                "write it in days", duration.span);
  }
  const sql::Expr millis = sql::binary(number(duration.operands.front(), unit.plural).sql, "*", unit.millis);
  return {.sql = quotient(millis, kMillisPerDay), .type = Type::real, .in_days = true, .inexact = true};
}

Calculated Calculator::shift(const Calculated& instant, const Calculated& amount, std::string_view word,
                             bool back) {
  const TimeUnit& unit = *find_time_unit(word);
  const sql::Expr forward = back ? sql::binary(std::int64_t{0}, "-", amount.sql) : amount.sql;
  return {.sql = sql::call("shifted", {instant.sql, forward, bind(unit.plural)}),
          .type = Type::instant,
          .whole_day = instant.whole_day && amount.type == Type::integer && unit.millis % kMillisPerDay == 0};
}

Calculated Calculator::arithmetic(const Expression& expression) {
  const std::string_view sign = things_.selection.statement().keep(expression.word);
  const bool adds = sign == "+" || sign == "-";
  const bool turned = sign == "+" && expression.operands.front().form == ExpressionForm::duration;
  const Expression& first = expression.operands[turned ? 1 : 0];
  const Expression& second = expression.operands[turned ? 0 : 1];
  const bool is_date = first.form == ExpressionForm::literal &&
                       context_.type_of(first.literals.front()) == Type::text &&
                       parse_instant(context_.text(first.literals.front()));
  const Calculated left = operand(first, is_date ? Type::instant : Type::real);

  if (adds && left.type == Type::instant) {
    if (second.form == ExpressionForm::duration)
      return shift(left, number(second.operands.front(), second.word), second.word, sign == "-");
    const Calculated right = operand(second, Type::instant);
    if (right.in_days) return shift(left, right, "days", sign == "-");
    if (sign == "+" || (right.type != Type::instant && right.type != Type::any)) {
      throw Error(ErrorCode::invalid, "an instant takes hours, days, months or years",
                  right.is_number() ? fmt::format("write {} days", formula_of(second)) : "", second.span);
    }
    return {.sql = quotient(sql::binary(left.sql, "-", right.sql), kMillisPerDay),
            .type = Type::real,
            .in_days = true};
  }

  require_number(left, first, sign);
  Calculated right = adds ? matched(second, left, first) : number(second, sign);
  // A product or a ratio of two measures has no unit, so both must be in the same one.
  const bool two_measures = !adds && !left.unit.empty() && !right.unit.empty();
  if (two_measures && find_measure_unit(left.unit) != nullptr && find_measure_unit(right.unit) != nullptr) {
    const double scale = blame(second.span, [&] {
      return Quantity{1, right.unit}.in(left.unit, formula_of(first));
    });
    right.sql = sql::binary(right.sql, "*", bind(scale));
  }
  const bool whole = left.type == Type::integer && right.type == Type::integer && sign != "/";
  return {.sql = sign == "/" ? quotient(left.sql, right.sql) : sql::binary(left.sql, sign, right.sql),
          .type = whole ? Type::integer : Type::real,
          .unit = two_measures                       ? ""
                  : left.unit.empty() && sign != "/" ? right.unit
                                                     : left.unit,
          .in_days = adds           ? left.in_days || right.in_days
                     : left.in_days ? !right.in_days
                                    : right.in_days && sign == "*",
          .inexact = !whole};
}

// The first argument that is no literal decides the type.
Calculated Calculator::coalesce(const Expression& expression) {
  const std::vector<Expression>& arguments = expression.operands;
  const auto found =
      std::ranges::find_if(arguments, [](const Expression& e) { return e.form != ExpressionForm::literal; });
  const Expression& model = found == arguments.end() ? arguments.front() : *found;
  Calculated result = value(model);
  Calculated unrestricted = result;
  unrestricted.attribute = nullptr;
  unrestricted.calendar = {};
  sql::Exprs values;
  values.reserve(arguments.size());
  for (const Expression& argument : arguments) {
    const Calculated each = &argument == &model ? result : matched(argument, unrestricted, model);
    if (each.type == Type::real || result.type == Type::any) result.type = each.type;
    values.push_back(each.sql);
  }
  result.calendar = {};
  result.whole_day = false;
  if (result.attribute != nullptr && !result.attribute->choices.empty()) result.attribute = nullptr;
  return result.with(sql::call("coalesce", std::move(values)));
}

Calculated Calculator::call(const Expression& expression) {
  require_arguments(expression);
  const std::string& function = expression.word;
  const Expression& first = expression.operands.front();
  if (function == "coalesce") return coalesce(expression);
  if (function == "abs" || function == "round") {
    const Calculated argument = number(first, function);
    if (function == "abs") return argument.with(sql::call("abs", {argument.sql}));
    const sql::Expr decimals = expression.operands.size() > 1 ? number(expression.operands[1], function).sql
                                                              : sql::Expr(std::int64_t{0});
    Calculated result = argument.with(sql::call("rounded", {argument.sql, decimals}));
    result.type = Type::real;
    return result;
  }
  const Calculated instant = operand(first, Type::instant);
  if (instant.type != Type::instant && instant.type != Type::any)
    fail_at(first.span, ErrorCode::invalid, "{} is of an instant, and {} is not one", function,
            formula_of(first));
  if (function == "year") return {sql::call("year_of", {instant.sql}), Type::integer};
  const std::string_view calendar = function == "month" ? "month_of" : "day_of";
  return {.sql = sql::call(calendar, {instant.sql}), .type = Type::text, .calendar = calendar};
}

}  // namespace stepstore
