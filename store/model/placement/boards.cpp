#include "store/model/placement/boards.hpp"

#include "store/base/fail.hpp"
#include "store/core/describe.hpp"
#include "store/model/placement/validate.hpp"

namespace stepstore::placement {
namespace {

Key outline_key(const Outline& outline) {
  Cells identity{"outline"};
  for (const Loop& loop : outline) {
    identity.emplace_back(loop.size());
    // Adding 0 turns -0, which SQLite does not keep, into 0.
    for (const Corner& corner : loop)
      identity.insert(identity.end(), {corner.at.x + 0.0, corner.at.y + 0.0, corner.sweep + 0.0});
  }
  return make_key(identity);
}

Key ensure_outline(Writer& writer, Key key, const Outline& outline) {
  if (!writer.ensure("shape_representation", key, {{"loops", outline.size()}})) return key;
  for (Index loop = 0; loop < outline.size(); ++loop) {
    for (Index position = 0; position < outline[loop].size(); ++position) {
      const Corner& corner = outline[loop][position];
      writer.insert("composite_curve_segment", make_key_near(key, {"segment", key, loop, position}),
                    {{"shape", key},
                     {"loop", loop},
                     {"position", position},
                     {"x", corner.at.x + 0.0},
                     {"y", corner.at.y + 0.0},
                     {"sweep", corner.sweep + 0.0}});
    }
  }
  return key;
}

Text unless_empty(const std::string& text) { return text.empty() ? Text() : text; }
Cell flag(bool is_set) { return is_set ? Cell(1) : Cell(); }

}  // namespace

std::optional<Key> store_outline(Writer& writer, const Outline& outline) {
  if (outline.empty()) return std::nullopt;
  const Key key = outline_key(outline);
  // Most components share their outline with others, and each stored loop has been validated.
  if (outline.size() == 1 && writer.db().exists("SELECT 1 FROM shape_representation WHERE key = ?1", {key}))
    return key;
  validate(outline);
  return ensure_outline(writer, key, outline);
}

std::optional<Key> store_board_outline(Writer& writer, const Outline& outline) {
  if (outline.empty()) return std::nullopt;
  for (const Loop& loop : outline) validate({loop});
  return ensure_outline(writer, outline_key(outline), outline);
}

Key add_board(Writer& writer, Key view, std::optional<double> thickness, const Outline& outline) {
  if (!writer.ensure(kBoards, view,
                     {{"thickness", thickness}, {"outline", store_board_outline(writer, outline)}})) {
    fail(ErrorCode::rule, "{} exists already", describe_row(writer.db(), {kBoards, view}));
  }
  return view;
}

Key add_component(Writer& writer, Key board, const Component& component, const ComponentLinks& links) {
  const std::optional<Point>& at = component.position;
  // Files repeat designators by the thousand, so the position keeps their keys apart.
  const bool is_repeat = writer.db().exists(
      "SELECT 1 FROM assembly_component WHERE board = ?1 AND id = ?2 COLLATE NOCASE AND id = ?2",
      {board, component.id});
  const Point origin = is_repeat ? component.pose().origin : Point{};
  return writer.insert(kComponents,
                       make_key_near(board, {"component", board, component.id, origin.x, origin.y}),
                       {{"board", board},
                        {"id", component.id},
                        {"derived_from", links.part_view},
                        {"usage", links.usage},
                        {"package", unless_empty(component.package)},
                        {"category", unless_empty(component.category)},
                        {"outline", store_outline(writer, component.outline)},
                        {"x", at ? Cell(at->x) : Cell()},
                        {"y", at ? Cell(at->y) : Cell()},
                        {"rotation", component.rotation},
                        {"side", word_for(component.side)},
                        {"height", component.height},
                        {"mounting_offset", component.offset},
                        {"depth", component.depth},
                        {"gone", flag(component.is_gone)}});
}

Key add_component_feature(Writer& writer, Key component, const Feature& feature) {
  return writer.insert(kAspects, make_key({"feature", component, feature.id}),
                       {{"type", "component_feature"},
                        {"id", feature.id},
                        {"component", component},
                        {"category", unless_empty(feature.category)},
                        {"outline", store_outline(writer, feature.outline)}});
}

Key add_part_feature(Writer& writer, Key part_view, std::string_view id) {
  return writer.insert(kAspects, make_key({"feature", part_view, id}),
                       {{"id", id}, {"part_view", part_view}});
}

Key add_area(Writer& writer, Key board, const Area& area) {
  return writer.insert(kAspects, make_key({"area", board, area.id}),
                       {{"type", area.extent ? "mounting_restriction_volume" : "mounting_restriction_area"},
                        {"id", area.id},
                        {"board", board},
                        {"outline", store_outline(writer, area.outline)},
                        {"mounting_surface", word_for(area.side)},
                        {"bottom", area.extent ? Cell(area.extent->bottom) : Cell()},
                        {"top", area.extent ? Cell(area.extent->top) : Cell()},
                        {"description", unless_empty(area.description)},
                        {"whole_side", flag(area.is_whole_side)}});
}

void set_origin(Writer& writer, Key area, const AreaOrigin& origin, std::optional<Key> owner) {
  const std::optional<Limits>& limits = origin.limits;
  const Fields fields{{"name", origin.name},
                      {"components_permitted", limits ? Cell(limits->permitted) : Cell()},
                      {"maximum_height", limits ? Cell(limits->max_height) : Cell()},
                      {"component", owner}};
  if (!writer.ensure(kAreaOrigins, area, fields)) writer.update(kAreaOrigins, area, fields);
}

Key ensure_obstacle(Writer& writer, Key board, const Obstacle& obstacle, std::optional<Key> component) {
  const Fields fields{{"board", board},
                      {"type", word_for(obstacle.type)},
                      {"id", obstacle.id},
                      {"component", component},
                      {"side", word_for(obstacle.side)},
                      {"outline", store_outline(writer, obstacle.outline)},
                      {"x", obstacle.at.x + 0.0},
                      {"y", obstacle.at.y + 0.0},
                      {"height", obstacle.height},
                      {"of_layout", obstacle.is_of_layout}};
  Cells identity{"obstacle"};
  for (const Field& field : fields) identity.push_back(field.value);
  const Key key = make_key_near(board, identity);
  if (!obstacle.is_of_layout) return writer.insert(kObstacles, key, fields);
  writer.ensure(kObstacles, key, fields);
  return key;
}

std::optional<Key> board_of(Database& db, RowRef thing) {
  const std::string_view board =
      thing.table == kAspects
          ? "coalesce(board, (SELECT board FROM assembly_component WHERE key = component))"
          : "board";
  return db.integer(fmt::format("SELECT {} FROM {} WHERE key = ?1", board, thing.table), {thing.key});
}

}  // namespace stepstore::placement
