#pragma once

#include <array>
#include <string_view>

// The tables of schema.sql that hold boards, under the short names that the language gives their rows.
namespace stepstore::placement {

inline constexpr std::string_view kBoards = "assembly_module_design_view";
inline constexpr std::string_view kComponents = "assembly_component";
inline constexpr std::string_view kAspects = "shape_aspect";  // areas, volumes and features
inline constexpr std::string_view kGroups = "group_product_definition";
inline constexpr std::string_view kMembers = "group_member";
inline constexpr std::string_view kConfinements = "shape_aspect_relationship";
inline constexpr std::string_view kDerivations = "requirement_view_definition_relationship";
inline constexpr std::string_view kRequirements = "predefined_requirement_view_definition";
inline constexpr std::string_view kSpacedMembers = "applied_group_assignment";
inline constexpr std::string_view kRestrictions = "component_placement_restriction_assignment";
inline constexpr std::string_view kAssignments = "requirement_assignment";
inline constexpr std::string_view kWaivers = "violation_waiver";
inline constexpr std::string_view kObstacles = "board_obstacle";
inline constexpr std::string_view kAreaOrigins = "layout_area";
inline constexpr std::string_view kBans = "clash_ban";

// A requirement's `type`, by RequirementType. A plain one has none.
inline constexpr std::array<std::string_view, 4> kRequirementEntities{
    "", "item_restricted_requirement", "assembly_spacing_requirement", "assembly_group_spacing_requirement"};

}  // namespace stepstore::placement
