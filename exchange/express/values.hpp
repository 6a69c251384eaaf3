#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "exchange/express/judge.hpp"
#include "store/base/finding.hpp"

namespace stepstore::express {

// Whether the value of an attribute is of its type: kind, select, bounds, width, and the rules of defined
// types.
class ValueChecker {
 public:
  explicit ValueChecker(Judge& judge) : judge_(judge), evaluator_(judge.evaluator()) {}

  // `owner` must be the SELF of the present frame.
  Findings check(const Value& owner, const Layout::Field& field);

 private:
  bool is_of_narrower_select(const Value& value, const Type& wide, const Type& narrow);
  void check_inverse(const Instance& owner, const Attribute& attribute);
  void check(const Value& value, const Type& type);
  void check_defined(const Value& value, const DefinedType& type);
  void check_select(const Value& value, const DefinedType& select);
  void check_members(const Aggregate& members, const Type& type);
  void check_width(const Value& value, const Type& type);
  // "at least 1", if the count is outside the bounds of the type.
  std::optional<std::string> bound_broken_by(std::size_t count, const Type& type);
  std::optional<std::int64_t> bound(const Type& type, std::size_t which);
  bool admits(const NamedType& choice, const Value& value);
  void complain(std::string message);
  void add(Finding finding);

  Judge& judge_;
  Evaluator& evaluator_;
  const Attribute* attribute_ = nullptr;
  Findings findings_;
  std::vector<const DefinedType*> open_selects_;
  // All the types of a value that is written with one.
  std::map<const DefinedType*, std::unordered_set<const NamedType*>> types_of_;
};

}  // namespace stepstore::express
