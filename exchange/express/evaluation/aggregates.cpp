#include <algorithm>
#include <optional>

#include "exchange/express/evaluation/evaluator.hpp"

namespace stepstore::express {
namespace {

void include(Aggregate& aggregate, const Value& member) {
  if (aggregate.collection != Collection::set || !aggregate.contains(member)) aggregate.add(member);
}

bool is_aggregate(const Value& value) { return value.is(Value::Kind::aggregate); }

// Whether the members of `outer` are themselves like `other`, which is then one more and no list of them.
bool holds_the_like_of(const Aggregate& outer, const Aggregate& other) {
  const auto levels = [](const Aggregate& aggregate) {
    std::size_t count = 1;
    for (const Aggregate* next = &aggregate; !next->values.empty() && is_aggregate(next->values[0]); ++count)
      next = &next->values[0].aggregate();
    return count;
  };
  return !other.values.empty() && levels(outer) > levels(other);
}

}  // namespace

Aggregate& Evaluator::own(Value& value) {
  const std::size_t count = members_of(value).values.size();
  if (value.is_shared()) spend(count);
  return value.own_aggregate(heap_);
}

void Evaluator::coerce(Value& value, const Type& declared) {
  if (!value.exists() || value.is(Value::Kind::instance)) return;
  if (declared.kind == Type::Kind::aggregate && is_aggregate(value)) return coerce_aggregate(value, declared);
  if (declared.kind != Type::Kind::defined || declared.defined->is_select()) return;
  if (value.type == nullptr) value.type = declared.defined;
  if (!is_aggregate(value)) return;
  const Frame frame(*this, value);
  coerce(value, declared.underlying());
}

void Evaluator::coerce_aggregate(Value& value, const Type& type) {
  const Aggregate& given = value.aggregate();
  const bool is_array = type.collection == Collection::array;
  const bool is_alike = given.collection == type.collection;
  if (type.collection == Collection::any || (is_alike && (!is_array || type.bounds.empty()))) return;
  const Descent descent(*this);
  const auto bound = [&](std::size_t which) -> std::optional<std::int64_t> {
    const Value limit = type.bounds.empty() ? Value() : evaluate(type.bounds[which]);
    return limit.exists() ? std::optional(integer_of(limit)) : std::nullopt;
  };
  Aggregate made(type.collection, heap_);
  made.low = bound(0).value_or(is_array ? given.first_index() : 0);
  made.high = bound(1);
  if (is_alike && made.low == given.low) return;
  for (Value member : given.values) {
    spend(member.weight());
    coerce(member, *type.member);
    include(made, member);
  }
  while (is_array && made.high && *made.high >= made.low &&
         made.values.size() <= made.position_of(*made.high)) {
    spend(1);
    made.add({});
  }
  const DefinedType* const tag = value.type;
  value = Value(std::move(made));
  value.type = tag;
}

// Those `members` that `other` has, or lacks. In a bag, each of `other` answers for one member only.
Value Evaluator::filter(const Aggregate& members, const Aggregate& other, bool keep_common) {
  const bool is_set =
      members.collection == Collection::set || (keep_common && other.collection == Collection::set);
  Aggregate kept(is_set ? Collection::set : members.collection, heap_);
  std::vector<bool> has_answered(is_set ? 0 : other.values.size());
  const auto is_common = [&](const Value& member) {
    if (is_set) return other.contains(member);
    spend(other.weight);
    for (std::size_t position = 0; position < other.values.size(); ++position) {
      if (has_answered[position] || !identical(other.values[position], member)) continue;
      has_answered[position] = true;
      return true;
    }
    return false;
  };
  spend(members.weight);
  for (const Value& member : members.values) {
    if (is_common(member) != keep_common) continue;
    if (members.collection == Collection::set) {
      kept.add(member);
    } else {
      include(kept, member);
    }
  }
  return Value(std::move(kept));
}

// Union, difference and intersection. One operand may be a single member.
Value Evaluator::combine_members(Op op, Value left, Value right) {
  if (op == Op::multiply) {
    // It is the same either way round, and quicker from the smaller side.
    const bool left_is_smaller = members_of(left).values.size() <= members_of(right).values.size();
    return filter((left_is_smaller ? left : right).aggregate(), (left_is_smaller ? right : left).aggregate(),
                  true);
  }
  if (op != Op::add && op != Op::subtract) refuse_value(is_aggregate(left) ? left : right, "a number");
  if (op == Op::add && !is_aggregate(left)) {
    Aggregate first(right.aggregate().collection, heap_);
    first.add(std::move(left));
    left = Value(std::move(first));
  } else if (!is_aggregate(right) || holds_the_like_of(members_of(left), right.aggregate())) {
    if (op == Op::add) {
      spend(right.weight());
      include(own(left), right);
      return left;
    }
    Aggregate single(Collection::any, heap_);
    single.add(std::move(right));
    right = Value(std::move(single));
  }
  const Aggregate& more = right.aggregate();
  if (op == Op::subtract) return filter(left.aggregate(), more, false);
  if (left.aggregate().collection == Collection::any)
    coerce_aggregate(left, {.collection = more.collection, .member = &kAnyType});
  spend(more.weight);
  if (more.values.empty()) return left;
  Aggregate& all = own(left);
  for (const Value& member : more.values) include(all, member);
  return left;
}

}  // namespace stepstore::express
