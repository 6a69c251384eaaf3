#include <algorithm>
#include <charconv>
#include <optional>

#include "exchange/express/evaluation/arithmetic.hpp"
#include "exchange/express/evaluation/evaluator.hpp"
#include "exchange/express/evaluation/strings.hpp"
#include "exchange/express/schema/characters.hpp"
#include "store/base/text.hpp"

namespace stepstore::express {
namespace {

Value count_as_value(std::size_t count) { return Value(static_cast<std::int64_t>(count)); }

// SIZEOF, LOINDEX, HIINDEX, LOBOUND and HIBOUND.
Value measure(Op op, const Aggregate& members) {
  if (op == Op::loindex) return Value(members.first_index());
  if (op == Op::lobound) return Value(members.low);
  Value size = count_as_value(members.values.size());
  if (op == Op::sizeof_) return size;
  if (members.collection == Collection::array)
    return calculate(Op::add, Value(members.low), Value(size.integer() - 1));
  if (op == Op::hiindex) return size;
  return members.high ? Value(*members.high) : Value();
}

Value number_in(std::string_view text) {
  text = trim(text);
  if (text.starts_with('+')) text.remove_prefix(1);
  std::int64_t whole = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), whole);
  if (error == std::errc() && end == text.data() + text.size()) return Value(whole);
  const std::optional<double> real = parse_number(text);
  return real ? Value(*real) : Value();
}

}  // namespace

Value Evaluator::built_in(Op op, const Value& first, const Value& second) {
  switch (op) {
    case Op::exists:
      return Value(logical_of(first.exists()));
    case Op::nvl:
      return first.exists() ? first : second;
    case Op::typeof_:
      return type_of(first);
    case Op::usedin:
      return used_in(first, second);
    case Op::rolesof:
      return roles_of(first);
    case Op::odd:
      return Value(first.exists() ? logical_of(integer_of(first) % 2 != 0) : Logical::unknown);
    case Op::value_in:
      return Value(first.exists() && second.exists() ? has_equal(members_of(first), 0, second)
                                                     : Logical::unknown);
    case Op::value_unique: {
      if (!first.exists()) return Value(Logical::unknown);
      const Aggregate& members = members_of(first);
      Logical repeats = Logical::no;
      for (std::size_t next = 1; next < members.values.size() && repeats != Logical::yes; ++next)
        repeats = std::max(repeats, has_equal(members, next, members.values[next - 1]));
      return Value(negation(repeats));
    }
    default:
      break;
  }
  if (!first.exists()) return {};
  spend(first.has_text() ? first.text().size() : 0);
  switch (op) {
    case Op::sizeof_:
    case Op::loindex:
    case Op::hiindex:
    case Op::lobound:
    case Op::hibound:
      return measure(op, members_of(first));
    case Op::length:
      return count_as_value(characters_of(string_of(first)).size());
    case Op::blength:
      if (!first.is(Value::Kind::binary)) refuse_value(first, "a binary");
      return count_as_value(first.text().size());
    case Op::value:
      return number_in(string_of(first));
    case Op::format:
      if (!first.is_number()) refuse_value(first, "a number");
      if (!second.exists()) return {};
      return {Value::Kind::string,
              format_as(first.number(), first.is(Value::Kind::integer), string_of(second)), heap_};
    default:
      return apply_mathematics(op, first, second);
  }
}

}  // namespace stepstore::express
