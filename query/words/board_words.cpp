#include "query/vocabulary/hops.hpp"
#include "query/words/board_fields.hpp"
#include "query/words/board_hops.hpp"
#include "query/words/board_updates.hpp"
#include "query/words/words.hpp"
#include "store/model/placement/namings.hpp"

namespace stepstore {
namespace {

using namespace hops;
using namespace placement;

constexpr std::array<std::string_view, 2> kAreaTypes{"area", "volume"};

constexpr Hop kBoard{kBoards, "key", "key"};
constexpr Hop kComponentToView{kComponents, "key", "derived_from", "$.derived_from IS NOT NULL"};
constexpr Hop kFeatureToComponent{kAspects, "key", "component", "$.component IS NOT NULL"};
constexpr Hop kFeatureToView{kAspects, "key", "part_view", "$.part_view IS NOT NULL"};
constexpr Hop kObstacleToComponent{kObstacles, "key", "component", "$.component IS NOT NULL"};
constexpr Hop kComponentToArea{"component_within", "component", "area"};

// A pair's violation is one of both components.
constexpr Hop kComponentToViolation{R"((SELECT key, component FROM violation WHERE component IS NOT NULL
                                        UNION ALL SELECT key, other FROM violation WHERE other IS NOT NULL))",
                                    "component", "key"};

Attribute category_attribute() {
  return {.name = "category",
          .sql = "$.category",
          .help = "a design object category, or any other text",
          .ignores_case = true};
}

Attribute outline_attribute() {
  return {.name = "outline",
          .sql = R"((SELECT 'polygon(' || group_concat(corner, ', ') || ')' FROM (
              SELECT shortest(round(x, 6)) || ' ' || shortest(round(y, 6))
                || iif(sweep, ' ' || shortest(sweep) || ' deg', '') AS corner
              FROM composite_curve_segment WHERE shape = $.outline AND loop = 0 ORDER BY position)))",
          .help = "its outer edge in mm, as a statement would give it"};
}

Attribute cutouts_attribute() {
  return {"cutouts", Type::integer, "(SELECT loops - 1 FROM shape_representation WHERE key = $.outline)",
          "how many holes its outline has"};
}

Kind board_kind() {
  const auto of_part = [](std::string_view sql, std::string_view help) {
    return Attribute{.name = sql.substr(2), .sql = sql, .help = help, .via = view_to_product() / kProduct};
  };
  return {
      .name = "board",
      .plural = "boards",
      .help = "a circuit board with its components; it is also a part",
      .table = kBoards,
      .naming = &board_naming(),
      .columns = {"id", "name", "thickness"},
      .order = {"id"},
      .attributes = {of_part("$.id", "its part number"),
                     of_part("$.name", "what people call it"),
                     of_part("$.description", "free text"),
                     length_attribute("thickness", "$.thickness", "of the bare board"),
                     outline_attribute(),
                     cutouts_attribute(),
                     {.name = "forbids",
                      .sql = "$.rule",
                      .help = "overlap, overhang, both or neither",
                      .via = Hop{kBans, "board", "key"} / Hop{kBans, "key", "key"},
                      .count = Count::many,
                      .ignores_case = true,
                      .choices = kClashes}},
      .steps = {{"components", "component", reversed(kComponentToBoard), Count::many, "placed or not"},
                {"obstacles", "obstacle", reversed(kObstacleToBoard), Count::many,
                 "its holes, heat sinks and the like"},
                {"source", "source",
                 kBoard / view_to_product() / Hop{"product", "key", "source", "$.source IS NOT NULL"},
                 Count::one, "the file that it first came from"},
                {"areas", "area", reversed(kAreaToBoard), Count::many, "its areas and volumes"},
                {"groups", "group", reversed(kGroupToBoard), Count::many, "its placement groups"},
                {"requirements", "requirement", reversed(kRequirementToBoard), Count::many, "of every type"},
                {"violations", "violation", reversed(kViolationToBoard), Count::many,
                 "of those requirements"},
                {"part", "part", kBoard / view_to_product(), Count::one, "the part that it is"}},
      .settable = {"id", "name", "description", "thickness", "outline"},
      .update = update_board,
      .erasure = board_erasure,
  };
}

Kind component_kind() {
  return {
      .name = "component",
      .plural = "components",
      .help = "a part as it is mounted on a board",
      .table = kComponents,
      .naming = &component_naming(),
      .columns = {"id", "board", "part", "side", "x", "y", "rotation", "height"},
      .order = {"id", "board", "x", "y"},
      .attributes = {text_column("$.id", "its reference designator"),
                     text_column("$.package", "the name of its shape"),
                     category_attribute(),
                     length_attribute("x", "$.x", "of its origin; null until it is placed"),
                     length_attribute("y", "$.y", "of its origin"),
                     {"placed", Type::boolean, "$.x IS NOT NULL", "whether it has a position"},
                     {"gone", Type::boolean, "$.gone IS NOT NULL AND $.x IS NULL",
                      "whether a new layout lacks it, and it is kept for a requirement"},
                     {"rotation", Type::real, "$.rotation",
                      "counter-clockwise, looking at its side of the board", "deg"},
                     choice_attribute("side", "$.side", "where it is mounted", std::span(kSides).first(2)),
                     length_attribute("height", "$.height", "of its body"),
                     length_attribute("offset", "$.mounting_offset",
                                      "from the board's surface up to its body"),
                     length_attribute("total_height", "round($.mounting_offset + $.height, 9)",
                                      "offset plus height, which limits apply to"),
                     length_attribute("depth", "$.depth", "how far it reaches through the board"),
                     outline_attribute(),
                     cutouts_attribute()},
      .steps = {{"board", "board", kComponentToBoard, Count::one, "that it is on"},
                {"part", "part", kComponentToView / view_to_product(), Count::one, "its design"},
                {"groups", "group", kComponentToGroup, Count::many, "that it is a member of"},
                {"obstacles", "obstacle", reversed(kObstacleToComponent), Count::many,
                 "its holes, and further pieces of its courtyard"},
                {"features", "feature", reversed(kFeatureToComponent), Count::many,
                 "its terminals and the like"},
                {"areas", "area", kComponentToArea, Count::many, "that it is wholly inside"},
                {"violations", "violation", kComponentToViolation, Count::many,
                 "alone, or as either of a pair"}},
      .settable = {"part", "category", "outline", "x", "y", "rotation", "side", "height", "offset", "depth"},
      .update = update_component,
      .classify = classify_component,
      .unclassify = unclassify_component,
      .erasure = own_row,
  };
}

Kind feature_kind() {
  return {
      .name = "feature",
      .plural = "features",
      .help = "a piece of a component, such as a terminal, or of a part",
      .table = kAspects,
      .where = "$.board IS NULL",
      .naming = &feature_naming(),
      .columns = {"id", "component", "part", "category"},
      .order = {"id", "component", "part"},
      .attributes = {text_column("$.id", "what it is called"), category_attribute(), outline_attribute()},
      .steps = {{"component", "component", kFeatureToComponent, Count::one, "if it is of one"},
                {"part", "part", kFeatureToView / view_to_product(), Count::one, "if it is of one"},
                {"groups", "group", kFeatureToGroup, Count::many, "that it is a member of"}},
      .settable = {"category", "outline"},
      .update = update_feature,
      .erasure = own_row,
  };
}

Kind obstacle_kind() {
  return {
      .name = "obstacle",
      .plural = "obstacles",
      .help = "a hole, a body such as a heat sink, or a further piece of a component's courtyard",
      .table = kObstacles,
      .naming = &obstacle_naming(),
      .columns = {"id", "board", "type", "component", "side", "x", "y", "height"},
      .order = {"id", "board", "component", "x", "y"},
      .attributes = {text_column("$.id", "what it is called"),
                     choice_attribute("type", "$.type", "what it is", kObstacleTypes),
                     choice_attribute("side", "$.side",
                                      "where it is; of a component's, top is that one's own side", kSides),
                     length_attribute(
                         "x", "$.x",
                         "of its outline's origin, in the frame of its component or else the board"),
                     length_attribute("y", "$.y", "of that origin"),
                     length_attribute("height", "$.height", "of a body"), outline_attribute(),
                     cutouts_attribute()},
      .steps = {{"board", "board", kObstacleToBoard, Count::one, "that it is on"},
                {"component", "component", kObstacleToComponent, Count::one, "if it is of one"}},
      .settable = {"outline", "side", "height"},
      .update = update_obstacle,
      .erasure = own_row,
  };
}

Kind area_kind() {
  Kind kind{
      .name = "area",
      .plural = "areas",
      .help = "a region of a board, or as a volume the space above one",
      .table = kAspects,
      .where = "$.board IS NOT NULL",
      .naming = &area_naming(),
      .synonym = "volume",
      .columns = {"id", "board", "type", "side", "permitted", "max_height"},
      .order = {"id", "board"},
      .attributes = {text_column("$.id", "what it is called"),
                     text_column("$.description", "free text"),
                     {"whole_side", Type::boolean, "$.whole_side IS NOT NULL AND $.outline IS NULL",
                      "whether it is all of its side, with no outline"},
                     choice_attribute("type", "replace($.type, 'mounting_restriction_', '')", "what it is",
                                      kAreaTypes),
                     choice_attribute("side", "$.mounting_surface", "where it holds", kSides),
                     length_attribute("bottom", "$.bottom", "of a volume, above the board's surface"),
                     length_attribute("top", "$.top", "of a volume, above the board's surface"),
                     outline_attribute(),
                     cutouts_attribute()},
      .steps = {{"board", "board", kAreaToBoard, Count::one, "that it is on"},
                {"owner", "component", Hop{kAreaOrigins, "key", "component", "$.component IS NOT NULL"},
                 Count::one, "whose own keep-out it is, and which it does not bind"},
                {"restrictions", "restriction", reversed(kRestrictionToArea), Count::many,
                 "what it permits or bars"},
                {"components", "component", reversed(kComponentToArea), Count::many,
                 "those wholly inside it"},
                {"groups", "group", reversed(kGroupToArea), Count::many, "that are confined to it"},
                {"violations", "violation", reversed(kViolationToArea), Count::many,
                 "that are traced to it"}},
      .settable = {"outline", "whole_side", "side", "bottom", "top"},
      .update = update_area,
      .erasure = own_row,
  };
  // Most areas have one restriction, so its limits can be read and set as the area's own.
  for (Attribute& limit : limit_attributes()) {
    limit.via = reversed(kRestrictionToArea);
    kind.attributes.push_back(std::move(limit));
  }
  kind.settable.insert(kind.settable.end(), restriction_fields().begin(), restriction_fields().end());
  return kind;
}

}  // namespace

void add_board_words(Vocabulary& words) {
  for (const auto make : {board_kind, component_kind, feature_kind, area_kind, obstacle_kind})
    words.kinds.push_back(make());
  words.kind("part").steps.push_back({"components", "component",
                                      reversed(kComponentToView / view_to_product()), Count::many,
                                      "where it is mounted on boards"});
  words.prepositions.insert(
      words.prepositions.end(),
      {
          {"component", "on", "board", kComponentToBoard, "placed or not"},
          {"component", "of", "part", kComponentToView / view_to_product(), "made to that design"},
          {"component", "in", "group", kComponentToGroup, "members"},
          {"component", "within", "area", kComponentToArea, "wholly inside, on that side"},
          {"feature", "of", "component", kFeatureToComponent, "its terminals and the like"},
          {"feature", "of", "part", kFeatureToView / view_to_product(), "which can be a basis"},
          {"feature", "on", "board", kFeatureToComponent / kComponentToBoard, "of its components"},
          {"feature", "in", "group", kFeatureToGroup, "members"},
          {"area", "on", "board", kAreaToBoard, "its areas and volumes"},
          {"obstacle", "on", "board", kObstacleToBoard, "its own and its components'"},
          {"obstacle", "of", "component", kObstacleToComponent, "its holes and the rest of its courtyard"},
          {"violation", "of", "component", reversed(kComponentToViolation), "alone, or as either of a pair"},
      });
}

}  // namespace stepstore
