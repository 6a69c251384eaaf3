#pragma once

#include <array>
#include <string_view>

// The MIM and the ARM say most things in the same shape under other names. These are the names.
namespace stepstore::part21 {

// An entity that joins two others.
struct Relation {
  std::string_view entity;
  std::string_view from;
  std::string_view to;
};

// The attributes that hold an id, a name and a description. An empty one is not there.
using LabelNames = std::array<std::string_view, 3>;
inline constexpr LabelNames kPlainLabel{"id", "name", "description"};

// The words by which a PLCS file says that an attribute has no text.
constexpr bool says_nothing(std::string_view text) { return text == "/IGNORE" || text == "/NULL"; }

struct Layout {
  std::string_view version;
  Relation view;  // `to` is its version
  LabelNames view_label;
  Relation categorization;      // category to products
  Relation individual_version;  // a part's version to a unit's
  Relation individual;          // part to unit

  Relation usage;  // parent to child
  LabelNames usage_label;
  std::string_view any_usage;  // its supertype
  std::string_view designator;

  Relation mounting;  // host to slot
  Relation in_slot;   // slot to occupant
  Relation revision;  // these four from earlier to later
  Relation design_to_planned;
  Relation design_to_realized;
  Relation planned_to_realized;

  Relation link;            // relating to related
  Relation placing;         // location to items
  Relation classification;  // class to items
  Relation identification;  // id to items

  Relation effectivity;  // effectivity to items
  Relation period;       // start to end
  Relation property;     // `to` is what has it
  Relation value;        // property to representation
  std::string_view unit;
  std::string_view words;  // of a representation item
};

constexpr Relation between_versions(std::string_view entity) {
  return {entity, "relating_product_definition_formation", "related_product_definition_formation"};
}

inline constexpr Layout kMimLayout{
    .version = "product_definition_formation",
    .view = {"product_definition", "", "formation"},
    .view_label = {"product_definition.id", "", "product_definition.description"},
    .categorization = {"product_related_product_category", "", "products"},
    .individual_version = between_versions("product_design_version_to_individual"),
    .individual = {"product_design_to_individual", "relating_product", "related_product"},
    .usage = {"next_assembly_usage_occurrence", "relating_product_definition", "related_product_definition"},
    .usage_label = {"product_definition_relationship.id", "product_definition_relationship.name",
                    "product_definition_relationship.description"},
    .any_usage = "assembly_component_usage",
    .designator = "reference_designator",
    .mounting = {"attachment_slot_on_product", "relating_product_definition", "related_product_definition"},
    .in_slot = {"product_in_attachment_slot", "relating_product_definition", "related_product_definition"},
    .revision = between_versions("product_definition_formation_relationship"),
    .design_to_planned = between_versions("attachment_slot_design_to_planned"),
    .design_to_realized = between_versions("attachment_slot_design_to_realized"),
    .planned_to_realized = between_versions("attachment_slot_planned_to_realized"),
    .link = {"location_relationship", "relating_location", "related_location"},
    .placing = {"applied_location_assignment", "assigned_location", "items"},
    .classification = {"applied_classification_assignment", "assigned_class", "items"},
    .identification = {"applied_identification_assignment", "assigned_id", "items"},
    .effectivity = {"applied_effectivity_assignment", "assigned_effectivity", "items"},
    .period = {"dated_effectivity", "effectivity_start_date", "effectivity_end_date"},
    .property = {"property_definition", "", "definition"},
    .value = {"property_definition_representation", "definition", "used_representation"},
    .unit = "unit_component",
    .words = "description",
};

inline constexpr Layout kArmLayout{
    .version = "product_version",
    .view = {"product_view_definition", "", "defined_version"},
    .view_label = {"id", "name", "additional_characterization"},
    .categorization = {"product_category_assignment", "category", "products"},
    .individual_version = {"product_design_version_to_individual", "product_design_version",
                           "individual_product"},
    .individual = {"product_design_to_individual", "product_design", "individual_product"},
    .usage = {"next_assembly_usage", "relating_view", "related_view"},
    .usage_label = {"id", "relation_type", "description"},
    .any_usage = "assembly_component_relationship",
    .designator = "location_indicator",
    .mounting = {"attachment_slot_on_product", "product", "attachment_slot"},
    // The other way round than in the MIM.
    .in_slot = {"product_in_attachment_slot", "related_view", "relating_view"},
    .revision = {"product_version_relationship", "relating_version", "related_version"},
    .design_to_planned = {"attachment_slot_design_to_planned", "design", "planned"},
    .design_to_realized = {"attachment_slot_design_to_realized", "design", "realized"},
    .planned_to_realized = {"attachment_slot_planned_to_realized", "planned", "realized"},
    .link = {"location_relationship", "relating", "related"},
    .placing = {"location_assignment", "location_for_assignment", "entity_for_location"},
    .classification = {"classification_assignment", "assigned_class", "items"},
    .identification = {"identification_assignment", "identifier", "items"},
    .effectivity = {"effectivity_assignment", "assigned_effectivity", "items"},
    .period = {"dated_effectivity", "start_bound", "end_bound"},
    .property = {"assigned_property", "", "described_element"},
    .value = {"property_representation", "property", "rep"},
    .unit = "unit",
    .words = "string_value",
};

}  // namespace stepstore::part21
