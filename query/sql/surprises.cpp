// The notices that a condition can earn. Each asks the store whether the surprise has in fact happened to one
// of the things at hand, since a notice that does not apply is noise.
#include <fmt/format.h>

#include <algorithm>

#include "query/sql/calculator.hpp"
#include "query/sql/notices.hpp"
#include "query/syntax/formula.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxLiteralsChecked = 20;

Span whole_of(const syntax::Expression& a, const syntax::Expression& b) {
  return {std::min(a.span.begin, b.span.begin), std::max(a.span.end, b.span.end)};
}

}  // namespace

bool Calculator::may_probe() const {
  return !context_.is_aside() && !override_ && !things_.selection.is_nested();
}

bool Calculator::some_pass(const sql::Expr& test) {
  sql::Select passing = things_.selection.query({sql::kOne});
  passing.where.push_back(test);
  return probe(context_, things_.selection.statement(), passing);
}

// A program that binds a value has not mistyped it, and should not pay for the search.
void Calculator::note_sought(const Expression& field, const syntax::Literal& literal, bool alone) {
  std::vector<Clues::Sought>& sought = context_.clues().sought;
  if (context_.is_aside() || literal.form != syntax::Literal::Form::quoted ||
      sought.size() >= kMaxLiteralsChecked || lead_of(field) != &field)
    return;
  const FieldSql found(context_, things_, field.field);
  const Attribute& attribute = found.attribute();
  if (attribute.type != Type::text || !attribute.choices.empty() || !attribute.arguments.empty()) return;
  sought.push_back(
      {&found.holder(), attribute.name, literal, required_ && alone && !things_.selection.is_nested()});
}

void Calculator::note_unequal(const Expression& left, const Expression& right) {
  if (!may_probe() || lead_of(left) != &left || !FieldSql(context_, things_, left.field).may_be_several())
    return;
  const sql::Expr equal = compared(left, "=", right);
  if (!some_pass(sql::binary(equal, "AND", compared(left, "!=", right)))) return;
  const std::string meant =
      fmt::format("not {} = {}", context_.source(left.span), context_.source(right.span));
  context_.report(
      fmt::format("{} has several values, and != holds if any of them differs; to leave out all that have "
                  "this one, write: {}",
                  formula_of(left), context_.reworded(whole_of(left, right), meant)));
}

void Calculator::note_rest_of_day(const Expression& left, std::string_view comparator,
                                  const Expression& right) {
  if (!may_probe() || !is_literal(right)) return;
  const syntax::Literal day = is_today(right) ? syntax::Literal{.text = "today"} : right.literals.front();
  const std::optional<Period> period = context_.calendar_period(day);
  if (!period || prepare(left).result.type != Type::instant) return;
  const bool some_later = some_pass(any(left, [&](const Calculated& instant) {
    const sql::Expr after_midnight = sql::binary(instant.sql, ">", bind(period->start));
    return sql::binary(after_midnight, "AND", sql::binary(instant.sql, "<", bind(period->end)));
  }));
  if (!some_later) return;
  const std::string meant =
      comparator == "="
          ? fmt::format("{0} between {1} and {1}", context_.source(left.span), context_.source(right.span))
          : fmt::format("{} < {}", context_.source(left.span), describe(period->end));
  context_.report(
      fmt::format("{} is the midnight that begins the day, so later instants of that day are left out; for "
                  "the whole day, write: {}",
                  describe(period->start), context_.reworded(whole_of(left, right), meant)));
}

// `not exists host` and `count(occupants)` are plainly about now, and are the way to ask for spares and room.
void Calculator::note_history(const Expression& expression, bool absent) {
  const Expression* lead = lead_of(expression);
  if (lead == nullptr) return;
  const FieldSql found(context_, things_, lead->field);
  if (found.reaches_history() || (absent && found.reaches_occupants())) context_.clues().tests_history = true;
}

}  // namespace stepstore
