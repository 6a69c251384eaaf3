#include "store/dictionary/dictionary.hpp"

// A declaration is  NAMES [< SUPERTYPES] [: ATTRIBUTES];  and holds for each of its names. A name may be
// followed by a slash and its short name. An attribute is a name and a type:
//
//   text, integer, real, enum   a literal; enum includes BOOLEAN and LOGICAL
//   a|b                         a reference to an instance of a or of b
//   typed                       a value with the name of its type
//   any                         an extensible select: any reference or typed value
//   T*, T+                      an aggregate of any number of T, or of at least one
//   T?                          optional
//   derived                     an inherited attribute that this entity computes
//
// To read or write another entity, declare it here.
namespace stepstore::part21 {
namespace {

constexpr std::string_view kMimEntities =
    R"(
address/ADDRSS: internal_location text?, street_number text?, street text?, postal_box text?, town text?,
  region text?, postal_code text?, country text?, facsimile_number text?, telephone_number text?,
  electronic_mail_address text?, telex_number text?;
organizational_address/ORGADD < address: organizations organization+, description text?;
personal_address/PRSADD < address: people person+, description text?;
person_and_organization_address < organizational_address personal_address;
application_context/APPCNT: application text;
application_context_element/APCNEL: name text, frame_of_reference application_context;
product_concept_context/PRCNCN < application_context_element: market_segment_type text;
product_context/PRDCNT < application_context_element: discipline_type text;
product_definition_context/PRDFCN < application_context_element: life_cycle_stage text;
design_context/DSGCNT < product_definition_context;
instance_usage_context_assignment < product_definition_context:
  items product_definition_relationship|product_definition_usage+;
mechanical_context/MCHCNT < product_context;
application_protocol_definition/APPRDF: status text, application_interpreted_model_schema_name text,
  application_protocol_year integer, application application_context;
characterized_object/CHROBJ: name text, description text?;
characterized_location_object/CHLCOB < characterized_object location;
requirement_assignment < characterized_object group;
product_specific_parameter_value_assignment < characterized_object product_related_product_category;
classification_assignment: assigned_class group, role classification_role;
applied_classification_assignment < classification_assignment: items any+;
classification_role: name text, description text?;
context_dependent_shape_representation/CDSR: representation_relation shape_representation_relationship,
  represented_product_relation product_definition_shape;
component_2d_location < context_dependent_shape_representation shape_representation_relationship
  representation_relationship_with_transformation definitional_representation_relationship:
  context_dependent_shape_representation.representation_relation derived;
coordinated_universal_time_offset/CUTO: hour_offset integer, minute_offset integer?, sense enum;
date: year_component integer;
calendar_date/CLNDT < date: day_component integer, month_component integer;
ordinal_date/ORDDT < date: day_component integer;
week_of_year_and_day_date/WOYADD < date: week_component integer, day_component integer?;
date_and_time/DTANTM: date_component date, time_component local_time;
date_and_time_assignment/DATA: assigned_date_and_time date_and_time, role date_time_role;
applied_date_and_time_assignment/ADATA < date_and_time_assignment: items any+;
date_assignment/DTASS: assigned_date date, role date_role;
applied_date_assignment/APDTAS < date_assignment: items any+;
date_role/DTRL: name text;
date_time_role/DTTMRL: name text;
derived_unit/DRVUNT: elements derived_unit_element+;
derived_unit_element/DRUNEL: unit named_unit, exponent real;
description_attribute: attribute_value text, described_item any;
dimensional_exponents/DMNEXP: length_exponent real, mass_exponent real, time_exponent real,
  electric_current_exponent real, thermodynamic_temperature_exponent real,
  amount_of_substance_exponent real, luminous_intensity_exponent real;
document: id text, name text, description text?, kind any;
document_file < document characterized_object;
document_reference: assigned_document any, source text;
applied_document_reference < document_reference: items any+;
effectivity/EFFCTV: id text;
product_definition_effectivity < effectivity: usage product_definition_relationship;
configuration_effectivity < product_definition_effectivity: configuration any;
time_interval_based_effectivity < effectivity: effectivity_period time_interval;
dated_effectivity < effectivity: effectivity_end_date date|date_and_time|event_occurrence?,
  effectivity_start_date date|date_and_time|event_occurrence?;
effectivity_assignment/EFFASS: assigned_effectivity effectivity;
applied_effectivity_assignment < effectivity_assignment: items any+;
event_occurrence: id text, name text, description text?;
founded_item;
composite_curve_segment/CMCRSG < founded_item: transition enum, same_sense enum, parent_curve curve;
functionally_defined_transformation/FNDFTR: name text, description text?;
group: name text, description text?;
group_relationship: name text, description text?, relating_group group, related_group group;
class < group;
class_by_extension class_by_intension < class;
externally_defined_class < class externally_defined_item;
item_restricted_requirement/IRR < group predefined_requirement_view_definition;
group_assignment/GRPASS: assigned_group group;
applied_group_assignment/APGRAS < group_assignment: items any+;
assigned_requirement < group_assignment: items product_definition+;
requirement_assigned_object < group_assignment: items any+;
id_attribute/IDATT: attribute_value text, identified_item any;
identification_assignment/IDNASS: assigned_id text, role identification_role;
applied_identification_assignment < identification_assignment: items any+;
identification_role/IDNRL: name text, description text?;
item_defined_transformation/ITDFTR: name text, description text?, transform_item_1 representation_item,
  transform_item_2 representation_item;
local_time/LCLTM: hour_component integer, minute_component integer?, second_component real?,
  zone coordinated_universal_time_offset;
location: id text, name text, description text?;
location_assignment: id text, name text, description text?, assigned_location location, role location_role;
applied_location_assignment < location_assignment: items any+;
location_relationship: id text, name text, description text?, relating_location location,
  related_location location;
location_representation_assignment: id text, name text, description text?, represented_location location,
  role location_representation_role;
applied_location_representation_assignment/ALRA < location_representation_assignment: items any+;
location_representation_role: id text, name text, description text?;
location_role: id text, name text, description text?;
measure_with_unit/MSWTUN: value_component typed, unit_component derived_unit|named_unit;
length_measure_with_unit/LMWU mass_measure_with_unit/MMWU plane_angle_measure_with_unit/PAMWU
  time_measure_with_unit/TMWU < measure_with_unit;
name_attribute: attribute_value text, named_item any;
named_unit/NMDUNT: dimensions dimensional_exponents;
context_dependent_unit < named_unit: name text;
conversion_based_unit/CNBSUN < named_unit: name text, conversion_factor measure_with_unit;
length_unit/LNGUNT mass_unit/MSSUNT plane_angle_unit/PLANUN time_unit/TMUNT < named_unit;
si_unit/SUNT < named_unit: prefix enum?, name enum, named_unit.dimensions derived;
object_role/OBJRL: name text, description text?;
organization/ORGNZT: id text?, name text, description text?;
person: id text, last_name text?, first_name text?, middle_names text+?, prefix_titles text+?,
  suffix_titles text+?;
product/PRDCT: id text, name text, description text?, frame_of_reference product_context+;
product_category/PRDCTG: name text, description text?;
product_related_product_category/PRPC < product_category: products product+;
product_category_relationship/PRCTRL: name text, description text?, category product_category,
  sub_category product_category;
product_definition/PRDDFN: id text, description text?, formation product_definition_formation,
  frame_of_reference product_definition_context;
predefined_requirement_view_definition < product_definition;
product_definition_with_associated_documents/PDWAD < product_definition: documentation_ids any+;
assembly_group_spacing_requirement/AGSR assembly_spacing_requirement/ASR
  < predefined_requirement_view_definition;
component_definition < product_definition product_definition_relationship:
  product_definition_relationship.related_product_definition derived;
group_product_definition/GRPRDF < component_definition;
physical_unit < product_definition product_definition_shape: property_definition.definition derived;
assembly_module_design_view < physical_unit;
assembly_component < component_definition product_definition_shape: property_definition.definition derived;
physical_component < assembly_component;
interconnect_module_component packaged_component < physical_component;
product_definition_context_association: definition product_definition,
  frame_of_reference product_definition_context, role product_definition_context_role;
product_definition_context_role: name text, description text?;
product_definition_formation/PRDFFR: id text, description text?, of_product product;
attachment_slot_as_planned/ASAP attachment_slot_as_realized/ASAR attachment_slot_design/ATSLDS
  product_as_individual_version < product_definition_formation;
product_definition_formation_with_specified_source/PDFWSS < product_definition_formation: make_or_buy enum;
product_as_planned product_as_realized < product_as_individual_version;
product_as_realised < product_as_realized;
product_as_individual < product;
product_as_individual_view < product_definition;
product_definition_formation_relationship/PDFR: id text, name text, description text?,
  relating_product_definition_formation product_definition_formation,
  related_product_definition_formation product_definition_formation;
attachment_slot_design_to_planned/ASDTP attachment_slot_design_to_realized/ASDTR
  attachment_slot_planned_to_realized/ASPTR product_design_version_to_individual product_planned_to_realized
  < product_definition_formation_relationship;
product_definition_occurrence_relationship: name text, description text?, occurrence product_definition,
  occurrence_usage assembly_component_usage;
product_definition_relationship/PRDFRL: id text, name text, description text?,
  relating_product_definition product_definition, related_product_definition product_definition;
attachment_slot_on_product/ASOP product_definition_usage/PRDFUS product_in_attachment_slot/PIAS
  requirement_view_definition_relationship < product_definition_relationship;
assembly_component_usage/ASCMUS < product_definition_usage: reference_designator text?;
make_from_usage_option/MFUO < product_definition_usage: ranking integer, ranking_rationale text,
  quantity measure_with_unit;
next_assembly_usage_occurrence/NAUO promissory_usage_occurrence/PRUSOC < assembly_component_usage;
quantified_assembly_component_usage/QACU < assembly_component_usage: quantity measure_with_unit;
specified_higher_usage_occurrence/SHUO < assembly_component_usage: upper_usage assembly_component_usage,
  next_usage next_assembly_usage_occurrence;
next_assembly_usage_occurrence_relationship < next_assembly_usage_occurrence
  product_definition_occurrence_relationship:
  product_definition_occurrence_relationship.occurrence_usage derived;
product_relationship: id text, name text, description text?, relating_product product,
  related_product product;
product_design_to_individual < product_relationship;
property_definition/PRPDFN: name text, description text?, definition any;
product_definition_shape/PRDFSH < property_definition;
property_definition_relationship/PRDFR: name text, description text,
  relating_property_definition property_definition, related_property_definition property_definition;
property_definition_representation/PRDFRP: definition any, used_representation representation;
shape_definition_representation/SHDFRP < property_definition_representation;
representation/RPRSNT: name text, items representation_item+, context_of_items representation_context;
constructive_geometry_representation/CNGMRP shape_representation/SHPRPR < representation;
representation_context/RPRCNT: context_identifier text, context_type text;
geometric_representation_context/GMRPCN < representation_context: coordinate_space_dimension integer;
global_unit_assigned_context/GUAC < representation_context: units derived_unit|named_unit+;
representation_item/RPRITM: name text;
compound_representation_item/CMRPIT < representation_item: item_element any;
descriptive_representation_item/DSRPIT < representation_item: description text;
geometric_representation_item/GMRPIT < representation_item;
qualified_representation_item/QLRPIT < representation_item: qualifiers any+;
value_representation_item/VLRPIT < representation_item: value_component typed;
curve point < geometric_representation_item;
direction/DRCTN < geometric_representation_item: direction_ratios real+;
measure_representation_item/MSRPIT < representation_item measure_with_unit;
placement/PLCMNT < geometric_representation_item: location cartesian_point;
value_range < compound_representation_item;
axis2_placement_2d/A2PL2D < placement: ref_direction direction?;
axis2_placement_3d/A2PL3D < placement: axis direction?, ref_direction direction?;
bounded_curve/BNDCRV < curve;
cartesian_point/CRTPNT < point: coordinates real+;
cartesian_transformation_operator/CRTROP < geometric_representation_item
  functionally_defined_transformation: axis1 direction?, axis2 direction?, local_origin cartesian_point,
  scale real?;
conic < curve: position axis2_placement_2d|axis2_placement_3d;
cartesian_transformation_operator_2d/CTO2 < cartesian_transformation_operator;
circle < conic: radius real;
composite_curve/CMPCRV < bounded_curve: segments composite_curve_segment+, self_intersect enum;
polyline/PLYLN < bounded_curve: points cartesian_point+;
trimmed_curve/TRMCRV < bounded_curve: basis_curve curve, trim_1 any+, trim_2 any+, sense_agreement enum,
  master_representation enum;
representation_relationship/RPRRLT: name text, description text?, rep_1 representation,
  rep_2 representation;
definitional_representation_relationship shape_representation_relationship/SHRPRL
  < representation_relationship;
representation_relationship_with_transformation/RRWT < representation_relationship:
  transformation_operator functionally_defined_transformation|item_defined_transformation;
role_association/RLASS: role object_role, item_with_role any;
shape_aspect/SHPASP: name text, description text?, of_shape product_definition_shape,
  product_definitional enum;
component_feature mounting_restriction_area/MNRSAR mounting_restriction_volume/MNRSVL < shape_aspect;
physical_component_feature < component_feature;
interconnect_module_component_surface_feature < physical_component_feature;
shape_aspect_relationship/SHASRL: name text, description text?, relating_shape_aspect shape_aspect,
  related_shape_aspect shape_aspect;
time_interval: id text, name text, description text?;
time_interval_with_bounds < time_interval: primary_bound date|date_and_time|event_occurrence?,
  secondary_bound date|date_and_time|event_occurrence?, duration measure_with_unit?;
type_qualifier/TYPQLF: name text;
)"
    // What files say about their parts.
    R"(
alternate_product_relationship: name text, definition text?, alternate product, base product, basis text;
assembly_component_usage_substitute/ACUS: name text, definition text?, base assembly_component_usage,
  substitute assembly_component_usage;
product_definition_substitute: description text?, context_relationship product_definition_relationship,
  substitute_definition product_definition;
approval/APPRVL: status approval_status, level text;
approval_assignment: assigned_approval approval;
applied_approval_assignment cc_design_approval < approval_assignment: items any+;
approval_date_time: date_time any, dated_approval approval;
approval_person_organization: person_organization organization|person|person_and_organization,
  authorized_approval approval, role approval_role;
approval_role: role text;
approval_status: name text;
cc_design_specification_reference < document_reference: items any+;
document_product_association: name text, description text?, relating_document document, related_product any;
document_product_equivalence < document_product_association;
document_representation_type: name text, represented_document document;
document_type: product_data_type text;
document_with_class < document: class text;
external_identification_assignment < identification_assignment: source external_source;
applied_external_identification_assignment < external_identification_assignment: items any+;
external_source: source_id typed;
general_property: id text, name text, description text?;
model_parameter < general_property;
general_property_association: name text, description text?, base_definition general_property,
  derived_definition any;
material_designation: name text, definitions any+;
material_designation_with_conductivity_classification < material_designation;
material_property < property_definition;
material_property_representation < property_definition_representation: dependent_environment any;
parameter_assignment < property_definition_representation representation;
literal_number: the_value real;
boolean_literal: the_value enum;
integer_representation_item real_representation_item < representation_item literal_number;
boolean_representation_item < representation_item boolean_literal;
acceleration_measure_with_unit area_measure_with_unit capacitance_measure_with_unit
  celsius_temperature_measure_with_unit electric_current_measure_with_unit electric_potential_measure_with_unit
  energy_measure_with_unit force_measure_with_unit frequency_measure_with_unit inductance_measure_with_unit
  power_measure_with_unit pressure_measure_with_unit ratio_measure_with_unit resistance_measure_with_unit
  solid_angle_measure_with_unit thermodynamic_temperature_measure_with_unit velocity_measure_with_unit
  volume_measure_with_unit < measure_with_unit;
acceleration_unit area_unit capacitance_unit conductance_unit electric_charge_unit electric_potential_unit
  energy_unit force_unit frequency_unit inductance_unit power_unit pressure_unit resistance_unit
  thermal_resistance_unit velocity_unit volume_unit < derived_unit;
si_capacitance_unit si_conductance_unit si_electric_charge_unit si_electric_potential_unit si_energy_unit
  si_force_unit si_frequency_unit si_inductance_unit si_power_unit si_pressure_unit si_resistance_unit
  < derived_unit si_unit;
ratio_unit thermodynamic_temperature_unit < named_unit;
tagged_text_item uniform_resource_identifier < descriptive_representation_item;
composite_material_designation < material_designation;
organization_assignment: assigned_organization organization, role organization_role;
applied_organization_assignment < organization_assignment: items any+;
organization_role: name text;
person_and_organization: the_person person, the_organization organization;
person_and_organization_assignment: assigned_person_and_organization person_and_organization,
  role person_and_organization_role;
applied_person_and_organization_assignment cc_design_person_and_organization_assignment
  < person_and_organization_assignment: items any+;
person_and_organization_role: name text;
security_classification: name text, purpose text, security_level security_classification_level;
security_classification_assignment: assigned_security_classification security_classification;
applied_security_classification_assignment cc_design_security_classification
  < security_classification_assignment: items any+;
security_classification_level: name text;
)"
    // The features and plane shapes of a board.
    R"(
package_body package_terminal packaged_part_terminal part_tooling_feature < shape_aspect;
primary_reference_terminal < package_terminal;
component_mounting_feature physical_component_interface_terminal < physical_component_feature;
physical_component_terminal < component_terminal physical_component_feature;
assembly_module_macro_component_join_terminal interconnect_module_macro_component_join_terminal
  < physical_component_terminal;
constructive_geometry_representation_relationship < representation_relationship;
csg_2d_shape_representation csg_shape_representation geometrically_bounded_2d_wireframe_representation
  planar_shape_representation < shape_representation;
single_area_csg_2d_shape_representation single_boundary_csg_2d_shape_representation
  < csg_2d_shape_representation;
representation_map: mapping_origin any, mapped_representation any;
mapped_item < representation_item: mapping_source representation_map, mapping_target any;
usage_concept_usage_relationship < mapped_item item_identified_representation_usage:
  item_identified_representation_usage.identified_item derived;
geometric_set < geometric_representation_item: elements any+;
geometric_curve_set < geometric_set;
line < curve: pnt cartesian_point, dir any;
csg_solid < geometric_representation_item: tree_root_expression any;
csg_solid_2d < csg_solid;
csg_primitive_solid_2d < csg_solid_2d;
boolean_result < geometric_representation_item: operator enum, first_operand any, second_operand any;
boolean_result_2d < boolean_result;
block < geometric_representation_item: position axis2_placement_3d, x real, y real, z real;
primitive_2d < geometric_representation_item;
half_space_2d < primitive_2d: base_curve curve, agreement_flag enum;
complex_area < primitive_2d;
area_with_outer_boundary < complex_area half_space_2d;
circular_area < primitive_2d: centre cartesian_point, radius real;
polygonal_area < primitive_2d: bounds cartesian_point+;
rectangular_area < primitive_2d: position axis2_placement_2d, x real, y real;
primitive_2d_with_inner_boundary < primitive_2d compound_representation_item;
)"
    // The other subtypes that carry product structure, and their supertypes.
    R"(
action: name text, description text?, chosen_method any;
executed_action < action;
action_actual < executed_action;
action_assignment: assigned_action any;
applied_action_assignment < action_assignment: items any+;
action_method: name text, description text?, consequence text, purpose text;
action_method_assignment: assigned_action_method any, role action_method_role;
applied_action_method_assignment < action_method_assignment: items any+;
action_method_role state_observed state_observed_role: name text, description text?;
action_property: name text, description text, definition any;
action_property_representation: name text, description text, property action_property,
  representation representation;
state_observed_assignment: assigned_state_observed any, role state_observed_role;
applied_state_observed_assignment < state_observed_assignment: items any+;
action_resource: name text, description text?, usage any+, kind any;
product_definition_resource < action_resource product_definition;
externally_defined_item/EXDFIT: item_id any, source any;
generic_product_definition_reference: source any;
product_definition_reference_with_local_representation < generic_product_definition_reference
  product_definition;
mated_part_relationship < group group_assignment product_definition_shape product_definition_relationship
  shape_aspect: items product_definition*, group_assignment.assigned_group derived,
  property_definition.definition derived, shape_aspect.of_shape derived;
aggregate_connectivity_requirement design_composition_path reference_composition_path
  < applied_group_assignment product_definition;
item_identified_representation_usage/IIRU: name text, description text?, definition any,
  used_representation representation, identified_item any;
routed_interconnect_component routed_physical_component < item_identified_representation_usage
  physical_component;
analytical_model_definition bus_structural_definition component_functional_unit
  composite_assembly_definition composite_assembly_sequence_definition equivalent_sub_stack_definition
  evaluation_product_definition laminate_table network_node_definition percentage_laminate_definition
  percentage_ply_definition physical_unit_interconnect_definition ply_laminate_definition
  ply_laminate_sequence_definition printed_part_template_material protocol_physical_layer_definition
  rule_software_definition sequential_laminate_stackup_definition specification_definition
  thickness_laminate_definition < product_definition;
assembly_group_component_definition_placement_link bus_element_link equivalent_stackup_model_definition
  linear_array_component_definition_link < product_definition product_definition_relationship;
externally_defined_product_definition < product_definition externally_defined_item;
library_defined_physical_unit < externally_defined_product_definition;
impedance_measurement_setup_requirement impedance_requirement layout_spacing_requirement
  < predefined_requirement_view_definition;
part_laminate_table zone_structural_makeup < laminate_table;
physically_modelled_product_definition < product_definition_with_associated_documents;
protocol_physical_layer_definition_with_characterization < protocol_physical_layer_definition;
rule_definition rule_set rule_set_group < rule_software_definition;
thermal_network_node_definition < network_node_definition;
area_qualified_layout_spacing_requirement layer_qualified_layout_spacing_requirement
  < layout_spacing_requirement;
back_chaining_rule forward_chaining_rule < rule_definition;
composite_assembly_table ply_laminate_table < part_laminate_table;
functional_unit part_template_definition stratum < product_definition product_definition_shape:
  property_definition.definition derived;
library_defined_product_definition < externally_defined_product_definition;
percentage_laminate_table smeared_material_definition thickness_laminate_table < zone_structural_makeup;
physical_connectivity_layout_topology_requirement < predefined_requirement_view_definition group;
assembly_module_usage_view bare_die cable_usage_view interconnect_module_design_view
  interconnect_module_usage_view package packaged_part physical_unit_network_definition < physical_unit;
derived_stratum design_layer_stratum documentation_layer_stratum < stratum;
electrical_network functional_specification_definition thermal_network < functional_unit;
geometric_template inter_stratum_feature_edge_template non_conductive_cross_section_template
  package_footprint_relationship_definition parametric_template part_string_template part_text_template
  printed_part_template single_stratum_template special_symbol_template stratum_stack_model
  stratum_sub_stack < part_template_definition;
basic_multi_stratum_printed_part_template layout_macro_floor_plan_template printed_connector_template
  printed_part_cross_section_template < printed_part_template;
continuous_template inter_stratum_feature_template structured_template < geometric_template;
design_stack_model library_stack_model < stratum_stack_model;
fill_area_template trace_template < parametric_template;
inter_stratum_feature_edge_segment_template < part_template_definition shape_aspect_relationship;
layered_assembly_module_design_view layered_assembly_panel_design_view < assembly_module_design_view;
layered_assembly_module_usage_view < assembly_module_usage_view;
layered_interconnect_module_design_view < interconnect_module_design_view;
layered_interconnect_module_usage_view < interconnect_module_usage_view;
local_linear_stack passage_technology_allocation_to_stack_model < stratum_sub_stack;
minimally_defined_connector packaged_connector < packaged_part;
assembly_group_component laminate_component printed_component routed_transmission_line thermal_component
  < assembly_component;
default_trace_template < trace_template;
hatch_area_template tile_area_template < fill_area_template;
inter_stratum_feature_edge_segment_template_with_cross_section
  < inter_stratum_feature_edge_segment_template;
layered_interconnect_panel_design_view layout_macro_definition < layered_interconnect_module_design_view;
multi_stratum_structured_template < structured_template;
teardrop_template < parametric_template single_stratum_template;
array_placement_group interfaced_group_component structured_layout_component < assembly_group_component;
assembly_module_component assembly_module_macro_component bare_die_component cable_component
  interconnect_module_macro_component interface_component physical_shield
  sequential_laminate_stackup_component < physical_component;
basic_multi_stratum_printed_component layout_macro_component printed_connector_component
  < printed_component;
component_termination_passage_template unsupported_passage_template via_template < continuous_template
  inter_stratum_feature_template;
fiducial generic_laminate_text_component integral_shield inter_stratum_feature
  interface_access_component_definition material_removal_laminate_component multi_layer_component_definition
  stratum_feature_template_component < laminate_component;
generic_footprint_definition padstack_definition stratum_stack_dependent_template
  < multi_stratum_structured_template;
single_stratum_continuous_template < continuous_template single_stratum_template;
single_stratum_structured_template < structured_template single_stratum_template;
snowball_template teardrop_by_angle_template teardrop_by_length_template < teardrop_template;
structured_printed_part_template < printed_part_template structured_template;
additive_laminate_text_component material_removal_laminate_text_component < generic_laminate_text_component;
area_component conductive_interconnect_element interface_access_stratum_feature_template_component land
  multi_layer_stratum_feature_template_component < stratum_feature_template_component;
blind_passage_template counterbore_passage_template countersunk_passage_template
  < unsupported_passage_template;
breakout_footprint_definition footprint_definition < generic_footprint_definition;
cutout dielectric_material_passage interconnect_module_edge plated_inter_stratum_feature unsupported_passage
  < inter_stratum_feature;
electrical_isolation_laminate_component interface_access_material_removal_laminate_component
  multi_layer_material_removal_laminate_component < material_removal_laminate_component;
footprint_occurrence material_removal_structured_component multi_stratum_special_symbol_component
  padstack_occurrence single_stratum_special_symbol_component < structured_layout_component;
linear_array_placement_group_component rectangular_array_placement_group_component < array_placement_group;
material_removal_feature_template stratum_feature_template < single_stratum_continuous_template;
material_removal_structured_template < single_stratum_structured_template;
multi_stratum_special_symbol_template < multi_stratum_structured_template special_symbol_template;
passage_padstack_definition < padstack_definition;
printed_tiebar_template < structured_printed_part_template;
probe_access_area < laminate_component shape_aspect: shape_aspect.of_shape derived;
routed_shield < integral_shield;
breakout_occurrence < footprint_occurrence;
connected_area_component < area_component;
contact_size_dependent_land inter_stratum_feature_dependent_land < land;
cutout_edge_segment interconnect_module_edge_segment < inter_stratum_feature shape_aspect_relationship;
dependent_electrical_isolation_removal_component < electrical_isolation_laminate_component;
electrical_isolation_removal_template < material_removal_feature_template;
indirect_stratum_component_join_implementation physical_network_supporting_inter_stratum_feature
  plated_passage < plated_inter_stratum_feature;
internal_probe_access_area < probe_access_area;
laminate_text_string_component < array_placement_group laminate_component;
land_physical_template < stratum_feature_template;
multi_stratum_printed_component single_stratum_printed_component tiebar_printed_component
  < printed_component structured_layout_component;
multi_stratum_printed_part_template < structured_printed_part_template multi_stratum_structured_template;
packaged_connector_component < interface_component packaged_component;
partially_plated_cutout physical_connectivity_interrupting_cutout < cutout;
partially_plated_interconnect_module_edge < interconnect_module_edge;
primary_stratum_indicator_symbol < single_stratum_special_symbol_component;
single_stratum_special_symbol_template < single_stratum_structured_template special_symbol_template;
structured_inter_stratum_feature_template < inter_stratum_feature_template stratum_stack_dependent_template;
thermal_isolation_removal_component < material_removal_structured_component;
thermal_isolation_removal_template < material_removal_structured_template;
unrouted_conductive_interconnect_element < conductive_interconnect_element;
complex_passage_padstack_definition < stratum_stack_dependent_template passage_padstack_definition;
component_termination_passage via < plated_passage;
conductive_interconnect_element_with_pre_defined_transitions < conductive_interconnect_element
  item_identified_representation_usage: item_identified_representation_usage.definition derived;
default_passage_based_land_physical_template < land_physical_template;
dependent_electrical_isolation_removal_template < electrical_isolation_removal_template;
dependent_thermal_isolation_removal_component < thermal_isolation_removal_component;
dependent_thermal_isolation_removal_template < thermal_isolation_removal_template;
plated_cutout < cutout plated_inter_stratum_feature;
plated_interconnect_module_edge < interconnect_module_edge plated_inter_stratum_feature;
plated_passage_dependent_land unsupported_passage_dependent_land < inter_stratum_feature_dependent_land;
routed_physical_shield < physical_shield routed_physical_component;
single_stratum_printed_part_template < structured_printed_part_template single_stratum_structured_template;
unplated_cutout_edge_segment < cutout_edge_segment;
unplated_interconnect_module_edge_segment < interconnect_module_edge_segment;
blind_via buried_via filled_via interfacial_connection < via;
default_attachment_size_based_land_physical_template < land_physical_template shape_aspect:
  shape_aspect.of_shape derived;
default_plated_passage_based_land_physical_template default_unsupported_passage_based_land_physical_template
  < default_passage_based_land_physical_template;
plated_cutout_edge_segment < cutout_edge_segment plated_inter_stratum_feature;
plated_interconnect_module_edge_segment < interconnect_module_edge_segment plated_inter_stratum_feature;
stratum_feature_template_component_with_stratum_feature < stratum_feature_template_component stratum_feature
  shape_aspect_relationship: shape_aspect_relationship.related_shape_aspect derived,
  shape_aspect_relationship.relating_shape_aspect derived;
non_conductive_base_blind_via plated_conductive_base_blind_via < blind_via;
land_with_join_terminal < land laminate_component_join_terminal: shape_aspect.of_shape derived;
analytical_model_make_from_relationship breakdown_context breakdown_element_usage breakdown_of
  design_make_from_relationship library_to_design_stack_model_mapping stratum_feature_conductive_join
  supplied_part_relationship/SPPRRL < product_definition_relationship;
product_material_composition_relationship < product_definition_relationship: class text,
  constituent_amount measure_with_unit+, composition_basis text, determination_method text;
functional_breakdown_context physical_breakdown_context < breakdown_context;
functional_element_usage physical_element_usage < breakdown_element_usage;
laminate_group_component_make_from_relationship < make_from_usage_option;
multi_level_reference_designator < assembly_component_usage: location next_assembly_usage_occurrence+,
  product_definition_relationship.related_product_definition derived,
  product_definition_relationship.relating_product_definition derived;
stratum_specific_template_location < assembly_component_usage property_definition;
structured_layout_component_sub_assembly_relationship < next_assembly_usage_occurrence_relationship;
footprint_occurrence_product_definition_relationship
  < structured_layout_component_sub_assembly_relationship;
structured_layout_component_sub_assembly_relationship_with_component
  < structured_layout_component_sub_assembly_relationship assembly_component;
operational_requirement_relationship < property_definition product_definition_relationship;
padstack_occurrence_product_definition_relationship < property_definition
  next_assembly_usage_occurrence_relationship;
stratum_feature < shape_aspect;
component_terminal laminate_component_feature < component_feature;
laminate_component_join_terminal < laminate_component_feature component_terminal;
)";

}  // namespace

const Dictionary& mim_dictionary() {
  static const Dictionary dictionary(kMimEntities);
  return dictionary;
}

}  // namespace stepstore::part21
