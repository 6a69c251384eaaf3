#include <fmt/format.h>

#include <algorithm>
#include <compare>
#include <optional>

#include "exchange/express/evaluation/evaluator.hpp"
#include "exchange/express/evaluation/strings.hpp"

namespace stepstore::express {
namespace {

// By their places in an enumeration that either was declared with.
std::optional<std::partial_ordering> order_of_items(const Value& left, const Value& right) {
  for (const DefinedType* type : {left.type, right.type}) {
    if (type == nullptr || type->type.underlying().kind != Type::Kind::enumeration) continue;
    const std::vector<std::string>& items = type->type.underlying().defined->items;
    const auto first = std::find(items.begin(), items.end(), left.text());
    const auto second = std::find(items.begin(), items.end(), right.text());
    if (first != items.end() && second != items.end()) return (first - second) <=> 0;
  }
  return std::nullopt;
}

std::partial_ordering order_of(const Value& left, const Value& right) {
  if (left.kind() == right.kind()) {
    if (left.is(Value::Kind::integer) || left.is(Value::Kind::logical))
      return left.integer() <=> right.integer();
    if (left.is(Value::Kind::string) || left.is(Value::Kind::binary))
      return left.text().compare(right.text()) <=> 0;
    if (const auto order = left.is(Value::Kind::item) ? order_of_items(left, right) : std::nullopt)
      return *order;
  }
  if (left.is_number() && right.is_number()) return left.number() <=> right.number();
  throw Unevaluable{fmt::format("{} and {} have no order", show(left), show(right))};
}

}  // namespace

Logical Evaluator::compare(Op op, const Value& left, const Value& right) {
  if (!left.exists() || !right.exists()) return Logical::unknown;
  spend(left.weight() - 1 + steps_for_text(left));
  switch (op) {
    case Op::equal:
      return equal(left, right);
    case Op::unequal:
      return negation(equal(left, right));
    case Op::same:
    case Op::not_same:
      return logical_of(identical(left, right) == (op == Op::same));
    case Op::like:
      spend(std::uint64_t{string_of(left).size()} * string_of(right).size());
      return logical_of(is_like(left.text(), right.text()));
    case Op::in: {
      const Aggregate& members = members_of(right);
      if (members.contains(left)) return Logical::yes;
      if (members.collection != Collection::array) return Logical::no;
      return members.contains({}) ? Logical::unknown : Logical::no;
    }
    default:
      break;
  }
  if ((op == Op::at_most || op == Op::at_least) && left.is(Value::Kind::aggregate)) {
    const bool is_subset = op == Op::at_most;
    const Value beyond =
        filter(members_of(is_subset ? left : right), members_of(is_subset ? right : left), false);
    return logical_of(beyond.aggregate().values.empty());
  }
  const std::partial_ordering order = order_of(left, right);
  if (std::is_eq(order)) return logical_of(op == Op::at_most || op == Op::at_least);
  return logical_of(std::is_lt(order) == (op == Op::less || op == Op::at_most));
}

Logical Evaluator::equal(const Value& left, const Value& right) {
  if (!left.exists() || !right.exists()) return Logical::unknown;
  if (left.kind() == right.kind() && left.is(Value::Kind::aggregate))
    return equal_members(left.aggregate(), right.aggregate());
  if (left.kind() == right.kind() && left.is(Value::Kind::instance))
    return equal_instances(left.instance(), right.instance());
  return logical_of(identical(left, right));
}

Logical Evaluator::equal_members(const Aggregate& left, const Aggregate& right) {
  if (left.values.size() != right.values.size()) return Logical::no;
  const Descent descent(*this);
  const bool in_order = left.is_ordered() && right.is_ordered();
  std::vector<bool> is_paired(right.values.size());
  Logical all = Logical::yes;
  for (std::size_t mine = 0; mine < left.values.size() && all != Logical::no; ++mine) {
    Logical best = Logical::no;
    const std::size_t end = in_order ? mine + 1 : right.values.size();
    for (std::size_t other = in_order ? mine : 0; other < end && best != Logical::yes; ++other) {
      spend(1);
      if (is_paired[other]) continue;
      best = std::max(best, equal(left.values[mine], right.values[other]));
      is_paired[other] = best == Logical::yes;
    }
    all = std::min(all, best);
  }
  return all;
}

// Instances may refer to each other in a circle. A pair that is met again is taken to be equal.
Logical Evaluator::equal_instances(const Instance& left, const Instance& right) {
  if (&left == &right) return Logical::yes;
  const Layout& layout = layout_of(left);
  if (&layout != &layout_of(right)) return Logical::no;
  const std::pair pair(&left, &right);
  spend(being_compared_.size());
  if (std::find(being_compared_.begin(), being_compared_.end(), pair) != being_compared_.end())
    return Logical::yes;
  const Descent descent(*this);
  being_compared_.push_back(pair);
  Logical all = Logical::yes;
  for (std::size_t position = 0; position < layout.parameters && all != Logical::no; ++position) {
    if (layout.fields[position].latest->kind == Attribute::Kind::derived) continue;
    all = std::min(all, equal(left.values[position], right.values[position]));
  }
  being_compared_.pop_back();
  return all;
}

Logical Evaluator::has_equal(const Aggregate& aggregate, std::size_t first, const Value& wanted) {
  Logical any = Logical::no;
  for (std::size_t position = first; position < aggregate.values.size() && any != Logical::yes; ++position) {
    spend(1);
    any = std::max(any, equal(aggregate.values[position], wanted));
  }
  return any;
}

}  // namespace stepstore::express
