#include "exchange/part21/geometry.hpp"

#include <algorithm>
#include <array>
#include <string_view>
#include <unordered_set>

namespace stepstore::part21 {
namespace {

constexpr std::array<std::string_view, 10> kGeometry{"geometric_representation_item",
                                                     "founded_item",
                                                     "representation_relationship",
                                                     "item_defined_transformation",
                                                     "shape_aspect_relationship",
                                                     "shape_representation",
                                                     "shape_definition_representation",
                                                     "context_dependent_shape_representation",
                                                     "mapped_item",
                                                     "representation_map"};

struct Geometry {
  std::unordered_set<const Entity*> entities;
  std::unordered_set<const Entity*> with_supertypes;
};

const Geometry& geometry() {
  static const Geometry kFound = [] {
    Geometry found;
    for (const Entity& entity : mim_dictionary().entities()) {
      if (std::none_of(kGeometry.begin(), kGeometry.end(), [&](auto root) { return entity.is(root); }))
        continue;
      found.entities.insert(&entity);
      found.with_supertypes.insert(entity.lineage.begin(), entity.lineage.end());
    }
    return found;
  }();
  return kFound;
}

}  // namespace

bool is_geometry(const Entity* entity) { return geometry().entities.contains(entity); }

bool may_be_geometry(const Entity* entity) { return geometry().with_supertypes.contains(entity); }

}  // namespace stepstore::part21
