#pragma once

#include <vector>

#include "exchange/express/schema/scope.hpp"

// The two steps that make the entities of a schema. `nodes` holds the declaration of each, in their order.
namespace stepstore::express {

// Supertypes, and the names and types of attributes.
void declare_entities(const std::vector<const Node*>& nodes, Globals& globals, const Scope& scope);
// All that holds an expression or names an attribute of another entity.
void define_entity(const Node& node, Globals& globals, const Scope& schema_scope);

// Of an ENTITY or a SUBTYPE_CONSTRAINT.
void constrain_subtypes(const Node& node, Entity& entity, const Globals& globals);

}  // namespace stepstore::express
