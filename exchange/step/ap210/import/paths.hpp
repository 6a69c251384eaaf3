#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "exchange/step/plcs/import/context.hpp"

// The steps that AP210's mapping paths are made of. Names are compared without case, and `_` is a space.
namespace stepstore::ap210 {

using part21::Import;
using part21::Instance;
using Instances = std::vector<Instance>;

bool says(std::string_view written, std::string_view term);

// An entity that relates two instances, and its attribute that names the relation.
struct Link {
  std::string_view entity;
  std::string_view name;
  std::string_view relating;
  std::string_view related;
};
inline constexpr Link kViewLink{"product_definition_relationship", "product_definition_relationship.name",
                                "relating_product_definition", "related_product_definition"};
inline constexpr Link kAspectLink{"shape_aspect_relationship", "shape_aspect_relationship.name",
                                  "relating_shape_aspect", "related_shape_aspect"};
inline constexpr Link kPropertyLink{"property_definition_relationship", "name",
                                    "relating_property_definition", "related_property_definition"};
inline constexpr Link kRepresentationLink{"representation_relationship", "representation_relationship.name",
                                          "rep_1", "rep_2"};

// What is at the other end of each relation of this name.
Instances related_to(Instance relating, const Link& link, std::string_view name);
Instances relating_to(Instance related, const Link& link, std::string_view name);
// For the relations that files write either way round.
Instances joined_to(Instance one, const Link& link, std::string_view name);

// The property definitions of `owner`, which in AP210 may be one itself.
Instances properties_of(Instance owner);
// The inverse.
Instance owner_of(Instance property);
// The owners of the properties that are joined to one of `owner`.
Instances joined_by_property(Instance owner, std::string_view name);
// The description of the first property of this name.
std::optional<std::string_view> note_on(Instance owner, std::string_view name);

// Those of one property, or of one shape aspect directly.
Instances representations_of(Instance property);
// Of the first property of this name that has one.
Instance value_of(Instance owner, std::string_view name);
// The description of the item of this name.
std::optional<std::string_view> words_in(Instance representation, std::string_view name);

// Of a product or a view.
bool is_implied(Instance instance);

// The assembly_component that a usage places, if the file has one.
Instance occurrence_of(Instance usage);
// The usage of the bare board, which is the first interconnect_module_component.
Instance substrate_usage(Instance board);
// The other usages in a board.
Instances component_usages(Instance board);

}  // namespace stepstore::ap210
