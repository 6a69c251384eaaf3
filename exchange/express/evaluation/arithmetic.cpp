#include "exchange/express/evaluation/arithmetic.hpp"

#include <cmath>
#include <map>

#include "exchange/express/evaluation/evaluator.hpp"

namespace stepstore::express {
namespace {

double real_of(const Value& value) {
  if (!value.is_number()) refuse_value(value, "a number");
  return value.number();
}

Value finite(double result) {
  if (std::isnan(result)) throw Unevaluable{"a number is outside the domain of an operation"};
  if (std::isinf(result)) throw Unevaluable{"a number is out of range"};
  return Value(result);
}

// The same operation on doubles, `estimate`, shows whether that on integers would overflow.
void require_integer_range(double estimate) {
  constexpr double kSafelyInRange = 9.2e18;
  if (std::abs(estimate) >= kSafelyInRange) throw Unevaluable{"an integer is out of range"};
}

std::int64_t whole_part(const Value& value) {
  require_integer_range(real_of(value));
  return value.is(Value::Kind::integer) ? value.integer() : static_cast<std::int64_t>(value.number());
}

// (a DIV b) * b + a MOD b = a, and the remainder has the sign of b.
Value divide_whole(Op op, std::int64_t dividend, std::int64_t divisor) {
  if (divisor == 0) throw Unevaluable{"it divides by zero"};
  const bool rounded_up = dividend % divisor != 0 && (dividend < 0) != (divisor < 0);
  if (op == Op::div) return Value(dividend / divisor - (rounded_up ? 1 : 0));
  return Value(dividend % divisor + (rounded_up ? divisor : 0));
}

std::int64_t whole_power(std::int64_t base, std::int64_t exponent) {
  if (exponent == 0) return 1;
  const std::int64_t root = whole_power(base, exponent / 2);
  return root * root * (exponent % 2 == 1 ? base : 1);
}

template <typename Number>
Number apply(Op op, Number left, Number right) {
  if (op == Op::add) return left + right;
  return op == Op::subtract ? left - right : left * right;
}

}  // namespace

Value calculate(Op op, const Value& left, const Value& right) {
  if (!left.exists() || !right.exists()) return {};
  if (op == Op::div || op == Op::mod) {
    const std::int64_t dividend = whole_part(left);
    return divide_whole(op, dividend, whole_part(right));
  }
  const double a = real_of(left);
  const double b = real_of(right);
  if (op == Op::divide) {
    if (b == 0) throw Unevaluable{"it divides by zero"};
    return finite(a / b);
  }
  const double estimate = op == Op::power ? std::pow(a, b) : apply(op, a, b);
  if (left.is(Value::Kind::real) || right.is(Value::Kind::real) || (op == Op::power && b < 0))
    return finite(estimate);
  require_integer_range(estimate);
  return Value(op == Op::power ? whole_power(left.integer(), right.integer())
                               : apply(op, left.integer(), right.integer()));
}

Value apply_mathematics(Op op, const Value& first, const Value& second) {
  static const std::map<Op, double (*)(double)> kFunctions{
      {Op::acos, [](double x) { return std::acos(x); }},   {Op::asin, [](double x) { return std::asin(x); }},
      {Op::cos, [](double x) { return std::cos(x); }},     {Op::exp, [](double x) { return std::exp(x); }},
      {Op::log, [](double x) { return std::log(x); }},     {Op::log2, [](double x) { return std::log2(x); }},
      {Op::log10, [](double x) { return std::log10(x); }}, {Op::sin, [](double x) { return std::sin(x); }},
      {Op::sqrt, [](double x) { return std::sqrt(x); }},   {Op::tan, [](double x) { return std::tan(x); }}};
  if (!first.exists() || (op == Op::atan && !second.exists())) return {};
  const double x = real_of(first);
  if (op == Op::abs) return calculate(x < 0 ? Op::subtract : Op::add, Value(std::int64_t{0}), first);
  if (op != Op::atan) return finite(kFunctions.at(op)(x));
  // The angle whose tangent is the quotient, between -PI/2 and PI/2.
  const double y = real_of(second);
  if (x == 0 && y == 0) throw Unevaluable{"ATAN has two zeros"};
  return finite(std::atan2(y < 0 ? -x : x, std::abs(y)));
}

}  // namespace stepstore::express
