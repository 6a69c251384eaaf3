#pragma once

#include <vector>

#include "query/sql/context.hpp"

// Finds the things that a change is about.
namespace stepstore {

struct ThingList {
  const Kind* kind;
  std::vector<Key> keys;  // ascending
};

ThingList list_things(Context& context, const syntax::Set& set);
// Throws at the set unless its things are of `kind`, and for the second unless it has exactly one.
std::vector<Key> things_of_kind(Context& context, const syntax::Set& set, const Kind& kind);
Key only_thing(Context& context, const syntax::Set& set, const Kind& kind);

Key thing_named(Context& context, const syntax::Literal& name, const Kind& kind);

}  // namespace stepstore
