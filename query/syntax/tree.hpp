#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "stepstore/error.hpp"
#include "store/base/quantity.hpp"

namespace stepstore {
struct ParsedStatement;
}

// What a statement says, before any word of it has been looked up.
namespace stepstore::syntax {

// In lower case.
struct Word {
  std::string text;
  Span span;
};

// As the `- 30 days` of `now - 30 days`.
struct Shift {
  double amount = 0;
  std::string unit;
};

struct Literal {
  enum class Form { quoted, bare, number, time, boolean, null, parameter };
  Form form = Form::quoted;
  std::string text;           // without quotes; a number as it was written
  Quantity quantity = {};     // of a number
  std::size_t parameter = 0;  // counted from 0
  Span span = {};
  std::optional<std::size_t> item = {};  // of the list that the parameter is bound to
  std::vector<Shift> shifts = {};        // of an instant that stands where no expression can
};

struct Time {
  enum class Form { now, ever, at, during };
  Form form = Form::now;
  std::vector<Literal> bounds;
  Span span;
};

struct Expression;

// A step, or at the end of a field an attribute.
struct Move {
  Word word;
  bool repeated = false;
  std::optional<Literal> argument = {};
  std::shared_ptr<const Expression> condition =
      {};  // on the things that the step reaches, or that have the attribute
};

struct Field {
  std::vector<Move> moves;
  Span span;
  std::optional<Time> time = {};  // in place of the question's
};

// A value or a condition. The comments give the `word` and the operands of each form.
struct Expression {
  enum class Form {
    literal,     // none; it is the one of `literals`
    field,       // none
    duration,    // "days" or the like; the amount
    negative,    // one
    arithmetic,  // + - * or /; two
    call,        // the function; its arguments
    aggregate,   // the function; one, or none for count()
    comparison,  // = != < <= > or >=; two
    like,        // one, and the pattern in `literals`
    among,       // one, and the list in `literals`
    between,     // three
    exists,      // one
    negation,    // one
    all,         // several
    any,         // several
  };
  Form form = Form::field;
  std::string word = {};
  std::vector<Expression> operands = {};
  std::vector<Literal> literals = {};
  Field field = {};
  bool distinct = false;  // of an aggregate
  Span span = {};
};

struct Set;

struct Start {
  enum class Form { word, category, named, name, entities, set };
  Form form = Form::word;
  Word word = {};
  std::string spelling = {};  // the word as it was written, for where it turns out to be a name
  std::optional<Literal> name = {};
  std::shared_ptr<const Set> set = {};
  Span span = {};
};

struct Path {
  Start start;
  std::vector<Move> steps;
  Span span;
};

// A preposition with its right side, which is a path or a point.
struct Relation {
  Word preposition;
  std::optional<Literal> radius;
  std::optional<Path> path;
  std::vector<Literal> point;
};

struct Filtered {
  Word joined_by;  // "union", "except" or "intersect"; empty for the first of a set
  Path path;
  std::vector<Relation> relations;  // each nests to the right of the one before
  std::optional<Expression> condition;
  Span span;
};

struct Set {
  std::vector<Filtered> operands;
  std::optional<Time> time;
  Span span;
};

struct Column {
  Expression expression;
  std::string title = {};
  bool descending = false;
};

struct Question {
  Word mode;  // "all", "count", "history" or empty
  Set set;
  std::vector<Column> select;
  std::vector<Column> group_by;
  std::optional<Expression> having;
  std::vector<Column> order_by;
  std::optional<Literal> limit;
};

// The right side of `=` in a `with`: a literal, a list, a call such as rect(0, 0, 1, 1), or a set.
struct Term {
  enum class Form { literal, list, call, set };
  Form form = Form::literal;
  std::string function = {};
  // Between commas, one or more literals each. A literal alone is one item of one.
  std::vector<std::vector<Literal>> items = {};
  std::shared_ptr<const Set> set = {};
  Span span = {};
};

struct Assignment {
  Word field;
  Term term;
};

// What one keyword or one <placeholder> of a statement's pattern matched. A keyword is its own label.
struct Argument {
  std::string_view label;
  std::string_view type;
  Span span;
  std::variant<std::monostate, Literal, Set, Question, std::vector<Assignment>,
               std::shared_ptr<const ParsedStatement>>
      value;
};

}  // namespace stepstore::syntax
