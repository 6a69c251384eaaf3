#include <fmt/format.h>

#include <algorithm>

#include "exchange/express/evaluation/evaluator.hpp"
#include "store/base/text.hpp"

namespace stepstore::express {
namespace {

// The simple and aggregate types that a value belongs to, the narrowest first.
std::vector<std::string> built_in_types_of(const Value& value) {
  const Type::Kind declared =
      value.type != nullptr ? value.type->type.underlying().kind : Type::Kind::generic;
  switch (value.kind()) {
    case Value::Kind::logical:
      if (value.logical() == Logical::unknown) return {"LOGICAL"};
      return {"BOOLEAN", "LOGICAL"};
    case Value::Kind::integer:
      if (declared != Type::Kind::real) return {"INTEGER", "REAL", "NUMBER"};
      [[fallthrough]];
    case Value::Kind::real:
      return {"REAL", "NUMBER"};
    case Value::Kind::string:
      return {"STRING"};
    case Value::Kind::binary:
      return {"BINARY"};
    case Value::Kind::aggregate: {
      static const std::array<std::vector<std::string>, 5> kByCollection{
          {{}, {"ARRAY"}, {"BAG"}, {"LIST"}, {"SET", "BAG"}}};
      return kByCollection.at(static_cast<std::size_t>(value.aggregate().collection));
    }
    default:
      return {};
  }
}

}  // namespace

const Layout& layout_of(const Instance& instance) {
  if (instance.layout != nullptr) return *instance.layout;
  throw Unevaluable{
      fmt::format("#{} is {}", instance.number,
                  instance.line == Instance::kMissing ? "missing" : "of no entity of the schema")};
}

const Value& Evaluator::all(const Entity& entity) {
  if (const auto known = lasting_.find(&entity); known != lasting_.end()) return known->second;
  Aggregate found(Collection::set, heap_);
  for (Instance& instance : population_.instances) {
    if (instance.layout != nullptr && instance.layout->is(entity)) found.add(Value(&instance));
  }
  return lasting_[&entity] = Value(std::move(found));
}

// Null if the instance lacks it. Where the declarations do not say which of several is meant, all must agree.
const Layout::Field* Evaluator::find_field(const Value& owner, const Expression& expression) {
  place_ = expression.text.data();
  const Layout& layout = layout_of(owner.instance());
  const Layout::Field* found = expression.attribute != nullptr ? layout.find(*expression.attribute) : nullptr;
  if (found != nullptr) return found;
  for (const Layout::Field& candidate : layout.fields) {
    if (candidate.original->name != expression.value.text() &&
        candidate.latest->name != expression.value.text())
      continue;
    if (found != nullptr && !identical(field(owner, *found), field(owner, candidate))) {
      throw Unevaluable{fmt::format("{} has both {} and {}, and the rule does not say which it means",
                                    show(owner), found->original->full_name(),
                                    candidate.original->full_name())};
    }
    found = &candidate;
  }
  return found;
}

Value Evaluator::attribute(const Expression& expression) {
  const Value owner = evaluate(expression.operands[0]);
  const Layout::Field* found = owner.is(Value::Kind::instance) ? find_field(owner, expression) : nullptr;
  return found != nullptr ? field(owner, *found) : Value();
}

Value Evaluator::field(const Value& owner, const Layout::Field& field) {
  const Instance& instance = owner.instance();
  const Attribute& declared = *field.latest;
  if (declared.kind == Attribute::Kind::explicit_) {
    Value value = instance.values[field.position];
    if (value.is_unreadable())
      throw Unevaluable{fmt::format("the {} of {} cannot be read", declared.name, show(owner))};
    // The indices of an array may depend on other attributes.
    if (value.is(Value::Kind::aggregate) && value.aggregate().collection == Collection::array) {
      const Frame frame(*this, owner);
      coerce(value, *declared.type);
    }
    return value;
  }
  const auto compute = [&] {
    if (declared.kind == Attribute::Kind::inverse) {
      Value found = inverse(instance, declared);
      if (declared.type->kind == Type::Kind::aggregate) return found;
      return found.aggregate().values.size() == 1 ? found.aggregate().values[0] : Value();
    }
    const Frame frame(*this, owner);
    Value value = evaluate(declared.derivation);
    coerce(value, *declared.type);
    return value;
  };
  return instance.is_constructed() ? compute() : remember({&declared, &instance}, compute);
}

Instance Evaluator::blank(const Layout& layout) {
  Instance made(&layout, heap_);
  made.values.reserve(layout.parameters);
  for (std::size_t count = 0; count < layout.parameters; ++count) made.add({});
  return made;
}

// The arguments are the entity's own attributes. Those of its supertypes come by the operator ||.
Value Evaluator::construct(const Expression& expression) {
  const Layout& layout = population_.layouts.of(*expression.entity);
  Values given = arguments(expression.operands, expression.operands.size());
  place_ = expression.text.data();
  const auto own = std::count_if(expression.entity->attributes.begin(), expression.entity->attributes.end(),
                                 [](const Attribute* each) { return each->is_parameter(); });
  if (std::ssize(given) != own && given.size() != layout.parameters)
    throw Unevaluable{fmt::format("{} takes {} arguments, and has {}", layout.name, own, given.size())};
  Instance made = blank(layout);
  const Frame frame(*this, Value());
  std::size_t position = layout.parameters - given.size();
  for (Value& value : given) {
    coerce(value, *layout.fields[position].latest->type);
    made.set(position++, std::move(value));
  }
  return Value(std::move(made));
}

Value Evaluator::combine(const Value& left, const Value& right) {
  for (const Value* part : {&left, &right}) {
    if (!part->is(Value::Kind::instance)) refuse_value(*part, "an instance");
  }
  const Layout& first = layout_of(left.instance());
  Instance made = blank(population_.layouts.of(first, layout_of(right.instance())));
  spend(made.values.size());
  for (const Instance* part : {&left.instance(), &right.instance()}) {
    for (std::size_t position = 0; position < part->values.size(); ++position) {
      if (!part->values[position].exists()) continue;
      made.set(made.layout->find(*part->layout->fields[position].original)->position, part->values[position]);
    }
  }
  return Value(std::move(made));
}

// The uses by one instance stand together, and so do those by one of its attributes.
Value Evaluator::users(const Instance& instance, Role role, Collection collection, bool with_repeats) {
  Aggregate found(collection, heap_);
  spend(instance.uses.size());
  const Use* previous = nullptr;
  for (const Use& use : instance.uses) {
    if (role.user != nullptr && (use.attribute != role.attribute || !use.user->layout->is(*role.user)))
      continue;
    if (with_repeats || previous == nullptr || previous->user != use.user ||
        previous->attribute != use.attribute)
      found.add(Value(use.user));
    previous = &use;
  }
  return Value(std::move(found));
}

Value Evaluator::inverse(const Instance& instance, const Attribute& attribute) {
  const bool is_bag = attribute.type->collection == Collection::bag;
  return users(instance, {attribute.user, attribute.role}, is_bag ? Collection::bag : Collection::set,
               is_bag);
}

// A long form may name a role of an entity that it left out. Nothing plays such a role.
Value Evaluator::used_in(const Value& value, const Value& role) {
  const auto nobody = [&] { return Value(Aggregate(Collection::bag, heap_)); };
  if (!value.is(Value::Kind::instance) || !role.exists()) return nobody();
  const Instance& instance = value.instance();
  if (string_of(role).empty()) return users(instance, {}, Collection::bag, false);
  auto& [name, meaning] = roles_[role.hash()];
  if (!identical(name, role)) {
    const std::vector<std::string_view> parts = split(role.text(), '.');
    const Entity* user = parts.size() == 3 ? schema_.find_entity(parts[1]) : nullptr;
    const Attribute* declared = user != nullptr ? user->find(ascii_lower(parts[2])) : nullptr;
    name = role;
    meaning = declared != nullptr ? Role{user, declared->original} : Role{};
  }
  if (meaning.user == nullptr) return nobody();
  const auto find = [&, wanted = meaning] { return users(instance, wanted, Collection::bag, false); };
  // A context or a unit may be used by most instances of a file.
  constexpr std::size_t kFewUses = 50;
  return instance.uses.size() < kFewUses ? find()
                                         : remember({meaning.attribute, &instance, meaning.user}, find);
}

Value Evaluator::set_of_names(const std::vector<std::string>& names) {
  Aggregate set(Collection::set, heap_);
  spend(names.size());
  for (const std::string& name : names) {
    Value text(Value::Kind::string, ascii_upper(name), heap_);
    if (!set.contains(text)) set.add(std::move(text));
  }
  return Value(std::move(set));
}

Value Evaluator::roles_of(const Value& value) {
  if (!value.exists()) return {};
  std::vector<std::string> names;
  if (!value.is(Value::Kind::instance)) return set_of_names(names);
  for (const Use& use : value.instance().uses) {
    if (use.attribute == nullptr) layout_of(*use.user);
    names.push_back(concat({schema_.name, ".", use.attribute->full_name()}));
  }
  return set_of_names(names);
}

Value Evaluator::type_of(const Value& value) {
  const Layout* layout = value.is(Value::Kind::instance) ? &layout_of(value.instance()) : nullptr;
  const auto list_names = [&] {
    std::vector<const NamedType*> types = lineage_of(value.type);
    if (layout != nullptr) types.assign(layout->entities.begin(), layout->entities.end());
    const std::unordered_set<const NamedType*> selects = selects_around(types);
    const auto own = std::ssize(types);
    types.insert(types.end(), selects.begin(), selects.end());
    std::sort(types.begin() + own, types.end(),
              [](const NamedType* a, const NamedType* b) { return a->name < b->name; });
    std::vector<std::string> names = built_in_types_of(value);
    for (const NamedType* type : types) names.push_back(concat({schema_.name, ".", type->name}));
    return set_of_names(names);
  };
  // What it gives depends on these alone.
  int variety = 0;
  if (value.is(Value::Kind::logical)) variety = static_cast<int>(value.logical());
  if (value.is(Value::Kind::aggregate)) variety = static_cast<int>(value.aggregate().collection);
  Value& names = layout != nullptr ? lasting_[layout] : type_names_[{value.type, value.kind(), variety}];
  if (!names.exists()) names = list_names();
  return names;
}

}  // namespace stepstore::express
