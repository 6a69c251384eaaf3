#include "exchange/express/judge.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "exchange/express/schema/characters.hpp"
#include "store/base/text.hpp"

namespace stepstore::express {
namespace {

constexpr std::size_t kMaxTriesPastLimit = 3;
constexpr std::size_t kMaxFacts = 4;
constexpr std::size_t kMaxRuleCharacters = 300;
constexpr std::size_t kMaxFactCharacters = 70;

// Whether its operands tell a reader more than its own value does.
bool is_transparent(Op op) {
  return (op >= Op::not_ && op <= Op::like) || op == Op::interval || op == Op::aggregate ||
         op == Op::exists || op == Op::typeof_ || op == Op::sizeof_;
}

}  // namespace

std::string describe(const Value& value) {
  if (!value.is(Value::Kind::instance) || value.instance().layout == nullptr) return show(value);
  return fmt::format("{} ({})", show(value), value.instance().layout->name);
}

std::string squeezed(std::string_view code) {
  std::string line;
  bool after_blank = false;
  for (const char byte : code) {
    const bool is_blank = static_cast<unsigned char>(byte) <= ' ';
    const bool is_tight = byte == ')' || byte == ',' || byte == '.' || line.ends_with('(') ||
                          line.ends_with('.') || line.ends_with('\\');
    if (after_blank && !is_blank && !is_tight) line += ' ';
    if (!is_blank) line += byte;
    after_blank = is_blank;
  }
  return line;
}

std::optional<std::string> Judge::attempt(const std::string& rule, const std::function<void()>& work) {
  if (!past_limit_.empty() && past_limit_.count(rule) >= kMaxTriesPastLimit)
    return fmt::format("cannot be evaluated: it was given up after it passed a limit {} times",
                       kMaxTriesPastLimit);
  try {
    evaluator_.start();
    work();
  } catch (const Unevaluable& failure) {
    if (failure.past_limit) past_limit_.insert(rule);
    const char* const place = evaluator_.place();
    return fmt::format(
        "cannot be evaluated: {}{}", failure.reason,
        place == nullptr ? "" : fmt::format(", at line {} of the schema", schema_.line_of(place)));
  }
  return std::nullopt;
}

std::optional<std::string> Judge::fault_of(const WhereRule& rule, bool explain) {
  bool is_false = false;
  if (auto failure = attempt(rule.name, [&] { is_false = evaluator_.test(rule.condition) == Logical::no; }))
    return failure;
  if (!is_false) return std::nullopt;
  if (!explain) return "";
  return fmt::format("{} is false{}", quoted(rule.condition.text), circumstances(rule.condition));
}

std::string Judge::quoted(std::string_view code) const {
  const std::string prefix = ascii_upper(concat({"'", schema_.name, "."}));
  const std::string line = squeezed(code.substr(0, 20 * kMaxRuleCharacters));
  return abridged(replace_all(replace_all(line, prefix + "' + ", ""), prefix, "'"), kMaxRuleCharacters);
}

std::string Judge::circumstances(const Expression& condition) {
  std::vector<std::string> facts;
  gather(condition, facts);
  return facts.empty() ? "" : "; here " + join(facts, ", ");
}

void Judge::gather(const Expression& expression, std::vector<std::string>& facts) {
  if (expression.op == Op::literal || facts.size() == kMaxFacts) return;
  if (is_transparent(expression.op)) {
    for (const Expression& operand : expression.operands) gather(operand, facts);
    return;
  }
  Value value;
  if (attempt("", [&] { value = evaluator_.evaluate(expression); })) return;
  if (expression.op == Op::call && value.is(Value::Kind::logical)) {
    for (const Expression& operand : expression.operands) gather(operand, facts);
    return;
  }
  // A query goes by its variable.
  const std::string code = quoted(expression.text);
  const std::string subject = expression.op == Op::query ? code.substr(0, code.find("<*")) + "...)"
                                                         : abridged(code, kMaxFactCharacters);
  std::string fact = fmt::format("{} is {}", subject, describe(value));
  if (std::find(facts.begin(), facts.end(), fact) == facts.end()) facts.push_back(std::move(fact));
}

}  // namespace stepstore::express
