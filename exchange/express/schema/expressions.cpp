#include <algorithm>
#include <charconv>
#include <numbers>
#include <string_view>

#include "exchange/express/schema/characters.hpp"
#include "exchange/express/schema/scope.hpp"
#include "store/base/text.hpp"

namespace stepstore::express {

using syntax::Kind;

namespace {

struct BuiltIn {
  Op op;
  std::size_t arguments = 1;
};

// clang-format off
const std::unordered_map<std::string_view, BuiltIn> kBuiltIns{
    {"abs", {Op::abs}}, {"acos", {Op::acos}}, {"asin", {Op::asin}}, {"atan", {Op::atan, 2}},
    {"blength", {Op::blength}}, {"cos", {Op::cos}}, {"exists", {Op::exists}}, {"exp", {Op::exp}},
    {"format", {Op::format, 2}}, {"hibound", {Op::hibound}}, {"hiindex", {Op::hiindex}},
    {"length", {Op::length}}, {"lobound", {Op::lobound}}, {"log", {Op::log}}, {"log2", {Op::log2}},
    {"log10", {Op::log10}}, {"loindex", {Op::loindex}}, {"nvl", {Op::nvl, 2}}, {"odd", {Op::odd}},
    {"rolesof", {Op::rolesof}}, {"sin", {Op::sin}}, {"sizeof", {Op::sizeof_}}, {"sqrt", {Op::sqrt}},
    {"tan", {Op::tan}}, {"typeof", {Op::typeof_}}, {"usedin", {Op::usedin, 2}}, {"value", {Op::value}},
    {"value_in", {Op::value_in, 2}}, {"value_unique", {Op::value_unique}}};

const std::unordered_map<std::string_view, Op> kOperators{
    {"and", Op::and_}, {"or", Op::or_}, {"xor", Op::xor_}, {"+", Op::add}, {"-", Op::subtract},
    {"*", Op::multiply}, {"/", Op::divide}, {"div", Op::div}, {"mod", Op::mod}, {"**", Op::power},
    {"||", Op::combine}, {"=", Op::equal}, {"<>", Op::unequal}, {"<", Op::less}, {"<=", Op::at_most},
    {">", Op::greater}, {">=", Op::at_least}, {":=:", Op::same}, {":<>:", Op::not_same}, {"in", Op::in},
    {"like", Op::like}};

const std::unordered_map<std::string_view, Value> kBuiltInConstants{
    {"true", Value(Logical::yes)}, {"false", Value(Logical::no)}, {"unknown", Value(Logical::unknown)},
    {"pi", Value(std::numbers::pi)}, {"const_e", Value(std::numbers::e)}};
// clang-format on

template <typename... Operands>
Expression operation(Op op, Operands... operands) {
  Expression made{.op = op};
  made.operands.reserve(sizeof...(operands));
  (made.operands.push_back(std::move(operands)), ...);
  return made;
}

bool is_string_literal(const Expression& expression) {
  return expression.op == Op::literal && expression.value.is(Value::Kind::string);
}

const Type* member_type(const Type* aggregate) {
  return aggregate != nullptr ? aggregate->underlying().member : nullptr;
}

Value number_of(const Node& node) {
  std::int64_t whole = 0;
  const char* const end = node.text.data() + node.text.size();
  const auto [stop, error] = std::from_chars(node.text.data(), end, whole);
  if (error == std::errc() && stop == end) return Value(whole);
  const std::optional<double> real = parse_number(node.text);
  if (!real) refuse(node, "the number is out of range");
  return Value(*real);
}

// The type of what USEDIN gives for a role.
const Type* type_of_users(Schema& schema, const Expression& role) {
  if (!is_string_literal(role)) return nullptr;
  const std::vector<std::string_view> names = split(role.value.text(), '.');
  const Entity* user = names.size() == 3 ? schema.find_entity(names[1]) : nullptr;
  if (user == nullptr) return nullptr;
  return &schema.types.emplace_back(
      Type{.kind = Type::Kind::aggregate, .collection = Collection::bag, .member = &user->type});
}

}  // namespace

Expression Scope::expression(const Node& node) {
  Expression made = translate(node);
  made.text = node.text;
  made.is_costly = made.op == Op::call || made.op == Op::query ||
                   std::any_of(made.operands.begin(), made.operands.end(),
                               [](const Expression& operand) { return operand.is_costly; });
  return made;
}

std::vector<Expression> Scope::expressions(const Node& node, std::size_t first) {
  std::vector<Expression> made;
  made.reserve(node.children.size() - first);
  for (std::size_t next = first; next < node.children.size(); ++next) made.push_back(expression(node[next]));
  return made;
}

Expression Scope::translate(const Node& node) {
  switch (node.kind) {
    case Kind::name:
      return named(node);
    case Kind::parenthesized:
      return translate(node[0]);
    case Kind::unary:
      if (node.has("+")) return translate(node[1]);
      return operation(node.has("-") ? Op::negate : Op::not_, expression(node[1]));
    case Kind::binary:
      return binary(node);
    case Kind::call:
      return call(node[0], expressions(node, 1));
    case Kind::attribute:
      return attribute(node);
    case Kind::group: {
      Expression group = operation(Op::group, expression(node[0]));
      group.entity = &globals_->entity(node[1]);
      group.type = &group.entity->type;
      return group;
    }
    case Kind::index: {
      Expression index{.op = Op::index, .operands = expressions(node, 0)};
      index.type = member_type(index.operands[0].type);
      return index;
    }
    case Kind::aggregate:
      return {.op = Op::aggregate, .operands = expressions(node, 0)};
    case Kind::repetition:
      return {.op = Op::repetition, .operands = expressions(node, 0)};
    case Kind::interval: {
      Expression interval =
          operation(Op::interval, expression(node[0]), expression(node[2]), expression(node[4]));
      interval.includes_bound = {node[1].text == "<=", node[3].text == "<="};
      return interval;
    }
    case Kind::query:
      return query(node);
    default:
      return literal(node);
  }
}

Expression Scope::literal(const Node& node) const {
  Heap& heap = globals_->schema.literals;
  if (node.kind == Kind::word) return {};
  if (node.kind == Kind::number) return {.value = number_of(node)};
  if (node.kind == Kind::bits) return {.value = Value(Value::Kind::binary, node.text.substr(1), heap)};
  const std::optional<std::string> text = string_of_literal(node.text);
  if (!text) refuse(node, "the string encodes what is no character");
  return {.value = Value(Value::Kind::string, *text, heap)};
}

Expression Scope::item(const std::string& name, const DefinedType* type) const {
  Expression made{.value = Value(Value::Kind::item, name, globals_->schema.literals)};
  made.value.type = type;
  return made;
}

Expression Scope::self() const { return {.op = Op::variable, .text = "SELF", .type = &self_->type}; }

Expression Scope::named(const Node& node) {
  const std::string name = name_of(node);
  if (const Expression* bound = find_binding(name)) return *bound;
  if (name == "self" && self_ != nullptr) return self();
  if (find_attribute(name) != nullptr) return attribute_of(self(), name);
  if (const auto found = kBuiltInConstants.find(name); found != kBuiltInConstants.end())
    return {.value = found->second};
  if (const auto found = globals_->constants.find(name); found != globals_->constants.end())
    return {.op = Op::constant, .type = found->second->type, .constant = found->second};
  if (const auto found = globals_->items.find(name); found != globals_->items.end())
    return item(name, found->second);
  if (find_algorithm(name) != nullptr) return call(node, {});
  refuse(node, "{} is no attribute, variable, constant or item here", node.text);
}

Expression Scope::call(const Node& name, std::vector<Expression> arguments) {
  const std::string called = name_of(name);
  Expression made{.operands = std::move(arguments)};
  if (const Algorithm* function = find_algorithm(called);
      function != nullptr && function->result != nullptr) {
    require_arguments(name, function->parameters.size(), made.operands.size());
    made.op = Op::call;
    made.function = function;
    made.type = function->result;
  } else if (const auto built_in = kBuiltIns.find(called); built_in != kBuiltIns.end()) {
    require_arguments(name, built_in->second.arguments, made.operands.size());
    made.op = built_in->second.op;
    if (made.op == Op::usedin) made.type = type_of_users(globals_->schema, made.operands[1]);
    if (made.op == Op::nvl) made.type = made.operands[0].type;
  } else if (const Entity* entity = globals_->schema.find_entity(called)) {
    made.op = Op::construct;
    made.entity = entity;
  } else {
    refuse(name, "no function or entity is named {}", name.text);
  }
  return made;
}

Expression Scope::attribute(const Node& node) {
  const std::string name = name_of(node[1]);
  if (node[0].kind == Kind::name) {
    const std::string left = name_of(node[0]);
    const DefinedType* type = globals_->schema.find_type(left);
    if (type != nullptr && type->type.underlying().kind == Type::Kind::enumeration) {
      const std::vector<std::string>& items = type->type.underlying().defined->items;
      if (std::find(items.begin(), items.end(), name) != items.end()) return item(name, type);
      if (find_binding(left) == nullptr && find_attribute(left) == nullptr)
        refuse(node[1], "{} has no item {}", left, name);
    }
  }
  if (!globals_->attributes.contains(name)) refuse(node[1], "no entity has an attribute {}", name);
  return attribute_of(expression(node[0]), name);
}

Expression Scope::attribute_of(Expression owner, const std::string& name) const {
  const Entity* entity = owner.type != nullptr ? owner.type->underlying().entity : nullptr;
  Expression made = operation(Op::attribute, std::move(owner));
  made.value = Value(Value::Kind::item, name, globals_->schema.literals);
  if (const Attribute* declared = entity != nullptr ? entity->find(name) : nullptr) {
    made.attribute = declared->original;
    made.type = declared->type;
  }
  return made;
}

Expression Scope::binary(const Node& node) {
  Heap& heap = globals_->schema.literals;
  const Op op = kOperators.at(name_of(node[1]));
  Expression left = expression(node[0]);
  Expression right = expression(node[2]);
  if (op == Op::add && is_string_literal(left) && is_string_literal(right))
    return {.value = Value(Value::Kind::string, concat({left.value.text(), right.value.text()}), heap)};
  // These two give names in upper case, and schemas spell them as they please.
  if (op == Op::in && is_string_literal(left) && (right.op == Op::typeof_ || right.op == Op::rolesof))
    left.value = Value(Value::Kind::string, ascii_upper(left.value.text()), heap);
  const Type* type =
      member_type(left.type) != nullptr && (op == Op::multiply || op == Op::subtract) ? left.type : nullptr;
  Expression made = operation(op, std::move(left), std::move(right));
  made.type = type;
  return made;
}

Expression Scope::query(const Node& node) {
  Expression source = expression(node[1]);
  const Type* type = source.type;
  const Variable variable = add_variable(node[0], member_type(type)).variable;
  Expression made = operation(Op::query, std::move(source), expression(node[2]));
  drop_variable();
  made.type = type;
  made.variable = variable;
  return made;
}

}  // namespace stepstore::express
