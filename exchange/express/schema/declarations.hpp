#pragma once

#include "exchange/express/schema/schema.hpp"
#include "exchange/express/syntax/tree.hpp"

namespace stepstore::express {

// Fills `schema` from the tree of its text. Throws a syntax::Flaw.
void define_schema(const syntax::Node& tree, Schema& schema);

}  // namespace stepstore::express
