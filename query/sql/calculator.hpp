#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "query/sql/fields.hpp"

// Turns expressions into SQL about each of some things, and checks their types on the way.
//
// A literal takes the type and the unit of what stands beside it, so `2021` is text beside an id and `3 in`
// is millimetres beside a height.
//
// A field may have several values for one thing. An expression may have one such field, its lead, and is then
// worked out for each of the lead's values: a test passes if any does, an aggregate takes them all, and a
// column lists them. Any other field must turn out to have at most one.
namespace stepstore {

// SQL, with what is known of its value.
struct Calculated {
  sql::Expr sql = {};
  Type type = Type::any;  // any for a null
  std::string_view unit = {};
  const Attribute* attribute = nullptr;  // if it is the value of one
  bool in_days = false;                  // a number that is a length of time
  bool inexact = false;                  // a real whose last digits are dust
  bool whole_day = false;                // an instant that was given as a date
  std::string_view calendar = {};        // the SQL function that made this text of an instant
  bool list = false;                     // shown as a list even when there is one value

  static Calculated of(const Attribute& attribute, sql::Expr sql = {});
  [[nodiscard]] bool is_number() const { return type == Type::integer || type == Type::real; }
  // The same, for other SQL.
  [[nodiscard]] Calculated with(sql::Expr other) const;
};

class Calculator {
 public:
  using Expression = syntax::Expression;
  // Says what a part of an expression is, where that is not for the calculator to say, as over groups of
  // rows.
  using Override = std::function<std::optional<Calculated>(const Expression&)>;

  Calculator(Context& context, Things& things, Override given = {})
      : context_(context), things_(things), override_(std::move(given)) {}

  // A field with no value passes no test, so its negation holds. An aggregate is over one thing's own steps.
  sql::Expr condition(const Expression& expression);
  // A column of one thing: null, a value or a list. `joined` is as for FieldSql::joined_value.
  Calculated column(const Expression& expression, bool joined);

  struct Group {
    sql::Expr key;
    Calculated value;
  };
  // Repeats the things' rows for each value of the expression.
  Group group(const Expression& expression);
  // Over all rows of a group.
  Calculated over_rows(const Expression& aggregate);

 private:
  // An expression, ready to be worked out for each value of its lead.
  struct Prepared {
    Calculated result;  // with SQL only if there is no lead
    std::optional<FieldSql> lead;
  };

  // In calculator.cpp.
  Prepared prepare(const Expression& expression);
  [[nodiscard]] const Expression* lead_of(const Expression& expression);
  Calculated value(const Expression& expression);
  Calculated field(const Expression& expression);
  Calculated literal(const syntax::Literal& literal, const Calculated& beside, std::string_view title);
  Cell constant(const syntax::Literal& literal, const Calculated& beside, std::string_view title);
  // `expression` in the type and the unit of `other`, which is the value of `beside`.
  Calculated matched(const Expression& expression, const Calculated& other, const Expression& beside);
  // The same for `own`, the value of `expression`.
  Calculated converted(const Calculated& own, const Expression& expression, const Calculated& other,
                       const Expression& beside);
  [[nodiscard]] bool is_today(const Expression& expression);
  [[nodiscard]] bool is_literal(const Expression& expression);
  sql::Expr bind(Cell cell) { return things_.selection.statement().bind(std::move(cell)); }

  // In arithmetic.cpp.
  Calculated number(const Expression& expression, std::string_view what);
  Calculated operand(const Expression& expression, Type if_text);
  Calculated arithmetic(const Expression& expression);
  Calculated shift(const Calculated& instant, const Calculated& amount, std::string_view word, bool back);
  Calculated days(const Expression& duration);
  Calculated call(const Expression& expression);
  Calculated coalesce(const Expression& expression);

  // In aggregates.cpp.
  Calculated over_steps(const Expression& aggregate);

  // In conditions.cpp.
  using Test = std::function<sql::Expr(const Calculated&)>;
  sql::Expr any(const Expression& expression, const Test& test);
  sql::Expr exists(const Expression& expression);
  sql::Expr absent(const Expression& expression);
  sql::Expr truth(const Expression& expression);
  sql::Expr comparison(const Expression& left, std::string_view comparator, const Expression& right);
  sql::Expr compared(const Expression& left, std::string_view comparator, const Expression& right);
  sql::Expr between(const Expression& expression);
  sql::Expr among(const Expression& expression);
  sql::Expr like(const Expression& expression);
  void refuse_bare_text(const Expression& expression);

  // In surprises.cpp.
  [[nodiscard]] bool may_probe() const;
  bool some_pass(const sql::Expr& test);
  void note_sought(const Expression& field, const syntax::Literal& literal, bool alone);
  void note_unequal(const Expression& left, const Expression& right);
  void note_rest_of_day(const Expression& left, std::string_view comparator, const Expression& right);
  void note_history(const Expression& expression, bool absent);

  Context& context_;
  Things& things_;
  Override override_;
  bool required_ = true;  // whether the condition at hand must hold for the whole to
};

}  // namespace stepstore
