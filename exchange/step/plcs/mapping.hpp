#pragma once

#include <array>
#include <string_view>

// The mapping between the ARM and the MIM, written once. The two say most things in one shape under other
// names, and each row below gives both: first the MIM's, then the ARM's. Import follows these attributes and
// export fills them, so neither knows which model it works on. A test holds the arm_ views and `entities of`
// to the same rows. The little that differs in shape (dates, units, the representations of a location) is
// code, in import/representations.cpp and in export/mim.cpp and arm.cpp.
namespace stepstore::part21 {

enum class Model { mim, arm };

// The attributes that hold an id, a name and a description. An empty one is not there.
using LabelNames = std::array<std::string_view, 3>;
inline constexpr LabelNames kPlainLabel{"id", "name", "description"};
inline constexpr LabelNames kNameOnly{"", "name", "description"};
inline constexpr LabelNames kIdOnly{"id", "", "description"};
inline constexpr LabelNames kDescriptionOnly{"", "", "description"};
inline constexpr LabelNames kNoLabel{};

// An entity that joins two others, or with no `from` belongs to one.
struct Relation {
  std::string_view entity;
  std::string_view from;
  std::string_view to;
  LabelNames label = kPlainLabel;
};

// The entities of one kind of product. The stage of a unit or a slot names the entity of its version.
struct ProductEntities {
  std::string_view product;
  std::string_view version;
  std::string_view view;
};

struct Mapping {
  std::array<ProductEntities, 5> products;  // by ProductKind
  Relation version;                         // `to` is its product
  Relation view;                            // `to` is its version
  std::string_view context;                 // of a view
  Relation categorization;                  // category to products
  Relation individual;                      // part to unit
  Relation individual_version;              // a part's version to a unit's

  Relation usage;              // parent to child
  std::string_view any_usage;  // its supertype
  std::string_view designator;
  Relation substitution;  // a usage to the one that may stand for it

  Relation mounting;  // host to slot
  Relation in_slot;   // slot to occupant
  Relation revision;  // these five from earlier to later
  Relation unit_planned_to_realized;
  Relation design_to_planned;
  Relation design_to_realized;
  Relation planned_to_realized;

  Relation link;            // relating to related
  Relation placing;         // location to items
  Relation classification;  // class to items
  Relation identification;  // id to items

  Relation effectivity;  // effectivity to items
  Relation period;       // start to end
  Relation declaration;  // of a property
  Relation property;     // `to` is what has it
  Relation value;        // property to representation
  Relation measure;      // number to unit
  std::string_view number_item;
  Relation text_item;  // `to` is its text

  Relation approval;           // `to` is its status, and the description its purpose
  Relation approving;          // approval to items
  Relation approver;           // a person or an organization to the approval
  Relation approval_status;    // `to` is its name
  Relation member;             // person to organization
  Relation person_role;        // a member to items
  Relation organization_role;  // organization to items
  Relation documenting;        // document to items
};

constexpr Mapping mapping_of(Model model) {
  const auto name = [model](std::string_view mim, std::string_view arm) {
    return model == Model::mim ? mim : arm;
  };
  const auto row = [model](const Relation& mim, const Relation& arm) {
    return model == Model::mim ? mim : arm;
  };
  // The MIM has one entity for these, and tells them apart by their category.
  const auto product = [model](std::string_view entity, std::string_view version, std::string_view view) {
    return model == Model::mim
               ? ProductEntities{"product", "product_definition_formation", "product_definition"}
               : ProductEntities{entity, version, view};
  };
  const auto versions = [](std::string_view entity) {
    return Relation{entity, "relating_product_definition_formation", "related_product_definition_formation"};
  };
  // A subtype may inherit another id, name or description, so these name their owner.
  const auto views = [](std::string_view entity) {
    return Relation{entity,
                    "relating_product_definition",
                    "related_product_definition",
                    {"product_definition_relationship.id", "product_definition_relationship.name",
                     "product_definition_relationship.description"}};
  };
  // clang-format off
  return {
      .products = {{
          product("part", "part_version", "part_view_definition"),
          {"product_as_individual", "", "product_as_individual_view"},
          product("attachment_slot", "", "attachment_slot_definition"),
          product("document", "document_version", "document_definition"),
          product("requirement", "requirement_version", "requirement_view_definition")}},
      .version = {name("product_definition_formation", "product_version"), "", "of_product", kIdOnly},
      .view = row(
          {"product_definition", "", "formation", {"product_definition.id", "", "product_definition.description"}},
          {"product_view_definition", "", "defined_version", {"id", "name", "additional_characterization"}}),
      .context = name("frame_of_reference", "initial_context"),
      .categorization = row(
          {"product_related_product_category", "", "products", kNameOnly},
          {"product_category_assignment", "category", "products", kNoLabel}),
      .individual = row(
          {"product_design_to_individual", "relating_product", "related_product"},
          {"product_design_to_individual", "product_design", "individual_product", kNoLabel}),
      .individual_version = row(
          versions("product_design_version_to_individual"),
          {"product_design_version_to_individual", "product_design_version", "individual_product", kNoLabel}),

      .usage = row(
          views("next_assembly_usage_occurrence"),
          {"next_assembly_usage", "relating_view", "related_view", {"id", "relation_type", "description"}}),
      .any_usage = name("assembly_component_usage", "assembly_component_relationship"),
      .designator = name("reference_designator", "location_indicator"),
      .substitution = row(
          {"assembly_component_usage_substitute", "base", "substitute", {"", "name", "definition"}},
          {"assembly_relationship_substitution", "base_relationship", "substitute_relationship", kNameOnly}),

      .mounting = row(
          views("attachment_slot_on_product"),
          {"attachment_slot_on_product", "product", "attachment_slot"}),
      // The ARM turns the direction round: its relating view is the occupant.
      .in_slot = row(
          views("product_in_attachment_slot"),
          {"product_in_attachment_slot", "related_view", "relating_view"}),
      .revision = row(
          versions("product_definition_formation_relationship"),
          {"product_version_relationship", "relating_version", "related_version", {"", "relation_type", "description"}}),
      .unit_planned_to_realized = row(
          versions("product_planned_to_realized"),
          {"product_planned_to_realized", "planned_product", "realized_product", kNoLabel}),
      .design_to_planned = row(
          versions("attachment_slot_design_to_planned"),
          {"attachment_slot_design_to_planned", "design", "planned"}),
      .design_to_realized = row(
          versions("attachment_slot_design_to_realized"),
          {"attachment_slot_design_to_realized", "design", "realized"}),
      .planned_to_realized = row(
          versions("attachment_slot_planned_to_realized"),
          {"attachment_slot_planned_to_realized", "planned", "realized"}),

      .link = row(
          {"location_relationship", "relating_location", "related_location"},
          {"location_relationship", "relating", "related", kNameOnly}),
      .placing = row(
          {"applied_location_assignment", "assigned_location", "items"},
          {"location_assignment", "location_for_assignment", "entity_for_location", kDescriptionOnly}),
      .classification = {name("applied_classification_assignment", "classification_assignment"),
                         "assigned_class", "items", kNoLabel},
      .identification = row(
          {"applied_identification_assignment", "assigned_id", "items", kNoLabel},
          {"identification_assignment", "identifier", "items", kDescriptionOnly}),

      .effectivity = {name("applied_effectivity_assignment", "effectivity_assignment"),
                      "assigned_effectivity", "items", kNoLabel},
      .period = row(
          {"dated_effectivity", "effectivity_start_date", "effectivity_end_date", kNoLabel},
          {"dated_effectivity", "start_bound", "end_bound", kNoLabel}),
      .declaration = row(
          {"general_property", "", ""},
          {"independent_property", "", "", {"id", "property_type", "description"}}),
      .property = row(
          {"property_definition", "", "definition", kNameOnly},
          {"assigned_property", "", "described_element", kNameOnly}),
      .value = row(
          {"property_definition_representation", "definition", "used_representation", kNoLabel},
          {"property_representation", "property", "rep", kNoLabel}),
      .measure = row(
          {"measure_with_unit", "value_component", "unit_component", kNoLabel},
          {"value_with_unit", "value_component", "unit", kNoLabel}),
      .number_item = name("measure_representation_item", "numerical_item_with_unit"),
      .text_item = row(
          {"descriptive_representation_item", "", "description", {"", "name", ""}},
          {"string_representation_item", "", "string_value", {"", "name", ""}}),

      .approval = {"approval", "", "status", {"", "", name("level", "purpose")}},
      .approving = {name("applied_approval_assignment", "approval_assignment"),
                    "assigned_approval", "items", kNoLabel},
      .approver = {name("approval_person_organization", "approving_person_organization"),
                   "person_organization", "authorized_approval", kNoLabel},
      .approval_status = {"approval_status", "", name("name", "status_name"), kNoLabel},
      .member = row(
          {"person_and_organization", "the_person", "the_organization", kNoLabel},
          {"person_in_organization", "concerned_person", "containing_organization", kNoLabel}),
      .person_role = row(
          {"applied_person_and_organization_assignment", "assigned_person_and_organization", "items", kNoLabel},
          {"organization_or_person_in_organization_assignment", "assigned_entity", "items", kNoLabel}),
      .organization_role = row(
          {"applied_organization_assignment", "assigned_organization", "items", kNoLabel},
          {"organization_or_person_in_organization_assignment", "assigned_entity", "items", kNoLabel}),
      .documenting = row(
          {"applied_document_reference", "assigned_document", "items", kNoLabel},
          {"document_assignment", "assigned_document", "is_assigned_to", kNoLabel}),
  };
  // clang-format on
}

inline constexpr Mapping kMim = mapping_of(Model::mim);
inline constexpr Mapping kArm = mapping_of(Model::arm);

// The relationships between versions that the column `type` names. Both models call them alike.
inline constexpr std::array kStageRelations{&Mapping::unit_planned_to_realized, &Mapping::design_to_planned,
                                            &Mapping::design_to_realized, &Mapping::planned_to_realized};

}  // namespace stepstore::part21
