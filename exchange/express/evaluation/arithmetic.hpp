#pragma once

#include "exchange/express/schema/code.hpp"

// Numbers are 64-bit integers and doubles. A result that neither can hold is Unevaluable, and an
// indeterminate operand gives an indeterminate result.
namespace stepstore::express {

// + - * / DIV MOD **
Value calculate(Op op, const Value& left, const Value& right);
// ABS, ATAN, SQRT and the like. `second` is for ATAN alone.
Value apply_mathematics(Op op, const Value& first, const Value& second);

}  // namespace stepstore::express
