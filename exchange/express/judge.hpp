#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "exchange/express/evaluation/evaluator.hpp"

namespace stepstore::express {

// Evaluates rules in the present frame, and says what is wrong in a user's words.
class Judge {
 public:
  Judge(const Schema& schema, Evaluator& evaluator) : schema_(schema), evaluator_(evaluator) {}

  // Does the work of one rule on one instance. If that has no result, returns why. A rule that has passed a
  // limit several times is not tried again, as each try may take seconds.
  std::optional<std::string> attempt(const std::string& rule, const std::function<void()>& work);
  // What is wrong, unless the rule holds. Without `explain`, a false rule has an empty message.
  std::optional<std::string> fault_of(const WhereRule& rule, bool explain);
  // Some code of the schema, on one line and cut short.
  [[nodiscard]] std::string quoted(std::string_view code) const;
  // "; here load is 90.0 and weight is 20.0", or nothing.
  std::string circumstances(const Expression& condition);

  Evaluator& evaluator() { return evaluator_; }

 private:
  void gather(const Expression& expression, std::vector<std::string>& facts);

  const Schema& schema_;
  Evaluator& evaluator_;
  std::multiset<std::string> past_limit_;
};

// As `show`, and an instance with its entity.
std::string describe(const Value& value);
// On one line, with single spaces.
std::string squeezed(std::string_view code);

}  // namespace stepstore::express
