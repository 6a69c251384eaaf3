#include "exchange/express/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "exchange/express/schema/characters.hpp"
#include "store/base/text.hpp"

namespace stepstore::express {
namespace {

constexpr std::size_t kMaxFindingsOfAttribute = 10;

// Leaving aside what is inside it.
bool has_kind_of(const Value& value, const Type& type) {
  switch (type.kind) {
    case Type::Kind::boolean:
      return value.is(Value::Kind::logical) && value.logical() != Logical::unknown;
    case Type::Kind::logical:
      return value.is(Value::Kind::logical);
    case Type::Kind::integer:
      return value.is(Value::Kind::integer);
    case Type::Kind::real:
    case Type::Kind::number:
      return value.is_number();
    case Type::Kind::string:
      return value.is(Value::Kind::string);
    case Type::Kind::binary:
      return value.is(Value::Kind::binary);
    case Type::Kind::aggregate:
      return value.is(Value::Kind::aggregate);
    case Type::Kind::entity:
      return value.is(Value::Kind::instance) && value.instance().layout->is(*type.entity);
    case Type::Kind::enumeration:
      return value.is(Value::Kind::item) &&
             std::count(type.defined->items.begin(), type.defined->items.end(), value.text()) > 0;
    default:
      return true;
  }
}

// Its fault has been reported where it was read.
bool is_beyond_checking(const Value& value) {
  return value.is_unreadable() || (value.is(Value::Kind::instance) && value.instance().layout == nullptr);
}

// Whether the type says more of a computed value than the expression that computes it would.
bool has_constraints(const Type& type) {
  if (type.kind == Type::Kind::defined)
    return !type.defined->rules.empty() || has_constraints(*type.defined->definition);
  return !type.bounds.empty();
}

// In a select, WIDTH(2.) and HEIGHT(2.) differ.
const Value* repeated_member(const Aggregate& members) {
  std::unordered_multimap<std::size_t, const Value*> seen;
  for (const Value& member : members.values) {
    if (!member.exists()) continue;
    const std::size_t hash = member.hash();
    for (auto [other, end] = seen.equal_range(hash); other != end; ++other) {
      if (other->second->type == member.type && identical(*other->second, member)) return &member;
    }
    seen.emplace(hash, &member);
  }
  return nullptr;
}

}  // namespace

Findings ValueChecker::check(const Value& owner, const Layout::Field& field) {
  const Instance& instance = owner.instance();
  const Attribute::Kind kind = field.latest->kind;
  if (kind == Attribute::Kind::explicit_ && instance.values[field.position].is_unreadable()) return {};
  for (const Attribute* declared : field.declarations) {
    if (kind == Attribute::Kind::derived && !has_constraints(*declared->type)) continue;
    if (kind == Attribute::Kind::explicit_ && declared != field.declarations.back() &&
        is_of_narrower_select(instance.values[field.position], *declared->type, *field.latest->type))
      continue;
    attribute_ = declared;
    open_selects_.clear();
    const auto failure = judge_.attempt(declared->full_name(), [&] {
      if (kind == Attribute::Kind::inverse) return check_inverse(instance, *declared);
      // As it is written: the evaluator would fill a short array up to its bounds.
      const Value value = kind == Attribute::Kind::explicit_ ? instance.values[field.position]
                                                             : evaluator_.field(owner, field);
      if (value.exists()) return check(value, *declared->type);
      if (kind == Attribute::Kind::explicit_ && !declared->is_optional)
        complain("it is $, and is not optional");
    });
    if (failure) complain(*failure);
    // What breaks a type breaks those that narrow it.
    if (!findings_.empty()) break;
  }
  return std::exchange(findings_, {});
}

// A subtype may narrow a select to one whose types are like its choices, but have other names.
bool ValueChecker::is_of_narrower_select(const Value& value, const Type& wide, const Type& narrow) {
  const auto is_choice_of = [&](const Type& type) {
    return type.kind == Type::Kind::defined && type.defined->is_select() && admits(*type.defined, value);
  };
  return value.type != nullptr && wide.underlying().kind == Type::Kind::select && !is_choice_of(wide) &&
         is_choice_of(narrow);
}

void ValueChecker::check_inverse(const Instance& owner, const Attribute& attribute) {
  const Value users = evaluator_.inverse(owner, attribute);
  const std::size_t count = users.aggregate().values.size();
  std::optional<std::string> wanted = bound_broken_by(count, *attribute.type);
  if (attribute.type->kind != Type::Kind::aggregate && count != 1) wanted = "exactly 1";
  if (!wanted) return;
  complain(fmt::format("{} {} must refer to it by {}, and {}", *wanted, attribute.user->name,
                       attribute.role->name,
                       count == 0 ? "none does" : fmt::format("{} do: {}", count, show(users))));
}

void ValueChecker::check(const Value& value, const Type& type) {
  if (is_beyond_checking(value)) return;
  if (!has_kind_of(value, type.underlying())) {
    const std::string name = abridged(squeezed(type.text), 80);
    return complain(fmt::format("{} is not of the type {}", describe(value), name));
  }
  if (type.kind == Type::Kind::defined) return check_defined(value, *type.defined);
  if (type.kind == Type::Kind::select) return check_select(value, *type.defined);
  if (type.kind == Type::Kind::aggregate) return check_members(value.aggregate(), type);
  if (!type.bounds.empty()) check_width(value, type);
}

void ValueChecker::check_defined(const Value& value, const DefinedType& type) {
  std::optional<Evaluator::Frame> frame;
  if (!type.rules.empty() || !type.definition->bounds.empty() || type.definition->member != nullptr)
    frame.emplace(evaluator_, value);
  const std::size_t before = findings_.size();
  check(value, *type.definition);
  if (findings_.size() > before) return;
  for (const WhereRule& rule : type.rules) {
    if (const auto fault = judge_.fault_of(rule, true))
      add({rule.name, fmt::format("in {}, {}", attribute_->name, *fault)});
  }
}

bool ValueChecker::admits(const NamedType& choice, const Value& value) {
  if (value.is(Value::Kind::instance)) {
    const Layout& layout = *value.instance().layout;
    return choice.type.entity != nullptr ? layout.is(*choice.type.entity) : layout.selects.contains(&choice);
  }
  const auto [entry, is_new] = types_of_.try_emplace(value.type);
  if (is_new) {
    const std::vector<const NamedType*> lineage = lineage_of(value.type);
    entry->second = selects_around(lineage);
    entry->second.insert(lineage.begin(), lineage.end());
  }
  return entry->second.contains(&choice);
}

// A value may be in a select by several ways, through other selects that have rules. One sound way is enough.
void ValueChecker::check_select(const Value& value, const DefinedType& select) {
  const bool is_instance = value.is(Value::Kind::instance);
  if (!is_instance && value.type == nullptr) {
    if (attribute_->kind == Attribute::Kind::derived) return;
    return complain(fmt::format("{} is in the select {}, so it must name its type, as in TYPE(...)",
                                show(value), select.name));
  }
  if (open_selects_.size() == kMaxSupertypes)
    throw Unevaluable{fmt::format("it is past the limit of {} selects inside each other", kMaxSupertypes),
                      true};
  open_selects_.push_back(&select);
  Findings before = std::exchange(findings_, {});
  bool is_admitted = false;
  for (const NamedType* choice : select.choices) {
    const DefinedType* defined = choice->type.defined;
    if (!admits(*choice, value) ||
        (is_instance && std::count(open_selects_.begin(), open_selects_.end(), defined) > 0))
      continue;
    is_admitted = true;
    findings_.clear();
    if (defined != nullptr) check(value, defined->is_select() ? defined->type : value.type->type);
    if (findings_.empty()) break;
  }
  open_selects_.pop_back();
  if (!is_admitted) {
    complain(fmt::format(
        "the select {} does not admit {}", select.name,
        is_instance ? describe(value) : fmt::format("{}({})", ascii_upper(value.type->name), show(value))));
  }
  for (Finding& finding : std::exchange(findings_, std::move(before))) add(std::move(finding));
}

void ValueChecker::check_members(const Aggregate& members, const Type& type) {
  if (const auto wanted = bound_broken_by(members.values.size(), type))
    complain(fmt::format("it has {}, and must have {}", counted(members.values.size(), "member"), *wanted));
  if (const Value* repeated =
          type.has_unique_members && members.values.size() > 1 ? repeated_member(members) : nullptr)
    complain(fmt::format("it holds {} twice, and its members must differ", show(*repeated)));
  for (const Value& member : members.values) {
    if (findings_.size() >= kMaxFindingsOfAttribute) return;
    if (member.exists()) {
      check(member, *type.member);
    } else if (!type.has_optional_members && !member.is_unreadable() &&
               attribute_->kind != Attribute::Kind::derived) {
      complain("a member is $, and none is optional");
    }
  }
}

void ValueChecker::check_width(const Value& value, const Type& type) {
  const std::optional<std::int64_t> width = bound(type, 0);
  const auto length = std::ssize(characters_of(value.text()));
  if (!width || length == *width || (length < *width && !type.is_fixed)) return;
  complain(fmt::format("{} has the length {}, and must have {} {}", show(value), length,
                       type.is_fixed ? "exactly" : "at most", *width));
}

std::optional<std::int64_t> ValueChecker::bound(const Type& type, std::size_t which) {
  const Value limit = type.bounds.empty() ? Value() : evaluator_.evaluate(type.bounds[which]);
  return limit.exists() ? std::optional(integer_of(limit)) : std::nullopt;
}

std::optional<std::string> ValueChecker::bound_broken_by(std::size_t count, const Type& type) {
  const auto size = static_cast<std::int64_t>(count);
  const std::optional<std::int64_t> low = bound(type, 0);
  const std::optional<std::int64_t> high = bound(type, 1);
  if (type.collection == Collection::array) {
    const double wanted =
        low && high ? static_cast<double>(*high) - static_cast<double>(*low) + 1 : static_cast<double>(size);
    return wanted == static_cast<double>(size) ? std::nullopt
                                               : std::optional("exactly " + format_number(wanted));
  }
  if (low && size < *low) return fmt::format("{} {}", low == high ? "exactly" : "at least", *low);
  if (high && size > *high) return fmt::format("{} {}", low == high ? "exactly" : "at most", *high);
  return std::nullopt;
}

void ValueChecker::complain(std::string message) { add({attribute_->full_name(), std::move(message)}); }

void ValueChecker::add(Finding finding) {
  const auto is_same = [&](const Finding& other) {
    return other.rule == finding.rule && other.message == finding.message;
  };
  if (std::none_of(findings_.begin(), findings_.end(), is_same)) findings_.push_back(std::move(finding));
}

}  // namespace stepstore::express
