#include "exchange/express/schema/declarations.hpp"

#include <algorithm>

#include "exchange/express/schema/entities.hpp"

namespace stepstore::express {

using syntax::Kind;

namespace {

bool is_algorithm(const Node& node) {
  return node.kind == Kind::function || node.kind == Kind::procedure || node.kind == Kind::rule;
}

template <typename Item>
void add_missing(std::vector<Item>& list, const std::vector<Item>& more) {
  const std::unordered_set<Item> present(list.begin(), list.end());
  for (const Item& item : more) {
    if (!present.contains(item)) list.push_back(item);
  }
}

class SchemaDefiner {
 public:
  explicit SchemaDefiner(Schema& schema) : schema_(schema), globals_{schema}, scope_(globals_, algorithms_) {}

  void run(const Node& tree) {
    if (const Node* interface = tree.find(Kind::interface))
      refuse(*interface, "this is a short form, which needs the schema {}; give the long form",
             (*interface)[0].text);
    schema_.name = name_of(tree[0]);
    name_types(tree);
    for (const Node* node : type_nodes_) declare_defined_type(*node);
    for (const Node* node : type_nodes_) refuse_circle(*node);
    extend_choices();
    for (const DefinedType& type : schema_.defined_types) index_choices(type);
    declare_entities(entity_nodes_, globals_, scope_);
    for (const Node* node : tree.all(Kind::constant)) {
      claim_name((*node)[0]);
      globals_.constants[name_of((*node)[0])] =
          &schema_.constants.emplace_back(Constant{&scope_.declare_type((*node)[1])});
    }
    declare_algorithms(tree, 0, algorithms_);

    for (const Node* node : tree.all(Kind::constant)) define_constant(*node);
    for (const Node* node : type_nodes_) define_defined_type(*node);
    for (const Node* node : entity_nodes_) define_entity(*node, globals_, scope_);
    for (const Node* node : constraint_nodes_)
      constrain_subtypes(*node, globals_.entity((*node)[1]), globals_);
    define_algorithms(tree, scope_);
  }

 private:
  void claim_name(const Node& name) {
    const auto [first, is_new] = names_.emplace(name_of(name), name.text.data());
    if (is_new) return;
    const auto [earlier, later] = std::minmax({first->second, name.text.data()});
    throw syntax::Flaw{
        later, fmt::format("{} is declared twice, first on line {}", name.text, schema_.line_of(earlier))};
  }

  // An entity or a type that is declared in an algorithm counts as the schema's.
  void name_types(const Node& parent) {
    for (const Node& node : parent.children) {
      if (is_algorithm(node)) name_types(node);
      if (node.kind == Kind::subtype_constraint) constraint_nodes_.push_back(&node);
      if (node.kind == Kind::entity) {
        Entity& entity = schema_.entities.emplace_back();
        entity.ordinal = entity_nodes_.size();
        entity_nodes_.push_back(&node);
        name_type(entity, node[0], {.kind = Type::Kind::entity, .entity = &entity});
      } else if (node.kind == Kind::defined_type) {
        DefinedType& type = schema_.defined_types.emplace_back();
        type_nodes_.push_back(&node);
        name_type(type, node[0], {.kind = Type::Kind::defined, .defined = &type});
      }
    }
  }

  void name_type(NamedType& named, const Node& name, Type type) {
    claim_name(name);
    named.name = name_of(name);
    named.type = std::move(type);
    named.type.text = named.name;
    schema_.named_types[named.name] = &named;
  }

  [[nodiscard]] DefinedType& defined_type(const Node& name) const {
    NamedType& named = globals_.named_type(name);
    if (named.type.defined == nullptr) refuse(name, "{} is an entity, and no type", name.text);
    return static_cast<DefinedType&>(named);
  }

  void declare_defined_type(const Node& node) {
    DefinedType& type = defined_type(node[0]);
    const Node& definition = node[1];
    const bool is_select = definition.kind == Kind::select;
    if (!is_select && definition.kind != Kind::enumeration) {
      type.definition = &scope_.declare_type(definition);
      return;
    }
    type.definition =
        &schema_.types.emplace_back(Type{.kind = is_select ? Type::Kind::select : Type::Kind::enumeration,
                                         .text = type.name,
                                         .defined = &type});
    if (const Node* base = definition.find(Kind::name)) bases_[&type] = &defined_type(*base);
    const Node* names = definition.find(Kind::names);
    if (names == nullptr) return;
    for (const Node& name : names->children) {
      if (is_select) {
        type.choices.push_back(&globals_.named_type(name));
        continue;
      }
      type.items.push_back(name_of(name));
      const auto [item, is_new] = globals_.items.emplace(name_of(name), &type);
      if (!is_new) item->second = nullptr;
    }
  }

  [[nodiscard]] DefinedType* base_of(const DefinedType* type) const {
    const auto found = bases_.find(type);
    return found == bases_.end() ? nullptr : found->second;
  }

  void refuse_circle(const Node& node) const {
    const DefinedType* type = &defined_type(node[0]);
    for (std::size_t links = 0; type != nullptr; ++links) {
      if (links > kMaxSupertypes)
        refuse(node, "{} is defined by itself, or by a chain of over {} types", node[0].text, kMaxSupertypes);
      type = type->definition->kind == Type::Kind::defined ? type->definition->defined : base_of(type);
    }
  }

  // A type has the choices of its bases and of its extensions, but not those of their other extensions.
  void extend_choices() {
    std::vector<std::pair<DefinedType*, DefinedType>> gains;
    for (DefinedType& type : schema_.defined_types) {
      for (DefinedType* base = base_of(&type); base != nullptr; base = base_of(base)) {
        gains.emplace_back(base, type);
        gains.emplace_back(&type, *base);
      }
    }
    for (const auto& [type, giver] : gains) {
      add_missing(type->items, giver.items);
      add_missing(type->choices, giver.choices);
    }
  }

  void index_choices(const DefinedType& type) {
    for (const NamedType* choice : type.choices)
      schema_.named_types.at(choice->name)->selects.push_back(&type);
    if (type.definition->kind == Type::Kind::defined && type.is_select())
      schema_.named_types.at(type.definition->defined->name)->selects.push_back(&type);
  }

  void define_constant(const Node& node) {
    Constant& constant = *globals_.constants.at(name_of(node[0]));
    scope_.bound_type(*constant.type, node[1]);
    constant.value = scope_.expression(node[2]);
  }

  void define_defined_type(const Node& node) {
    DefinedType& type = defined_type(node[0]);
    Scope scope = scope_.within(type);
    scope.bound_type(*type.definition, node[1]);
    type.rules = scope.where_rules(node, type.name);
  }

  void declare_algorithms(const Node& parent, std::uint32_t level, Scope::Algorithms& names) {
    for (const Node& node : parent.children) {
      if (!is_algorithm(node)) continue;
      Algorithm& algorithm =
          (node.kind == Kind::rule ? schema_.global_rules : schema_.algorithms).emplace_back();
      algorithm_of_[&node] = &algorithm;
      algorithm.name = name_of(node[0]);
      algorithm.level = level;
      if (level == 0) claim_name(node[0]);
      if (node.kind != Kind::rule) names[algorithm.name] = &algorithm;
      if (const Node* result = node.find(Kind::result)) algorithm.result = &scope_.declare_type((*result)[0]);
      for (const Node* group : node.all(Kind::parameters)) {
        algorithm.parameters.insert(algorithm.parameters.end(), group->find(Kind::names)->children.size(),
                                    {&scope_.declare_type(group->children.back()), group->has("var")});
      }
    }
  }

  void define_algorithms(const Node& parent, const Scope& outer) {
    for (const Node& node : parent.children) {
      if (!is_algorithm(node)) continue;
      Algorithm& algorithm = *algorithm_of_.at(&node);
      Scope::Algorithms nested;
      declare_algorithms(node, algorithm.level + 1, nested);
      Scope scope = outer.within(algorithm, nested);
      define_signature(node, algorithm, scope);
      define_locals(node, algorithm, scope);
      define_algorithms(node, scope);
      for (const Node& statement : node.find(Kind::block)->children)
        algorithm.body.push_back(scope.statement(statement));
      algorithm.rules = scope.where_rules(node, algorithm.name);
    }
  }

  static void define_signature(const Node& node, const Algorithm& algorithm, Scope& scope) {
    if (const Node* populations = node.find(Kind::names)) {
      for (const Node& name : populations->children) scope.add_population(name);
    }
    std::vector<const Node*> types;
    for (const Node* group : node.all(Kind::parameters)) {
      for (const Node& name : group->find(Kind::names)->children) {
        scope.add_variable(name, algorithm.parameters[types.size()].type);
        types.push_back(&group->children.back());
      }
    }
    for (std::size_t position = 0; position < types.size(); ++position)
      scope.bound_type(*algorithm.parameters[position].type, *types[position]);
    if (const Node* result = node.find(Kind::result)) scope.bound_type(*algorithm.result, (*result)[0]);
  }

  // A constant of an algorithm is a variable with a first value. That may name a variable declared after it.
  static void define_locals(const Node& node, Algorithm& algorithm, Scope& scope) {
    std::vector<std::pair<Expression, const Node*>> variables;
    for (const Node& group : node.children) {
      if (group.kind == Kind::constant)
        variables.emplace_back(scope.add_variable(group[0], &scope.declare_type(group[1])), &group);
      if (group.kind != Kind::locals) continue;
      for (const Node& name : group[0].children)
        variables.emplace_back(scope.add_variable(name, &scope.declare_type(group[1])), &group);
    }
    for (const auto& [variable, group] : variables) {
      scope.bound_type(*variable.type, (*group)[1]);
      if (group->children.size() > 2)
        algorithm.body.push_back(Scope::assignment(variable, scope.expression((*group)[2])));
    }
  }

  Schema& schema_;
  Globals globals_;
  Scope::Algorithms algorithms_;
  Scope scope_;
  std::unordered_map<std::string, const char*> names_;
  std::vector<const Node*> entity_nodes_;
  std::vector<const Node*> type_nodes_;
  std::vector<const Node*> constraint_nodes_;
  std::unordered_map<const DefinedType*, DefinedType*> bases_;
  std::unordered_map<const Node*, Algorithm*> algorithm_of_;
};

}  // namespace

void define_schema(const Node& tree, Schema& schema) { SchemaDefiner(schema).run(tree); }

}  // namespace stepstore::express
