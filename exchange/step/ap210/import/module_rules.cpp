#include <algorithm>
#include <array>

#include "exchange/step/ap210/import/reading.hpp"
#include "exchange/step/ap210/terms.hpp"
#include "store/model/placement/tables.hpp"

// The rules of module 1634 that a file can break and still be read.
namespace stepstore::ap210 {
namespace {

bool has_plain_shape(Instance area) {
  return std::ranges::any_of(shape_representations(area), [](Instance shape) {
    return !shape.is("constructive_geometry_representation") && !is_blank(shape);
  });
}

bool lacks_region(Instance representation) {
  return says(representation.text("name"), kRestriction) &&
         related_to(representation, kRepresentationLink, kAreaTerms.restricted).empty() &&
         related_to(representation, kRepresentationLink, kVolumeTerms.restricted).empty();
}

bool is_of_several_types(Instance requirement) {
  const auto is_of = [&](std::string_view entity) { return requirement.is(entity); };
  return std::ranges::count_if(placement::kRequirementEntities, is_of) > 1;
}

bool is_named_group(Instance group) {
  return says(group.text("product_definition.description"), kPlacementGroup) &&
         !group.users("name_attribute", "named_item").empty();
}

struct ModuleRule {
  std::string_view entity;
  bool (*is_broken_by)(Instance);
  std::string_view message;
};

constexpr std::array<ModuleRule, 5> kModuleRules{{
    {kAreaTerms.entity, has_plain_shape,
     "the shape of an area is constructive geometry (WR1), and this one's is not; it is read all the same"},
    {kVolumeTerms.entity, [](Instance volume) { return shape_representations(volume).empty(); },
     "a volume has a shape, and this one has none"},
    {"representation", lacks_region,
     "a restriction has an area or a volume (WR1), and this one has neither, so it is left out"},
    {placement::kRequirements, is_of_several_types,
     "a requirement is only one of item restricted, spacing and group spacing (ONEOF), and this one is "
     "several; it is read as a spacing"},
    {placement::kGroups, is_named_group, "a placement group has no name (WR2), so this one's is left out"},
}};

}  // namespace

void check_module_rules(FileReading& file) {
  for (const auto& [entity, is_broken_by, message] : kModuleRules) {
    for (const Instance instance : file.graph.all(entity)) {
      if (is_broken_by(instance))
        file.import.findings.add(part21::kModuleRule, instance.place(), std::string(message));
    }
  }
}

}  // namespace stepstore::ap210
