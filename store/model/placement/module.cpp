#include "store/model/placement/module.hpp"

#include <fmt/format.h>

#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/model/placement/check.hpp"
#include "store/model/placement/computed_tables.hpp"
#include "store/model/placement/load.hpp"
#include "store/model/placement/namings.hpp"
#include "store/model/placement/rules.hpp"
#include "store/model/placement/tables.hpp"

namespace stepstore {
namespace {

using namespace placement;

std::string outline_words(Database& db, Key key) {
  Box box;
  std::size_t corners = 0;
  for (const Loop& loop : load_outline(db, key)) {
    corners += loop.size();
    for (const Point point : flatten(loop)) box.add(point);
  }
  if (box.empty()) return "an empty outline";
  const auto words = [](Point point) {
    return fmt::format("({}, {})", format_number(rounded(point.x)), format_number(rounded(point.y)));
  };
  return fmt::format("an outline of {} from {} to {}", counted(corners, "corner"), words(box.low),
                     words(box.high));
}

std::string aspect_words(Database& db, Key aspect) { return describe_row(db, {kAspects, aspect}); }

std::vector<ModuleTable> placement_tables() {
  constexpr std::string_view kIsComponent = "component IS NOT NULL";
  return {
      {.name = "shape_representation",
       .descriptions = {{"<outline>", "key"}},
       .shared = true,
       .incomplete = R"(SELECT key FROM shape_representation AS s WHERE loops != (SELECT count(*) FROM
           (SELECT 1 FROM composite_curve_segment WHERE shape = s.key GROUP BY loop HAVING count(*) = max(position) + 1)))"},
      {"composite_curve_segment", {{"an edge of <outline>", "shape"}}},
      {kBoards, {{"board <board>", "key"}}},
      {kComponents,
       {{"component <component>", "key"}},
       {{"derived_from", "part"}, {"mounting_offset", "offset"}}},
      {.name = kAspects,
       .descriptions = {{"area <area>", "key", "board IS NOT NULL"}, {"feature <feature>", "key"}},
       .aliases = {{"mounting_surface", "side"}},
       .subtype = "type"},
      {kGroups, {{"group <group>", "key"}}},
      {.name = kMembers,
       .descriptions = {{"group <group>, which has the member component <component>",
                         "placement_group, component", kIsComponent},
                        {"group <group>, which has the member <aspect>", "placement_group, feature"}},
       .key_recipes = {{"SELECT 'group member', placement_group, coalesce(component, feature) FROM "
                        "group_member WHERE key = ?1",
                        kBitsOfNeighbour}}},
      {.name = kConfinements,
       .descriptions = {{"the confinement of group <group> to <aspect>", "placement_group, area"}},
       .key_recipes =
           {{"SELECT 'confinement', placement_group, area FROM shape_aspect_relationship WHERE key = ?1"}}},
      {.name = kRequirements,
       .descriptions = {{"requirement <requirement>", "key"}},
       .aliases = {{"of_spacing_type", "measure"}, {"lower_limit", "min"}, {"upper_limit", "max"}},
       .subtype = "type"},
      {.name = kSpacedMembers,
       .descriptions = {{"requirement <requirement>, which spaces component <component>",
                         "requirement, component", kIsComponent},
                        {"requirement <requirement>, which spaces <aspect>", "requirement, feature"}},
       .key_recipes = {{"SELECT role, requirement, coalesce(component, feature) FROM "
                        "applied_group_assignment WHERE key = ?1",
                        kBitsOfNeighbour}}},
      {.name = kDerivations,
       .descriptions = {{"group <group>, which is derived from requirement <requirement>",
                         "placement_group, requirement"}},
       .key_recipes = {{R"(SELECT 'derivation', placement_group, requirement
                           FROM requirement_view_definition_relationship WHERE key = ?1)"}}},
      {.name = kRestrictions,
       .descriptions = {{"the restriction of <aspect> by requirement <requirement>", "area, requirement"}},
       .aliases = {{.column = "components_permitted", .field = "permitted", .boolean = true},
                   {"maximum_positive_component_height", "max_height"},
                   {"maximum_negative_component_height", "max_depth"},
                   {"mounting_clearance", "clearance"}},
       .incomplete = R"(SELECT key FROM component_placement_restriction_assignment WHERE requirement IN
                          (SELECT key FROM predefined_requirement_view_definition WHERE type IS NULL))"},
      {.name = kAssignments,
       .descriptions = {{"the assignment of requirement <requirement> to component <component>",
                         "requirement, component", kIsComponent},
                        {"the assignment of requirement <requirement> to <aspect>", "requirement, feature",
                         "feature IS NOT NULL"},
                        {"the assignment of requirement <requirement> to group <group>",
                         "requirement, placement_group", "placement_group IS NOT NULL"},
                        {"the assignment of requirement <requirement> to requirement <requirement>",
                         "requirement, other_requirement"}},
       .key_recipes =
           {{R"(SELECT 'assignment', requirement, coalesce(component, placement_group, feature, other_requirement)
                           FROM requirement_assignment WHERE key = ?1)"}}},
      {kObstacles, {{"obstacle <obstacle>", "key"}}},
      {kAreaOrigins,
       {{"<aspect>, which is the keep-out of component <component>", "key, component", kIsComponent},
        {"what the layout says of <aspect>", "key"}}},
      {.name = kBans,
       .descriptions = {{"the ban on <word> on board <board>", "rule, board"}},
       .key_recipes = {{"SELECT 'ban', board, rule FROM clash_ban WHERE key = ?1"}}},
      {kWaivers, {{"a waiver of requirement <requirement>", "requirement"}}},
  };
}

}  // namespace

Module placement_module() {
  constexpr std::string_view kItself = "SELECT ?1";
  return {
      .tables = placement_tables(),
      .namings = {&board_naming(), &component_naming(), &feature_naming(), &area_naming(), &group_naming(),
                  &requirement_naming(), &obstacle_naming()},
      .wordings = {{"outline", outline_words}, {"aspect", aspect_words}},
      .checkers = placement_checkers(),
      .dependences =
          {
              {"board", kGroups, kMembers, kItself, "", "placement_group"},
              {"board", kGroups, kDerivations, kItself, "", "placement_group"},
              {"board", kRequirements, kSpacedMembers, kItself, "", "requirement"},
          },
      .define_sql = define_computed_tables,
      .checks = {check_boards},
  };
}

}  // namespace stepstore
