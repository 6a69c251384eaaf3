#include "exchange/express/schema/scope.hpp"

#include <algorithm>
#include <map>
#include <string_view>

#include "store/base/text.hpp"

namespace stepstore::express {

using syntax::Kind;

std::string name_of(const Node& node) { return ascii_lower(node.text); }

std::string rule_name(const Node& rule, const std::string& owner, std::string_view kind,
                      std::size_t position) {
  const Node* label = rule.find(Kind::label);
  return label != nullptr ? concat({owner, ".", name_of(*label)})
                          : fmt::format("{}.{}{}", owner, kind, position);
}

void require_arguments(const Node& name, std::size_t wanted, std::size_t given) {
  if (wanted != given) refuse(name, "{} takes {}, and has {}", name.text, counted(wanted, "argument"), given);
}

NamedType& Globals::named_type(const Node& name) const {
  const auto found = schema.named_types.find(name_of(name));
  if (found == schema.named_types.end()) refuse(name, "no entity or type is named {}", name.text);
  return *found->second;
}

Entity& Globals::entity(const Node& name) const {
  const Entity* found = schema.find_entity(name.text);
  if (found == nullptr) refuse(name, "no entity is named {}", name.text);
  return schema.entities[found->ordinal];
}

Scope::Scope(Globals& globals, const Algorithms& algorithms)
    : globals_(&globals),
      algorithms_{&algorithms},
      next_variable_{0, 1},
      frame_size_(&globals.schema.self_variables) {}

Scope Scope::within(const NamedType& type) const {
  Scope inner = *this;
  inner.self_ = &type;
  return inner;
}

Scope Scope::within(Algorithm& algorithm, const Algorithms& nested) const {
  Scope inner = *this;
  inner.algorithms_.push_back(&nested);
  inner.algorithm_ = &algorithm;
  inner.next_variable_ = {algorithm.level, 0};
  inner.frame_size_ = &algorithm.variables;
  return inner;
}

Expression Scope::add_variable(const Node& name, const Type* type) {
  bindings_.push_back(
      {name_of(name), {.op = Op::variable, .text = name.text, .type = type, .variable = next_variable_}});
  *frame_size_ = std::max<std::size_t>(*frame_size_, ++next_variable_.position);
  return bindings_.back().meaning;
}

void Scope::drop_variable() {
  bindings_.pop_back();
  --next_variable_.position;
}

void Scope::add_population(const Node& name) {
  const Entity& entity = globals_->entity(name);
  const Type& set = globals_->schema.types.emplace_back(
      Type{.kind = Type::Kind::aggregate, .collection = Collection::set, .member = &entity.type});
  bindings_.push_back({entity.name, {.op = Op::population, .type = &set, .entity = &entity}});
}

const Expression* Scope::find_binding(const std::string& name) const {
  const auto found = std::find_if(bindings_.rbegin(), bindings_.rend(),
                                  [&](const Binding& each) { return each.name == name; });
  return found == bindings_.rend() ? nullptr : &found->meaning;
}

const Algorithm* Scope::find_algorithm(const std::string& name) const {
  for (std::size_t level = algorithms_.size(); level-- > 0;) {
    if (const auto found = algorithms_[level]->find(name); found != algorithms_[level]->end())
      return found->second;
  }
  return nullptr;
}

const Attribute* Scope::find_attribute(const std::string& name) const {
  return self_ != nullptr && self_->type.entity != nullptr ? self_->type.entity->find(name) : nullptr;
}

Type& Scope::declare_type(const Node& node) const {
  static const std::map<std::string_view, Type::Kind> kSimple{
      {"binary", Type::Kind::binary},   {"boolean", Type::Kind::boolean}, {"integer", Type::Kind::integer},
      {"logical", Type::Kind::logical}, {"number", Type::Kind::number},   {"real", Type::Kind::real},
      {"string", Type::Kind::string}};
  static const std::map<std::string_view, Collection> kCollections{{"aggregate", Collection::any},
                                                                   {"array", Collection::array},
                                                                   {"bag", Collection::bag},
                                                                   {"list", Collection::list},
                                                                   {"set", Collection::set}};
  if (node.kind == Kind::name) return globals_->named_type(node).type;
  Type& type = globals_->schema.types.emplace_back(Type{.text = node.text});
  if (node.kind == Kind::simple_type) {
    type.kind = kSimple.at(name_of(node[0]));
    type.is_fixed = node.has("fixed");
  } else if (node.kind == Kind::aggregate_type) {
    type.kind = Type::Kind::aggregate;
    type.collection = kCollections.at(name_of(node[0]));
    type.member = &declare_type(node.children.back());
    type.has_optional_members = node.has("optional");
    type.has_unique_members = node.has("unique") || type.collection == Collection::set;
  }
  return type;
}

void Scope::bound_type(const Type& type, const Node& node) {
  // The schema owns every type, and is still being made.
  auto& bounds = const_cast<std::vector<Expression>&>(type.bounds);
  if (node.kind == Kind::aggregate_type) {
    if (const Node* written = node.find(Kind::bounds)) bounds = expressions(*written, 0);
    bound_type(*type.member, node.children.back());
  } else if (node.kind == Kind::simple_type && node.children.size() > 1) {
    // The precision of a real constrains no value.
    if (type.kind == Type::Kind::string || type.kind == Type::Kind::binary) bounds = {expression(node[1])};
  }
}

std::vector<WhereRule> Scope::where_rules(const Node& declaration, const std::string& owner) {
  std::vector<WhereRule> rules;
  for (const Node& rule : declaration.children) {
    if (rule.kind != Kind::where_rule) continue;
    std::string name = rule_name(rule, owner, "where", rules.size() + 1);
    rules.push_back({std::move(name), expression(rule.children.back())});
  }
  return rules;
}

}  // namespace stepstore::express
