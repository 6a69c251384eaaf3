#include "exchange/express/evaluation/evaluator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "exchange/express/evaluation/arithmetic.hpp"
#include "exchange/express/schema/characters.hpp"
#include "store/base/text.hpp"

namespace stepstore::express {
namespace {

constexpr std::uint64_t kStepsBetweenPulses = 1 << 18;

bool is_of_file(const Value& value) {
  return value.is(Value::Kind::instance) && !value.instance().is_constructed();
}

// Empty unless both positions, which count from 1, are in the text.
std::string_view slice(std::string_view text, std::int64_t first, std::int64_t last) {
  const std::vector<std::string_view> characters = characters_of(text);
  if (first < 1 || first > last || last > std::ssize(characters)) return {};
  const std::string_view end = characters[static_cast<std::size_t>(last - 1)];
  return {characters[static_cast<std::size_t>(first - 1)].data(), end.data() + end.size()};
}

}  // namespace

void refuse_value(const Value& value, std::string_view wanted) {
  throw Unevaluable{fmt::format("{} is not {}", show(value), wanted)};
}

Logical truth_of(const Value& value) {
  if (value.is(Value::Kind::logical)) return value.logical();
  if (value.exists()) refuse_value(value, "a logical");
  return Logical::unknown;
}

std::int64_t integer_of(const Value& value) {
  constexpr double kExactlyHeld = 0x1p53;
  if (value.is(Value::Kind::integer)) return value.integer();
  if (!value.is(Value::Kind::real) || std::abs(value.number()) > kExactlyHeld ||
      std::trunc(value.number()) != value.number())
    refuse_value(value, "an integer");
  return static_cast<std::int64_t>(value.number());
}

const Aggregate& members_of(const Value& value) {
  if (!value.is(Value::Kind::aggregate)) refuse_value(value, "an aggregate");
  return value.aggregate();
}

std::string_view string_of(const Value& value) {
  if (!value.is(Value::Kind::string)) refuse_value(value, "a string");
  return value.text();
}

Evaluator::Frame::Frame(Evaluator& evaluator, const Algorithm& algorithm, Values first)
    : values_(std::move(first)), visible_(evaluator.frames_.at(algorithm.level)), hidden_(visible_) {
  values_.resize(algorithm.variables);
  visible_ = values_.data();
}

Evaluator::Frame::Frame(Evaluator& evaluator, const Value& self)
    : values_(evaluator.schema_.self_variables, &evaluator.heap_),
      visible_(evaluator.frames_[0]),
      hidden_(visible_) {
  values_[0] = self;
  visible_ = values_.data();
}

void Evaluator::Descent::refuse() {
  throw Unevaluable{fmt::format("it is past the limit of {} levels of calls and operations", kMaxDepth),
                    true};
}

std::size_t Evaluator::QuestionHash::operator()(const Question& question) const {
  std::size_t hash = 0;
  for (const void* part : question) hash = hash * 1'000'003 + std::hash<const void*>()(part);
  return hash;
}

Evaluator::Evaluator(Population& population, std::uint64_t max_steps, std::function<void()> pulse)
    : population_(population),
      schema_(population.schema),
      pulse_(std::move(pulse)),
      max_steps_(max_steps),
      last_step_(max_steps) {}

void Evaluator::start() {
  last_step_ = steps_ + max_steps_;
  place_ = nullptr;
  being_compared_.clear();
  spend(1);
}

void Evaluator::take_pulse() {
  pulse_();
  if (steps_ >= last_step_)
    throw Unevaluable{fmt::format("it is past the limit of {} steps", max_steps_), true};
  next_pulse_ = std::min(steps_ + kStepsBetweenPulses, last_step_);
}

Logical Evaluator::test(const Expression& condition) { return truth_of(evaluate(condition)); }

Value Evaluator::evaluate(const Expression& expression) {
  if (expression.op == Op::literal) return expression.value;
  if (expression.op == Op::variable) {
    Value& value = variable(expression.variable);
    return expression.is_last_use ? std::exchange(value, {}) : value;
  }
  const Descent descent(*this);
  switch (expression.op) {
    case Op::constant:
      return constant(*expression.constant);
    case Op::population:
      return all(*expression.entity);
    case Op::attribute:
      return attribute(expression);
    case Op::index:
      return index(expression);
    case Op::call:
      return call(expression);
    case Op::construct:
      return construct(expression);
    case Op::aggregate:
      return aggregate(expression);
    case Op::query:
      return query(expression);
    case Op::interval:
      return Value(interval(expression));
    case Op::and_:
    case Op::or_:
      return Value(connect(expression));
    default:
      return operate(expression);
  }
}

// An operator or a built-in function that needs all of its one or two operands.
Value Evaluator::operate(const Expression& expression) {
  const Op op = expression.op;
  Value left = evaluate(expression.operands[0]);
  Value right = expression.operands.size() > 1 ? evaluate(expression.operands[1]) : Value();
  place_ = expression.text.data();
  if (is_built_in(op)) return built_in(op, left, right);
  if (is_comparison(op)) return Value(compare(op, left, right));
  if (op == Op::not_) return Value(negation(truth_of(left)));
  if (op == Op::negate) return calculate(Op::subtract, Value(std::int64_t{0}), left);
  if (op == Op::group)
    return left.is(Value::Kind::instance) && layout_of(left.instance()).is(*expression.entity) ? left
                                                                                               : Value();
  if (op == Op::xor_) {
    const bool is_known = truth_of(left) != Logical::unknown && truth_of(right) != Logical::unknown;
    return Value(is_known ? logical_of(left.logical() != right.logical()) : Logical::unknown);
  }
  if (!left.exists() || !right.exists()) return {};
  if (op == Op::combine) return combine(left, right);
  if (left.is(Value::Kind::aggregate) || right.is(Value::Kind::aggregate))
    return combine_members(op, std::move(left), std::move(right));
  if (op == Op::add && left.has_text() && !left.is(Value::Kind::item) && left.kind() == right.kind()) {
    spend(steps_for_text(left) + steps_for_text(right));
    return {left.kind(), concat({left.text(), right.text()}), heap_};
  }
  return calculate(op, left, right);
}

// One operand may decide, whatever the other is and even if that has no result. The cheaper is tried first.
Logical Evaluator::connect(const Expression& expression) {
  const Logical decisive = logical_of(expression.op == Op::or_);
  const bool backwards = expression.operands[0].is_costly && !expression.operands[1].is_costly;
  const Expression& second = expression.operands[backwards ? 0 : 1];
  Logical first = Logical::unknown;
  try {
    first = test(expression.operands[backwards ? 1 : 0]);
  } catch (const Unevaluable& failure) {
    constexpr std::uint64_t kStepsOfFailure = 200;
    spend(kStepsOfFailure);
    const char* const place = place_;
    if (!failure.past_limit && test(second) == decisive) return decisive;
    place_ = place;
    throw;
  }
  if (first == decisive) return decisive;
  return decisive == Logical::yes ? std::max(first, test(second)) : std::min(first, test(second));
}

Logical Evaluator::interval(const Expression& expression) {
  const Values values = arguments(expression.operands, 3);
  place_ = expression.text.data();
  if (!values[0].exists() || !values[2].exists()) return Logical::unknown;
  const auto holds = [&](std::size_t side) {
    return compare(expression.includes_bound.at(side) ? Op::at_most : Op::less, values[side],
                   values[side + 1]);
  };
  const Logical above_low = holds(0);
  return std::min(above_low, holds(1));
}

Value Evaluator::constant(const Constant& constant) {
  if (const auto known = lasting_.find(&constant); known != lasting_.end()) return known->second;
  const Frame frame(*this, Value());
  Value value = evaluate(constant.value);
  coerce(value, *constant.type);
  return lasting_[&constant] = value;
}

Values Evaluator::arguments(const std::vector<Expression>& expressions, std::size_t room) {
  Values values(&heap_);
  values.reserve(room);
  for (const Expression& expression : expressions) values.push_back(evaluate(expression));
  return values;
}

Value Evaluator::call(const Expression& expression) {
  const Algorithm& function = *expression.function;
  Values given = arguments(expression.operands, function.variables);
  Question question{&function};
  const bool may_recur = function.level == 0 && given.size() < question.size() &&
                         std::all_of(given.begin(), given.end(), is_of_file);
  for (std::size_t position = 0; may_recur && position < given.size(); ++position)
    question.at(position + 1) = &given[position].instance();
  const auto answer = [&] {
    Frame frame(*this, function, std::move(given));
    enter(function, frame);
    if (execute(function.body) != Flow::return_) {
      place_ = expression.text.data();
      throw Unevaluable{fmt::format("the function {} ends without RETURN", function.name)};
    }
    Value result = std::exchange(returned_, {});
    coerce(result, *function.result);
    return result;
  };
  return may_recur ? remember(question, answer) : answer();
}

Value Evaluator::index(const Expression& expression) {
  const Value indexed = evaluate(expression.operands[0]);
  const Value first = evaluate(expression.operands[1]);
  const Value last = expression.operands.size() > 2 ? evaluate(expression.operands[2]) : first;
  place_ = expression.text.data();
  if (!indexed.exists() || !first.exists() || !last.exists()) return {};
  if (indexed.is(Value::Kind::string) || indexed.is(Value::Kind::binary)) {
    spend(indexed.text().size());
    const std::string_view part = slice(indexed.text(), integer_of(first), integer_of(last));
    return part.empty() ? Value() : Value(indexed.kind(), part, heap_);
  }
  if (expression.operands.size() > 2) refuse_value(indexed, "a string or a binary");
  const Aggregate& members = members_of(indexed);
  const std::uint64_t position = members.position_of(integer_of(first));
  return position < members.values.size() ? members.values[static_cast<std::size_t>(position)] : Value();
}

Value Evaluator::aggregate(const Expression& expression) {
  Aggregate made(Collection::any, heap_);
  spend(expression.operands.size());
  for (const Expression& member : expression.operands) {
    const bool repeats = member.op == Op::repetition;
    const Value value = evaluate(repeats ? member.operands[0] : member);
    const Value times = repeats ? evaluate(member.operands[1]) : Value(std::int64_t{1});
    if (!times.exists()) return {};
    for (std::int64_t left = integer_of(times); left > 0; --left) {
      spend(1);
      made.add(value);
    }
  }
  return Value(std::move(made));
}

Value Evaluator::query(const Expression& expression) {
  const Value source = evaluate(expression.operands[0]);
  if (!source.exists()) return {};
  place_ = expression.text.data();
  const Aggregate& members = members_of(source);
  // An array keeps its indices, and has gaps where the condition does not hold.
  const bool is_array = members.collection == Collection::array;
  Aggregate found(members.collection, heap_);
  found.low = is_array ? members.low : 0;
  found.high = members.high;
  for (const Value& member : members.values) {
    spend(1);
    variable(expression.variable) = member;
    if (member.exists() && test(expression.operands[1]) == Logical::yes) {
      found.add(member);
    } else if (is_array) {
      found.add({});
    }
  }
  return Value(std::move(found));
}

}  // namespace stepstore::express
