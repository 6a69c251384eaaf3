#include "exchange/express/schema/entities.hpp"

#include <algorithm>

namespace stepstore::express {

using syntax::Kind;

namespace {

bool is_in_lineage(const Entity& entity, const Entity* other) {
  return std::find(entity.lineage.begin(), entity.lineage.end(), other) != entity.lineage.end();
}

// Calls `visit` with each attribute's declaration, its name, and its type.
template <typename Visit>
void each_attribute(const Node& entity, Visit visit) {
  for (const Node& declaration : entity.children) {
    for (const Node* name : declaration.all(Kind::attribute_name)) {
      const bool is_explicit = declaration.kind == Kind::explicit_attributes;
      visit(declaration, *name, is_explicit ? declaration.children.back() : declaration[1]);
    }
  }
}

const Attribute& attribute_named(const Entity& entity, const Node& name) {
  const Attribute* found = entity.find(name_of(name));
  if (found == nullptr) refuse(name, "{} has no attribute {}", entity.name, name.text);
  return *found;
}

class EntityDeclarer {
 public:
  EntityDeclarer(const std::vector<const Node*>& nodes, Globals& globals, const Scope& scope)
      : nodes_(nodes), globals_(globals), scope_(scope) {}

  // After its supertypes.
  void declare(Entity& entity) {
    if (!entity.lineage.empty()) return;
    const Node& node = *nodes_[entity.ordinal];
    if (std::find(pending_.begin(), pending_.end(), &entity) != pending_.end())
      refuse(node, "{} is a subtype of itself", entity.name);
    pending_.push_back(&entity);
    std::vector<const Entity*> lineage;
    if (const Node* supertypes = node.find(Kind::supertypes)) {
      for (const Node& name : supertypes->children) {
        if (std::max(pending_.size(), lineage.size()) > kMaxSupertypes) past_limit(node);
        Entity& supertype = globals_.entity(name);
        declare(supertype);
        entity.supertypes.push_back(&supertype);
        for (const Entity* above : supertype.lineage) {
          if (std::find(lineage.begin(), lineage.end(), above) == lineage.end()) lineage.push_back(above);
        }
      }
    }
    if (lineage.size() > kMaxSupertypes) past_limit(node);
    pending_.pop_back();
    entity.lineage = std::move(lineage);
    entity.lineage.push_back(&entity);
    each_attribute(node, [&](const Node& declaration, const Node& name, const Node& type) {
      declare_attribute(entity, declaration, name).type = &scope_.declare_type(type);
    });
  }

 private:
  [[noreturn]] static void past_limit(const Node& node) {
    throw syntax::Flaw{node.text.data(),
                       fmt::format("the entity is past the limit of {} supertypes", kMaxSupertypes), true};
  }

  Attribute& declare_attribute(Entity& entity, const Node& declaration, const Node& name) {
    Attribute& attribute = globals_.schema.attributes.emplace_back();
    if (declaration.kind == Kind::derived_attribute) attribute.kind = Attribute::Kind::derived;
    if (declaration.kind == Kind::inverse_attribute) attribute.kind = Attribute::Kind::inverse;
    attribute.owner = &entity;
    attribute.is_optional = declaration.has("optional");
    if (name[0].kind == Kind::name) {
      attribute.name = name_of(name[0]);
      attribute.original = &attribute;
      const Attribute* other = entity.find(attribute.name);
      if (other != nullptr && other->owner == &entity && other->original == other)
        refuse(name, "{} has two attributes named {}", entity.name, attribute.name);
    } else {
      attribute.original = redeclared(entity, name[0]).original;
      attribute.name = name_of(name.children.size() > 1 ? name[1] : name[0][1]);
      if (attribute.kind != attribute.original->kind && attribute.kind != Attribute::Kind::derived)
        refuse(name, "a redeclared attribute stays explicit, derived or inverse, or becomes derived");
    }
    globals_.attributes.insert(attribute.name);
    entity.attributes.push_back(&attribute);
    return attribute;
  }

  [[nodiscard]] const Attribute& redeclared(const Entity& entity, const Node& path) const {
    if (path.kind != Kind::attribute || path[0].kind != Kind::group || name_of(path[0][0]) != "self")
      refuse(path, "expected a name, or SELF\\supertype.attribute");
    const Entity& supertype = globals_.entity(path[0][1]);
    if (!is_in_lineage(entity, &supertype))
      refuse(path, "{} is no supertype of {}", supertype.name, entity.name);
    return attribute_named(supertype, path[1]);
  }

  const std::vector<const Node*>& nodes_;
  Globals& globals_;
  const Scope& scope_;
  std::vector<const Entity*> pending_;
};

void define_inverse(Attribute& inverse, const Node& declaration, const Globals& globals) {
  const Type& type = *inverse.type;
  inverse.user = (type.kind == Type::Kind::aggregate ? *type.member : type).entity;
  if (inverse.user == nullptr)
    refuse(declaration[1], "an inverse attribute is an entity, or a set or bag of one");
  const Node& role = declaration[2];
  inverse.role = role.kind == Kind::attribute ? attribute_named(globals.entity(role[0]), role[1]).original
                                              : attribute_named(*inverse.user, role).original;
}

Subtypes subtypes_of(const Node& node, const Globals& globals) {
  if (node.kind == Kind::name) return {.entity = &globals.entity(node)};
  Subtypes made{.kind = node.has("and") ? Subtypes::Kind::and_ : Subtypes::Kind::andor};
  if (node.kind == Kind::oneof) made.kind = Subtypes::Kind::oneof;
  if (node.kind == Kind::names) made.kind = Subtypes::Kind::total_over;
  for (const Node& operand : node.children) {
    if (operand.kind != Kind::word) made.operands.push_back(subtypes_of(operand, globals));
  }
  return made;
}

}  // namespace

void declare_entities(const std::vector<const Node*>& nodes, Globals& globals, const Scope& scope) {
  EntityDeclarer declarer(nodes, globals, scope);
  for (Entity& entity : globals.schema.entities) declarer.declare(entity);
}

void constrain_subtypes(const Node& node, Entity& entity, const Globals& globals) {
  entity.is_abstract |= node.has("abstract");
  if (const Node* total_over = node.find(Kind::names))
    entity.constraints.push_back(subtypes_of(*total_over, globals));
  if (const Node* subtypes = node.find(Kind::subtypes))
    entity.constraints.push_back(subtypes_of((*subtypes)[0], globals));
}

void define_entity(const Node& node, Globals& globals, const Scope& schema_scope) {
  Entity& entity = globals.entity(node[0]);
  Scope scope = schema_scope.within(entity);
  constrain_subtypes(node, entity, globals);
  std::size_t next = 0;
  each_attribute(node, [&](const Node& declaration, const Node& /*name*/, const Node& type) {
    Attribute& attribute = *entity.attributes[next++];
    scope.bound_type(*attribute.type, type);
    if (attribute.kind == Attribute::Kind::derived) attribute.derivation = scope.expression(declaration[2]);
    if (attribute.kind == Attribute::Kind::inverse) define_inverse(attribute, declaration, globals);
  });
  for (const Node* rule : node.all(Kind::unique_rule)) {
    UniqueRule unique{rule_name(*rule, entity.name, "unique", entity.unique_rules.size() + 1)};
    for (const Node& attribute : rule->children) {
      if (attribute.kind != Kind::label) unique.attributes.push_back(scope.expression(attribute));
    }
    entity.unique_rules.push_back(std::move(unique));
  }
  entity.rules = scope.where_rules(node, entity.name);
}

}  // namespace stepstore::express
