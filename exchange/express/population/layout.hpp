#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <unordered_set>
#include <utility>
#include <vector>

#include "exchange/express/schema/schema.hpp"

namespace stepstore::express {

// What the instances of one entity, or of one combination of entities, have in common.
struct Layout {
  // One attribute, with all that redeclares it.
  struct Field {
    const Attribute* original;
    const Attribute* latest;  // it says whether the value is derived, and how
    std::vector<const Attribute*> declarations;
    std::size_t position = 0;  // among the fields, and so among the values if it is a parameter
  };

  [[nodiscard]] bool is(const Entity& entity) const { return by_ordinal[entity.ordinal]; }
  [[nodiscard]] const Field* find(const Attribute& original) const;

  std::string name;                     // its leaves, joined by "+"
  std::vector<const Entity*> leaves;    // the entities of which it has no subtype
  std::vector<const Entity*> entities;  // each after its supertypes
  std::vector<bool> by_ordinal;
  std::vector<Field> fields;  // first the parameters, as Part 21 orders those of one entity
  std::size_t parameters = 0;
  std::unordered_set<const NamedType*> selects;  // that admit it
};

// Makes each layout once, so that two are alike only if they are the same.
class Layouts {
 public:
  explicit Layouts(const Schema& schema) : simple_(schema.entities.size()) {}

  const Layout& of(const Entity& entity);
  const Layout& of(const std::vector<const Entity*>& entities);
  const Layout& of(const Layout& left, const Layout& right);

 private:
  std::map<std::vector<std::size_t>, Layout> by_leaves_;
  std::vector<const Layout*> simple_;
  std::map<std::pair<const Layout*, const Layout*>, const Layout*> combined_;
};

}  // namespace stepstore::express
