#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <utility>
#include <vector>

#include "exchange/express/population/population.hpp"
#include "exchange/express/syntax/tree.hpp"

// Runs the code of a schema on a population, by walking it. Whatever has no result throws Unevaluable.
//
// Nothing can change the population, so a function gives the same answer whenever it is asked about the same
// instances. Answers that took long are remembered: the rules of a shape ask again and again in which
// representations an item is used.
namespace stepstore::express {

// Of one rule on one instance. A step is an operation, a statement, or a member that is copied or compared.
inline constexpr std::uint64_t kMaxSteps = 100'000'000;
// Of calls, statements and operations that wait for each other.
inline constexpr std::size_t kMaxDepth = 2000;
inline constexpr std::size_t kMaxWorkingBytes = 512 << 20;

class Evaluator {
 public:
  // The variables of one call, which expressions see while it lives.
  class Frame {
   public:
    // Its first variables are `first`.
    Frame(Evaluator& evaluator, const Algorithm& algorithm, Values first);
    // For the expressions of an entity or a type.
    Frame(Evaluator& evaluator, const Value& self);
    Frame(const Frame&) = delete;
    Frame& operator=(const Frame&) = delete;
    ~Frame() { visible_ = hidden_; }

    Value& operator[](std::size_t position) { return values_[position]; }

   private:
    Values values_;
    Value*& visible_;
    Value* hidden_;
  };

  // Calls `pulse` every few milliseconds, so that it can throw.
  Evaluator(Population& population, std::uint64_t max_steps, std::function<void()> pulse);

  // Begins the count of steps anew.
  void start();
  // Where in the schema the last operation stands. Null if there was none since `start`.
  [[nodiscard]] const char* place() const { return place_; }

  Value evaluate(const Expression& expression);
  // An indeterminate value counts as UNKNOWN.
  Logical test(const Expression& condition);
  void run(const std::vector<Statement>& body) { execute(body); }
  Value& variable(Variable which) { return frames_[which.level][which.position]; }

  Value field(const Value& owner, const Layout::Field& field);
  // The instances that an inverse attribute finds, however many it allows.
  Value inverse(const Instance& instance, const Attribute& attribute);
  const Value& all(const Entity& entity);
  Heap& heap() { return heap_; }

 private:
  enum class Flow : std::uint8_t { onward, skip, escape, return_ };
  class Descent;
  struct Role {
    const Entity* user = nullptr;
    const Attribute* attribute = nullptr;
  };
  // A function or an attribute, and the instances that it was asked about.
  using Question = std::array<const void*, 4>;
  struct QuestionHash {
    std::size_t operator()(const Question& question) const;
  };

  void spend(std::uint64_t steps) {
    steps_ += steps;
    if (steps_ >= next_pulse_) take_pulse();
  }
  void take_pulse();
  template <typename Work>
  Value remember(const Question& question, Work work);

  // evaluator.cpp
  Value operate(const Expression& expression);
  Logical connect(const Expression& expression);
  Logical interval(const Expression& expression);
  Value constant(const Constant& constant);
  Value call(const Expression& expression);
  Value index(const Expression& expression);
  Value aggregate(const Expression& expression);
  Value query(const Expression& expression);
  Values arguments(const std::vector<Expression>& expressions, std::size_t room);

  // instances.cpp
  Value attribute(const Expression& expression);
  const Layout::Field* find_field(const Value& owner, const Expression& expression);
  Instance blank(const Layout& layout);
  Value construct(const Expression& expression);
  Value combine(const Value& left, const Value& right);
  Value users(const Instance& instance, Role role, Collection collection, bool with_repeats);
  Value used_in(const Value& value, const Value& role);
  Value roles_of(const Value& value);
  Value type_of(const Value& value);
  Value set_of_names(const std::vector<std::string>& names);

  // statements.cpp
  Flow execute(const std::vector<Statement>& body);
  Flow execute(const Statement& statement);
  Flow choose(const Statement& statement);
  Flow repeat(const Statement& statement);
  Flow alias(const Statement& statement);
  void enter(const Algorithm& algorithm, Frame& frame);
  void call_procedure(const Statement& statement);
  void edit_list(const Statement& statement);
  void assign(const Expression& target, Value value);
  void change(const Expression& target, const std::function<void(Value&)>& edit);

  // comparisons.cpp
  Logical compare(Op op, const Value& left, const Value& right);
  Logical equal(const Value& left, const Value& right);
  Logical equal_members(const Aggregate& left, const Aggregate& right);
  Logical equal_instances(const Instance& left, const Instance& right);
  Logical has_equal(const Aggregate& aggregate, std::size_t first, const Value& wanted);

  // aggregates.cpp
  // As a variable of that type holds it. The bounds of the type are evaluated in the present frame.
  void coerce(Value& value, const Type& declared);
  void coerce_aggregate(Value& value, const Type& type);
  Value combine_members(Op op, Value left, Value right);
  Aggregate& own(Value& value);
  Value filter(const Aggregate& members, const Aggregate& other, bool keep_common);

  // built_ins.cpp
  Value built_in(Op op, const Value& first, const Value& second);

  Population& population_;
  const Schema& schema_;
  Heap heap_{kMaxWorkingBytes};
  std::array<Value*, syntax::kMaxNesting> frames_{};  // the visible one of each level
  Value returned_;
  const char* place_ = nullptr;
  std::size_t depth_ = 0;

  std::function<void()> pulse_;
  std::uint64_t max_steps_;
  std::uint64_t steps_ = 0;
  std::uint64_t last_step_;
  std::uint64_t next_pulse_ = 0;

  std::pmr::unordered_map<Question, Value, QuestionHash> answers_{&heap_};
  std::unordered_map<const void*, Value>
      lasting_;  // constants, populations, and what TYPEOF gives for a layout
  std::map<std::tuple<const DefinedType*, Value::Kind, int>, Value> type_names_;  // TYPEOF of other values
  std::unordered_map<std::size_t, std::pair<Value, Role>> roles_;  // by the hash of their names
  std::vector<std::pair<const Instance*, const Instance*>> being_compared_;
};

class Evaluator::Descent {
 public:
  explicit Descent(Evaluator& evaluator) : depth_(evaluator.depth_) {
    evaluator.spend(1);
    if (depth_ == kMaxDepth) refuse();
    ++depth_;
  }
  Descent(const Descent&) = delete;
  Descent& operator=(const Descent&) = delete;
  ~Descent() { --depth_; }

 private:
  [[noreturn]] static void refuse();

  std::size_t& depth_;
};

template <typename Work>
Value Evaluator::remember(const Question& question, Work work) {
  constexpr std::uint64_t kStepsWorthSaving = 50;
  if (const auto known = answers_.find(question); known != answers_.end()) return known->second;
  const std::uint64_t before = steps_;
  Value answer = work();
  if (heap_.is_half_full() && !answers_.empty()) answers_ = decltype(answers_)(&heap_);
  if (steps_ - before >= kStepsWorthSaving) answers_.emplace(question, answer);
  return answer;
}

// What it costs to copy or compare its text, if it has one.
inline std::uint64_t steps_for_text(const Value& value) {
  return value.has_text() ? value.text().size() / 16 : 0;
}

// These throw Unevaluable for a value of another kind.
[[noreturn]] void refuse_value(const Value& value, std::string_view wanted);
Logical truth_of(const Value& value);
std::int64_t integer_of(const Value& value);
const Aggregate& members_of(const Value& value);
std::string_view string_of(const Value& value);
// Throws Unevaluable for an instance that has none.
const Layout& layout_of(const Instance& instance);

}  // namespace stepstore::express
