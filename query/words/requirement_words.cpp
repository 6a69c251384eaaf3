#include "query/words/board_fields.hpp"
#include "query/words/board_hops.hpp"
#include "query/words/board_updates.hpp"
#include "query/words/words.hpp"
#include "store/model/placement/namings.hpp"
#include "store/model/placement/violation.hpp"

namespace stepstore {
namespace {

using namespace hops;
using namespace placement;

constexpr Hop kRestrictionToRequirement{kRestrictions, "key", "requirement"};
constexpr Hop kGroupToRequirement{kDerivations, "placement_group", "requirement"};
constexpr Hop kRequirementToBasis{kRequirements, "key", "basis_requirement",
                                  "$.basis_requirement IS NOT NULL"};
constexpr Hop kViolationToRequirement{"violation", "key", "requirement", "$.requirement IS NOT NULL"};
constexpr Hop kViolationToGroup{"violation", "key", "placement_group", "$.placement_group IS NOT NULL"};

Kind restriction_kind() {
  Kind kind{
      .name = "restriction",
      .plural = "restrictions",
      .help = "what an area permits or bars, and by which requirement",
      .table = kRestrictions,
      .columns = {"area", "permitted", "max_height", "max_depth", "clearance", "requirement"},
      .order = {"area", "id"},
      .attributes = limit_attributes(),
      .steps = {{"area", "area", kRestrictionToArea, Count::one, "where it holds"},
                {"requirement", "requirement", kRestrictionToRequirement, Count::one, "that it states"},
                {"board", "board", kRestrictionToArea / kAreaToBoard, Count::one, "that its area is on"}},
      .settable = restriction_fields(),
      .update = update_restriction,
      .erasure = own_row,
  };
  kind.attributes.push_back({.name = "id",
                             .sql = "$.id",
                             .help = "that of its requirement",
                             .via = kRestrictionToRequirement / Hop{kRequirements, "key", "key"}});
  return kind;
}

Kind group_kind() {
  return {
      .name = "group",
      .plural = "groups",
      .help = "components or features that are placed together",
      .table = kGroups,
      .naming = &group_naming(),
      .columns = {"id", "board", "members", "areas"},
      .order = {"id", "board"},
      .attributes = {text_column("$.id", "what it is used for")},
      .steps = {{"board", "board", kGroupToBoard, Count::one, "that it is on"},
                {"members", "component", reversed(kComponentToGroup), Count::many, "its components"},
                {"features", "feature", reversed(kFeatureToGroup), Count::many,
                 "its members that are features"},
                {"areas", "area", kGroupToArea, Count::many, "that it is confined to"},
                {"requirements", "requirement", kGroupToRequirement, Count::many, "that it is derived from"},
                {"violations", "violation", reversed(kViolationToGroup), Count::many, "of its confinement"}},
      .settable = {"members", "requirement", "basis"},
      .update = update_group,
      .erasure = own_row,
  };
}

std::string spacing_side_sql(std::string_view role) {
  return fmt::format(
      R"(coalesce($.{0}_category, (SELECT id FROM group_product_definition WHERE key = $.{0}_group),
      (SELECT group_concat(name, ', ') FROM (
         SELECT c.id || coalesce('/' || f.id, '') AS name FROM applied_group_assignment AS m
         LEFT JOIN shape_aspect AS f ON f.key = m.feature
         JOIN assembly_component AS c ON c.key = coalesce(m.component, f.component)
         WHERE m.requirement = $.key AND m.role = '{0}' ORDER BY name))))",
      role);
}

std::vector<Attribute> requirement_attributes() {
  static const std::string reference = spacing_side_sql("reference");
  static const std::string dependent = spacing_side_sql("dependent");
  return {
      text_column("$.id", "what it is called"),
      text_column("$.description", "what it demands, in words"),
      choice_attribute("type", R"(CASE $.type WHEN 'item_restricted_requirement' THEN 'item restricted'
                                              WHEN 'assembly_spacing_requirement' THEN 'spacing'
                                              WHEN 'assembly_group_spacing_requirement' THEN 'group spacing'
                                              ELSE 'plain' END)",
                       "what it is", kRequirementTypes),
      {.name = "basis",
       .sql =
           R"(coalesce((SELECT id FROM predefined_requirement_view_definition WHERE key = $.basis_requirement),
                              (SELECT id FROM shape_aspect WHERE key = $.basis_feature)))",
       .help = "the id of the requirement or the feature that it rests on"},
      choice_attribute("measure", "$.of_spacing_type", "what a spacing is measured by", kMeasures),
      length_attribute("min", "$.lower_limit", "the least distance"),
      length_attribute("max", "$.upper_limit", "the greatest distance"),
      {.name = "reference",
       .sql = reference,
       .help = "one side of a spacing: a category, a group, or its members"},
      {.name = "dependent", .sql = dependent, .help = "the other side"},
      text_column("$.reference_name", "what a file calls the list of members on that side"),
      text_column("$.reference_description", "what it says of them"),
      text_column("$.dependent_name", "the same, for the other side"),
      text_column("$.dependent_description", "the same, for the other side")};
}

Kind requirement_kind() {
  Kind kind{
      .name = "requirement",
      .plural = "requirements",
      .help = "a demand on where components sit",
      .table = kRequirements,
      .naming = &requirement_naming(),
      .columns = {"id", "board", "type", "basis", "measure", "min", "max"},
      .order = {"id", "board"},
      .attributes = requirement_attributes(),
      .steps =
          {{"board", "board", kRequirementToBoard, Count::one, "that it is about"},
           {"basis", "requirement", kRequirementToBasis, Count::one, "the requirement that it rests on"},
           {"basis_feature", "feature",
            Hop{kRequirements, "key", "basis_feature", "$.basis_feature IS NOT NULL"}, Count::one,
            "the feature of a part that it rests on"},
           {"dependents", "requirement", reversed(kRequirementToBasis), Count::many, "those that rest on it"},
           {"restrictions", "restriction", reversed(kRestrictionToRequirement), Count::many, "that state it"},
           {"groups", "group", reversed(kGroupToRequirement), Count::many, "that are derived from it"},
           {"assigned_components", "component",
            Hop{kAssignments, "requirement", "component", "$.component IS NOT NULL"}, Count::many,
            "that it is assigned to"},
           {"assigned_groups", "group",
            Hop{kAssignments, "requirement", "placement_group", "$.placement_group IS NOT NULL"}, Count::many,
            "that it is assigned to"},
           {"assigned_features", "feature",
            Hop{kAssignments, "requirement", "feature", "$.feature IS NOT NULL"}, Count::many,
            "that it is assigned to"},
           {"assigned_requirements", "requirement",
            Hop{kAssignments, "requirement", "other_requirement", "$.other_requirement IS NOT NULL"},
            Count::many, "that it is assigned to"},
           {"violations", "violation", reversed(kViolationToRequirement), Count::many, "where it is broken"}},
      .settable = spacing_fields(),
      .update = update_requirement,
      .erasure = own_row,
  };
  kind.settable.emplace_back("basis");
  return kind;
}

Kind violation_kind() {
  return {
      .name = "violation",
      .plural = "violations",
      .help = "a requirement that is broken or cannot be checked, worked out whenever it is asked for",
      .table = "violation",
      .label = "message",
      .columns = {"board", "rule", "status", "component", "requirement", "message"},
      .order = {"board", "number"},
      .attributes = {choice_attribute("rule", "$.rule", "what is broken", kRules),
                     choice_attribute("status", "$.status", "the verdict", kStatuses),
                     length_attribute("measured", "$.measured",
                                      "the height, depth, offset or distance that was found"),
                     length_attribute("allowed", "$.allowed", "the limit that it is past"),
                     {"message", Type::text, "$.message", "what is wrong, in a sentence"},
                     {"reason", Type::text, "$.reason", "why it was waived"},
                     {"number", Type::integer, "$.position + 1",
                      "its place in the board's list as that is now"}},
      .steps = {{"board", "board", kViolationToBoard, Count::one, "that it is on"},
                {"component", "component", kViolationToComponent, Count::one, "that is at fault"},
                {"other", "component", Hop{"violation", "key", "other", "$.other IS NOT NULL"}, Count::one,
                 "the second of a pair"},
                {"feature", "feature", Hop{"violation", "key", "feature", "$.feature IS NOT NULL"},
                 Count::one, "of the component, if that is what is at fault"},
                {"other_feature", "feature",
                 Hop{"violation", "key", "other_feature", "$.other_feature IS NOT NULL"}, Count::one,
                 "the same, of the other"},
                {"obstacle", "obstacle", Hop{"violation", "key", "obstacle", "$.obstacle IS NOT NULL"},
                 Count::one, "the hole, body or piece of a courtyard that is in the way"},
                {"area", "area", kViolationToArea, Count::one, "for keep-in, the nearest permitted one"},
                {"restriction", "restriction",
                 Hop{"violation", "key", "restriction", "$.restriction IS NOT NULL"}, Count::one,
                 "that is broken"},
                {"group", "group", kViolationToGroup, Count::one, "whose member has strayed"},
                {"requirement", "requirement", kViolationToRequirement, Count::one, "that is broken"}},
  };
}

}  // namespace

std::vector<Attribute> limit_attributes() {
  return {{"permitted", Type::boolean, "$.components_permitted", "whether components may be there"},
          length_attribute("max_height", "$.maximum_positive_component_height", "how tall they may be"),
          length_attribute("max_depth", "$.maximum_negative_component_height",
                           "how far they may reach through the board"),
          length_attribute("clearance", "$.mounting_clearance", "the least gap under their bodies")};
}

void add_requirement_words(Vocabulary& words) {
  for (const auto make : {restriction_kind, group_kind, requirement_kind, violation_kind})
    words.kinds.push_back(make());
  words.prepositions.insert(
      words.prepositions.end(),
      {
          {"restriction", "on", "board", kRestrictionToArea / kAreaToBoard, "of its areas"},
          {"restriction", "of", "area", kRestrictionToArea, "that hold there"},
          {"restriction", "on", "area", kRestrictionToArea, "the same"},
          {"group", "on", "board", kGroupToBoard, "its placement groups"},
          {"requirement", "on", "board", kRequirementToBoard, "of every type"},
          {"violation", "on", "board", kViolationToBoard, "whatever their status"},
          {"violation", "of", "requirement", kViolationToRequirement, "where it is broken"},
          {"violation", "in", "area", kViolationToArea, "that are traced to it"},
          {"violation", "of", "area", kViolationToArea, "the same"},
          {"violation", "of", "group", kViolationToGroup, "of its confinement"},
      });
}

}  // namespace stepstore
