#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "exchange/express/schema/value.hpp"

// Expressions, statements and algorithms, with every name bound to what it means.
namespace stepstore::express {

struct Algorithm;
struct Constant;
struct Entity;
struct Type;

// clang-format off
enum class Op : std::uint8_t {
  literal, variable, constant, population, attribute, group, index, call, construct, aggregate, repetition,
  interval, query,
  not_, negate, and_, or_, xor_,
  add, subtract, multiply, divide, div, mod, power, combine,
  equal, unequal, less, at_most, greater, at_least, same, not_same, in, like,
  // The built-in functions.
  abs, acos, asin, atan, blength, cos, exists, exp, format, hibound, hiindex, length, lobound, log, log2, log10,
  loindex, nvl, odd, rolesof, sin, sizeof_, sqrt, tan, typeof_, usedin, value, value_in, value_unique,
};
// clang-format on

inline bool is_comparison(Op op) { return op >= Op::equal && op <= Op::like; }
inline bool is_built_in(Op op) { return op >= Op::abs; }

// Each call has a frame of variables. An algorithm declared in another is one level deeper, and sees the
// frames of the levels above it. In an entity or a type, SELF is the first variable of level 0.
struct Variable {
  std::uint32_t level = 0;
  std::uint32_t position = 0;
  bool operator==(const Variable&) const = default;
};

struct Expression {
  Op op = Op::literal;
  std::string_view text;  // in the schema
  std::vector<Expression> operands;
  const Type* type = nullptr;  // as far as the declarations tell it

  Value value;        // of a literal; of an attribute, its name
  Variable variable;  // also the one that a query binds
  const Constant* constant = nullptr;
  const Entity* entity = nullptr;        // of a population, a group or a constructor
  const Attribute* attribute = nullptr;  // null if only the instance can tell which is meant
  const Algorithm* function = nullptr;
  std::array<bool, 2> includes_bound{};  // of an interval

  bool is_costly = false;    // it calls a function or holds a query
  bool is_last_use = false;  // of a variable that is about to be assigned: its value may be taken from it
};

struct Statement {
  enum class Kind : std::uint8_t {
    block,
    assign,       // target, value
    call,         // the arguments
    insert,       // list, member, position
    remove,       // list, position
    alias,        // variable, what it stands for
    if_,          // condition; the body is a block for THEN, and perhaps one for ELSE
    case_,        // selector; the body is its actions
    case_action,  // labels, of which OTHERWISE has none
    repeat,       // WHILE and UNTIL; then, if it counts: variable, first, last, increment
    return_,      // perhaps a value
    escape,
    skip,
  };

  Kind kind = Kind::block;
  std::vector<Expression> expressions;
  std::vector<Statement> body;
  const Algorithm* procedure = nullptr;
};

struct WhereRule {
  std::string name;  // wagon.wr1
  Expression condition;
};

// A function, a procedure or a global rule.
struct Algorithm {
  struct Parameter {
    const Type* type;
    bool is_var;
  };

  std::string name;
  std::uint32_t level = 0;
  std::size_t variables = 0;  // of its frame, the parameters first
  std::vector<Parameter> parameters;
  const Type* result = nullptr;  // of a function
  std::vector<Statement> body;   // it begins by giving the local variables their first values
  std::vector<WhereRule> rules;  // of a global rule
};

struct Constant {
  const Type* type = nullptr;
  Expression value;
};

}  // namespace stepstore::express
