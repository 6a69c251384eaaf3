#include "query/syntax/formula.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "store/base/text.hpp"

namespace stepstore::syntax {
namespace {

using ExpressionForm = Expression::Form;

// The higher, the more tightly it holds its operands.
int precedence(const Expression& expression) {
  switch (expression.form) {
    case ExpressionForm::any:
      return 1;
    case ExpressionForm::all:
      return 2;
    case ExpressionForm::negation:
      return 3;
    case ExpressionForm::comparison:
    case ExpressionForm::like:
    case ExpressionForm::among:
    case ExpressionForm::between:
    case ExpressionForm::exists:
      return 4;
    case ExpressionForm::arithmetic:
      return expression.word == "+" || expression.word == "-" ? 5 : 6;
    case ExpressionForm::duration:
    case ExpressionForm::negative:
      return 7;
    case ExpressionForm::field:
      return expression.field.time || expression.field.moves.back().condition ? 0 : 8;
    default:
      return 8;
  }
}

std::string spelling(const Literal& literal) {
  std::string text = literal.form == Literal::Form::parameter ? fmt::format("?{}", literal.parameter + 1)
                     : literal.form == Literal::Form::quoted  ? quote(literal.text)
                                                              : literal.text;
  for (const Shift& shift : literal.shifts)
    text += fmt::format(" {} {} {}", shift.amount < 0 ? '-' : '+', format_number(std::abs(shift.amount)),
                        shift.unit);
  return text;
}

std::string spelling(const std::vector<Literal>& literals, std::string_view separator) {
  std::vector<std::string> words;
  words.reserve(literals.size());
  for (const Literal& literal : literals) words.push_back(spelling(literal));
  return join(words, separator);
}

std::string spelling(const Field& field) {
  constexpr std::array<std::string_view, 4> kTimes{" now", " ever", " at ", " during "};
  std::string text;
  for (const Move& move : field.moves) {
    text.append(text.empty() ? "" : ".").append(move.word.text).append(move.repeated ? "+" : "");
    if (move.argument) text += '(' + fold(move.argument->text) + ')';
    if (!move.condition) continue;
    text += " where " + formula_of(*move.condition);
    if (&move != &field.moves.back()) text = concat({"(", text, ")"});
  }
  if (field.time)
    text.append(kTimes.at(static_cast<std::size_t>(field.time->form)))
        .append(spelling(field.time->bounds, " to "));
  return text;
}

std::vector<std::string> spelled_operands(const Expression& expression) {
  const bool enclosed =
      expression.form == ExpressionForm::call || expression.form == ExpressionForm::aggregate;
  std::vector<std::string> operands;
  operands.reserve(expression.operands.size());
  for (const Expression& operand : expression.operands) {
    const bool leads = operands.empty() && expression.form == ExpressionForm::arithmetic;
    const bool bare = enclosed || precedence(operand) + (leads ? 1 : 0) > precedence(expression);
    operands.push_back(bare ? formula_of(operand) : '(' + formula_of(operand) + ')');
  }
  return operands;
}

}  // namespace

std::string formula_of(const Expression& expression) {
  const std::vector<std::string> operands = spelled_operands(expression);
  switch (expression.form) {
    case ExpressionForm::literal:
      return spelling(expression.literals.front());
    case ExpressionForm::field:
      return spelling(expression.field);
    case ExpressionForm::duration:
      return operands[0] + ' ' + expression.word;
    case ExpressionForm::negative:
      return '-' + operands[0];
    case ExpressionForm::call:
    case ExpressionForm::aggregate:
      return fmt::format("{}({}{})", expression.word, expression.distinct ? "distinct " : "",
                         join(operands, ", "));
    case ExpressionForm::like:
      return operands[0] + " like " + spelling(expression.literals.front());
    case ExpressionForm::among:
      return fmt::format("{} in ({})", operands[0], spelling(expression.literals, ", "));
    case ExpressionForm::between:
      return fmt::format("{} between {} and {}", operands[0], operands[1], operands[2]);
    case ExpressionForm::exists:
      return "exists " + operands[0];
    case ExpressionForm::negation:
      return "not " + operands[0];
    case ExpressionForm::all:
      return join(operands, " and ");
    case ExpressionForm::any:
      return join(operands, " or ");
    default:
      return join(operands, ' ' + expression.word + ' ');
  }
}

Expression field_named(std::string_view dotted) {
  Expression expression;
  for (const std::string_view word : split(dotted, '.'))
    expression.field.moves.push_back({{std::string(word), {}}});
  return expression;
}

std::string_view lone_word(const Expression& expression) {
  if (expression.form != ExpressionForm::field || expression.field.moves.size() != 1 || expression.field.time)
    return {};
  const Move& move = expression.field.moves.front();
  return move.repeated || move.argument || move.condition ? std::string_view() : move.word.text;
}

bool has_aggregate(const Expression& expression) {
  return expression.form == ExpressionForm::aggregate ||
         std::ranges::any_of(expression.operands, has_aggregate);
}

}  // namespace stepstore::syntax
