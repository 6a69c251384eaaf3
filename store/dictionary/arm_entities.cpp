#include "store/dictionary/dictionary.hpp"

// The ARM of AP239, as of 2005. mim_entities.cpp describes the notation.
namespace stepstore::part21 {
namespace {

constexpr std::string_view kArmEntities = R"(
activity: id text, name text, description text?, chosen_method any;
activity_actual < activity;
activity_method: name text, description text?, consequence text?, purpose text;
activity_property: name text, description text, described_element any;
activity_property_representation: description text?, property activity_property, rep representation,
  role text;
applied_activity_assignment: assigned_activity any, items any+, role text;
applied_activity_method_assignment: assigned_activity_method any, items any+, role text;
state state_role: name text, description text?;
state_observed < state;
applied_state_assignment: described_state any, assigned_to any, role state_role;
address: name text?, street_number text?, street text?, postal_box text?, town text?, region text?,
  postal_code text?, country text?, internal_location text?, facsimile_number text?, telephone_number text?,
  electronic_mail_address text?, telex_number text?, url text?;
address_assignment: address_type text?, assigned_address address, located_person_organizations any+;
approval: status approval_status, purpose text, planned_date calendar_date|date_time?,
  actual_date calendar_date|date_time?;
approval_assignment: assigned_approval approval, items any+, role text?;
approval_status: status_name text;
approving_person_organization: person_organization organization|person_in_organization,
  approval_date calendar_date|date_time?, authorized_approval approval, role text?;
assembly_relationship_substitution: name text?, description text?,
  base_relationship assembly_component_relationship, substitute_relationship assembly_component_relationship;
document requirement < product;
document_version requirement_version < product_version;
document_definition requirement_view_definition < product_view_definition;
document_assignment: assigned_document any, is_assigned_to any, role text;
file: id text, version text?, contained_data_type text?;
digital_file hardcopy < file;
make_from_relationship < view_definition_usage: quantity value_with_unit?, priority integer?;
organization_or_person_in_organization_assignment: assigned_entity organization|person_in_organization,
  role text, items any+;
person: last_name text, first_name text?, middle_names text+?, prefix_titles text+?, suffix_titles text+?;
person_in_organization: concerned_person person, containing_organization organization, role text;
security_classification: classification_level text, description text?;
security_classification_assignment: classification security_classification, items any+;
assigned_property: id text?, name text, description text?, described_element any;
applied_independent_property < assigned_property: base_independent_property independent_property,
  assigned_property.name derived;
attachment_slot_design_to_planned: id text, name text, description text?, design attachment_slot_design,
  planned attachment_slot_as_planned;
attachment_slot_design_to_realized: id text, name text, description text?, design attachment_slot_design,
  realized attachment_slot_as_realized;
attachment_slot_on_product: id text, name text, description text?, product product_view_definition,
  attachment_slot attachment_slot_definition;
attachment_slot_planned_to_realized: id text, name text, description text?,
  planned attachment_slot_as_planned, realized attachment_slot_as_realized;
calendar_date: year_component integer, month_component integer, day_component integer;
class: id text, name text, description text?;
class_by_extension class_by_intension < class;
external_class < class: external_source external_class_library;
classification_assignment: assigned_class class, items any+, role text?;
date_or_date_time_assignment: assigned_date calendar_date|date_time, role text, items any+;
date_time: date_component calendar_date, time_component local_time;
effectivity: id text, name text, description text?;
dated_effectivity < effectivity: start_bound calendar_date|date_time|event,
  end_bound calendar_date|date_time|event?;
time_interval_effectivity < effectivity: effectivity_period time_interval;
effectivity_assignment: assigned_effectivity effectivity, role text, items any+;
event: id text, name text, description text?, actual_start_date calendar_date|date_time?,
  planned_start_date calendar_date|date_time?;
external_class_library: id text, description text?;
identification_assignment: identifier text, role text, description text?, items any+;
independent_property: id text, property_type text, description text?;
local_time: hour_component integer, minute_component integer?, second_component real?, zone time_offset;
location: name text, description text?, alternative_location_representations location_representation*;
location_assignment: description text?, role text?, entity_for_location any,
  location_for_assignment location;
location_relationship: name text, description text?, relating location, related location;
location_representation;
address_based_location_representation < location_representation: postal_address address;
global_location_representation < location_representation: altitude value_with_unit?,
  geographical_area text?, latitude value_with_unit, longitude value_with_unit;
organization_based_location_representation < location_representation:
  location_identifications organizational_location_identification*, organization_for_location organization;
product_based_location_identification < location_representation: location_identification text,
  location_name text?, referenced_product any;
regional_grid_location_representation < location_representation: name text, description text?;
organization: id text?, name text;
organizational_location_identification: identification_type text, location_value text;
product: id text, name text?, description text?;
attachment_slot part product_as_individual < product;
product_category: id text?, name text, description text?;
product_category_assignment: category product_category, products product+;
product_design_to_individual: product_design product, individual_product product_as_individual;
product_design_version_to_individual: product_design_version product_version,
  individual_product product_as_individual_version;
product_planned_to_realized: planned_product product_as_planned, realized_product product_as_realized;
product_version: id text, description text?, of_product product;
attachment_slot_version part_version product_as_individual_version < product_version;
attachment_slot_as_planned attachment_slot_as_realized attachment_slot_design < attachment_slot_version;
product_as_planned product_as_realized < product_as_individual_version;
product_version_relationship: relation_type text, description text?, relating_version product_version,
  related_version product_version;
product_view_definition: id text, name text?, additional_characterization text?,
  initial_context view_definition_context, additional_contexts view_definition_context*,
  defined_version product_version;
attachment_slot_definition part_view_definition product_as_individual_view < product_view_definition;
property_representation: description text?, property assigned_property, rep representation, role text?;
regional_coordinate: name text, coordinate_value value_with_unit,
  grid_system regional_grid_location_representation;
representation: id text?, name text, description text?, context_of_items representation_context,
  items representation_item+;
property_value_representation < representation;
qualified_property_value_representation < property_value_representation: value_determination text?,
  qualifier text?;
representation_context: id text, kind text;
numerical_representation_context < representation_context: units unit+?, accuracies any+?;
representation_item: name text;
measure_item < representation_item;
string_representation_item < representation_item: string_value text;
numerical_item_with_global_unit < measure_item: value_component typed;
numerical_item_with_unit < measure_item value_with_unit;
time_interval: id text, name text, description text?;
time_interval_with_bounds < time_interval: primary_bound calendar_date|date_time|event?,
  secondary_bound calendar_date|date_time|event?, duration_from_primary_bound value_with_unit?;
time_offset: hour_offset integer, minute_offset integer?, sense enum;
unit: name text, si_unit enum;
context_dependent_unit electric_current_unit length_unit mass_unit plane_angle_unit ratio_unit
  thermodynamic_temperature_unit time_unit < unit;
conversion_based_unit < unit: conversion_factor value_with_unit;
value_with_unit: unit unit, value_component typed;
duration < value_with_unit;
view_definition_context: application_domain text, life_cycle_stage text, description text?;
view_definition_relationship: id text?, relation_type text?, description text?,
  relating_view product_view_definition, related_view product_view_definition;
view_definition_usage < view_definition_relationship;
assembly_component_relationship < view_definition_usage: quantity value_with_unit?,
  location_indicator text?;
product_in_attachment_slot < view_definition_usage: name text;
next_assembly_usage promissory_usage < assembly_component_relationship;
)";

}  // namespace

const Dictionary& arm_dictionary() {
  static const Dictionary dictionary(kArmEntities);
  return dictionary;
}

}  // namespace stepstore::part21
