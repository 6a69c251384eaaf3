#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "query/sql/selection.hpp"

namespace stepstore {

// The things that a question has come to so far.
struct Things {
  const Kind* kind;
  Selection selection;
};

// Throws, with the nearest word, unless `move` is a step of the things' kind.
void take_step(Context& context, Things& things, const syntax::Move& move);

// A field, checked against the vocabulary, as SQL about each row of `owner`. A field is some steps and then
// an attribute; one that ends in a step means the attribute that stands for the things there. If every hop on
// the way leads to at most one row, the field is functional, and is a plain expression. Otherwise it is a
// subquery over its values.
class FieldSql {
 public:
  // Makes SQL of one value: a test of it, or a calculation from it.
  using Formula = std::function<sql::Expr(const sql::Expr& value)>;

  FieldSql(Context& context, Things& owner, syntax::Field field);

  [[nodiscard]] const Attribute& attribute() const { return *attribute_; }
  // The kind that has the attribute.
  [[nodiscard]] const Kind& holder() const { return *holder_; }
  [[nodiscard]] Count count() const { return count_; }
  [[nodiscard]] bool functional() const { return functional_; }
  // Whether a thing can have more than one value at the time asked about.
  [[nodiscard]] bool may_be_several() const;
  // Whether it leads to records that hold for a period, and so only to those of the time asked about.
  [[nodiscard]] bool reaches_history() const { return reaches_history_; }
  // Whether it leads to whatever is in a slot or a place at that time.
  [[nodiscard]] bool reaches_occupants() const;
  // Whether it ends in a step.
  [[nodiscard]] bool is_thing() const { return steps_ == field_.moves.size(); }

  // From here on, each value is replaced by this calculation from it.
  void calculate(Formula formula) { formula_ = std::move(formula); }

  // Null, the value, or a blob of several.
  sql::Expr value();
  // The same, by joins where they are cheaper. Only for the last SELECT of a question.
  sql::Expr joined_value();
  // Likewise the keys of the things that have the values.
  sql::Expr holders();
  // Whether any value passes `test`.
  sql::Expr any(const Formula& test);
  // An aggregate function of SQL over the values of one thing. Not for a functional field.
  sql::Expr over_values(std::string_view function);

  struct Grouping {
    sql::Expr key;  // things are told apart by more than their ids
    sql::Expr value;
  };
  // Repeats the owner's row for each value. Only for the last SELECT of a question.
  Grouping spread();

 private:
  // Makes the one column of a subquery, given a thing and its value, and may add conditions to `rows`.
  using Projection =
      std::function<sql::Expr(Selection& rows, const sql::Expr& thing, const sql::Expr& value)>;

  void resolve(const syntax::Move& move);
  // From the last thing to the row that the attribute is of.
  [[nodiscard]] Route last_leg() const;
  [[nodiscard]] bool joinable() const { return functional_ && plain_; }
  sql::Expr id_from_memory();
  sql::Expr evaluate(sql::Alias row);
  sql::Expr subquery(const Projection& project, bool aggregates);
  // What tells two values apart.
  [[nodiscard]] bool by_thing() const { return is_thing() && !formula_; }

  Context& context_;
  Things& owner_;
  syntax::Field field_;
  Scope scope_;
  std::size_t steps_ = 0;  // how many of its moves are steps
  const Kind* holder_;
  const Attribute* attribute_ = nullptr;
  Count count_ = Count::one;
  Route to_holder_;
  Formula formula_;
  bool functional_ = true;
  bool plain_ = true;  // no condition or time narrows a step
  bool reaches_history_ = false;
};

}  // namespace stepstore
