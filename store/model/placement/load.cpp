#include "store/model/placement/load.hpp"

#include <algorithm>
#include <unordered_map>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/namings.hpp"
#include "store/model/placement/requirements.hpp"

namespace stepstore::placement {
namespace {

class BoardLoader {
 public:
  BoardLoader(Database& db, Key board) : db_(db) { board_.key = board; }

  std::optional<Board> load() {
    Rows row = query(R"(SELECT p.id, p.name, b.thickness, b.outline FROM assembly_module_design_view AS b
                        CROSS JOIN product_definition AS d USING (key)
                        CROSS JOIN product_definition_formation AS v ON v.key = d.formation
                        CROSS JOIN product AS p ON p.key = v.of_product WHERE b.key = ?1)");
    if (!row.next()) return std::nullopt;
    board_ = {board_.key, row.text(0), row.text(1), row.optional_real(2), outline(row, 3)};
    if (std::string name = board_name(db_, board_.key); name != quote_name(board_.id))
      board_.unique_name = std::move(name);
    load_components();
    load_features();
    load_areas();
    load_groups();
    load_requirements();
    load_restrictions();
    load_group_links();
    load_assignments();
    load_waivers();
    load_obstacles();
    load_bans();
    return std::move(board_);
  }

 private:
  Rows query(std::string_view sql) { return db_.query(sql, {board_.key}); }

  Outline outline(const Rows& row, int column) {
    if (row.is_null(column)) return {};
    const auto [entry, is_new] = outlines_.try_emplace(row.integer(column));
    if (is_new) entry->second = load_outline(db_, entry->first);
    return entry->second;
  }

  template <typename Thing>
  void keep(std::vector<Thing>& things, Thing thing) {
    positions_.emplace(thing.key, things.size());
    things.push_back(std::move(thing));
  }

  template <typename Thing>
  Index position(const std::vector<Thing>& things, Key key) const {
    const auto found = positions_.find(key);
    if (found == positions_.end() || found->second >= things.size() || things[found->second].key != key) {
      fail(ErrorCode::format, "board {} is damaged: it refers to row {}, which is not on it", board_.id, key);
    }
    return found->second;
  }

  [[nodiscard]] Item item(RowRef member) const {
    return member.table == kComponents ? Item{Item::Kind::component, position(board_.components, member.key)}
                                       : Item{Item::Kind::feature, position(board_.features, member.key)};
  }

  void load_components() {
    Rows rows = query(
        R"(SELECT key, id, package, category, outline, x, y, rotation, side, height, mounting_offset, depth,
                  gone
           FROM assembly_component WHERE board = ?1 ORDER BY id, x, y, side, key)");
    while (rows.next()) {
      const bool is_placed = !rows.is_null(5) && !rows.is_null(6);
      keep(board_.components,
           {.key = rows.integer(0),
            .id = rows.text(1),
            .package = rows.text(2),
            .category = rows.text(3),
            .outline = outline(rows, 4),
            .position = is_placed ? std::optional(Point{rows.real(5), rows.real(6)}) : std::nullopt,
            .rotation = rows.real(7),
            .side = value_for<Side>(kSides, rows.text(8)),
            .height = rows.optional_real(9),
            .offset = rows.real(10),
            .depth = rows.optional_real(11),
            .is_gone = !is_placed && !rows.is_null(12)});
    }
  }

  void load_features() {
    Rows rows = query(R"(SELECT f.key, f.id, f.component, f.category, f.outline FROM assembly_component AS c
                         CROSS JOIN shape_aspect AS f ON f.component = c.key WHERE c.board = ?1
                         ORDER BY c.id, f.id, f.key)");
    while (rows.next()) {
      keep(board_.features, {rows.integer(0), rows.text(1), position(board_.components, rows.integer(2)),
                             rows.text(3), outline(rows, 4)});
    }
  }

  [[nodiscard]] std::optional<Index> component_in(const Rows& row, int column) const {
    return row.is_null(column) ? std::nullopt
                               : std::optional(position(board_.components, row.integer(column)));
  }

  void load_areas() {
    Rows rows = query(R"(SELECT key, id, mounting_surface, outline, bottom, top, description, whole_side,
                                o.name, o.components_permitted, o.maximum_height, o.component
                         FROM shape_aspect LEFT JOIN layout_area AS o USING (key)
                         WHERE board = ?1 ORDER BY id, key)");
    while (rows.next()) {
      Area area{.key = rows.integer(0),
                .id = rows.text(1),
                .side = value_for<Side>(kSides, rows.text(2)),
                .outline = outline(rows, 3),
                .description = rows.text(6),
                .is_whole_side = rows.is_null(3) && rows.integer(7) != 0};
      if (!rows.is_null(5)) area.extent = {rows.real(4), rows.real(5)};
      if (!rows.is_null(8)) area.origin = {.name = rows.text(8), .owner = component_in(rows, 11)};
      if (!rows.is_null(9)) area.origin->limits = {rows.integer(9) != 0, rows.optional_real(10)};
      keep(board_.areas, std::move(area));
    }
  }

  void load_obstacles() {
    Rows rows = query(R"(SELECT key, type, id, component, side, outline, x, y, height, of_layout
                         FROM board_obstacle WHERE board = ?1 ORDER BY type, id, x, y, side, outline, height)");
    while (rows.next()) {
      board_.obstacles.push_back({rows.integer(0), value_for<ObstacleType>(kObstacleTypes, rows.text(1)),
                                  rows.text(2), component_in(rows, 3), value_for<Side>(kSides, rows.text(4)),
                                  outline(rows, 5), Point{rows.real(6), rows.real(7)}, rows.optional_real(8),
                                  rows.integer(9) != 0});
    }
    std::ranges::stable_sort(board_.obstacles, {}, &Obstacle::component);
  }

  void load_bans() {
    for (Rows rows = query("SELECT rule, requirement FROM clash_ban WHERE board = ?1 ORDER BY rule");
         rows.next();)
      board_.bans.push_back(
          {value_for<Clash>(kClashes, rows.text(0)), position(board_.requirements, rows.integer(1))});
  }

  void load_groups() {
    for (Rows rows = query("SELECT key, id FROM group_product_definition WHERE board = ?1 ORDER BY id, key");
         rows.next();) {
      Group group{rows.integer(0), rows.text(1)};
      for (const RowRef& member : members_of(db_, group.key)) group.members.push_back(item(member));
      keep(board_.groups, std::move(group));
    }
  }

  [[nodiscard]] Party party(const SpacingSide& side) const {
    Party party{.category = side.category,
                .name = side.name.value_or(""),
                .description = side.description.value_or("")};
    if (side.group) party.group = position(board_.groups, *side.group);
    for (const RowRef& member : side.members) party.members.push_back(item(member));
    return party;
  }

  void load_requirements() {
    Rows rows = query(R"(SELECT key, id, description, type FROM predefined_requirement_view_definition
                         WHERE board = ?1 ORDER BY id, key)");
    while (rows.next()) {
      Requirement requirement{rows.integer(0), rows.text(1), rows.text(2),
                              value_for<RequirementType>(kRequirementEntities, rows.text(3))};
      if (const std::optional<NewSpacing> spacing = stored_spacing(db_, requirement.key)) {
        requirement.spacing = {party(spacing->reference), party(spacing->dependent), spacing->measure,
                               spacing->min, spacing->max};
      }
      keep(board_.requirements, std::move(requirement));
    }
  }

  void load_restrictions() {
    Rows rows = query(R"(
        SELECT r.key, r.area, r.requirement, components_permitted, maximum_positive_component_height,
               maximum_negative_component_height, mounting_clearance
        FROM shape_aspect AS a CROSS JOIN component_placement_restriction_assignment AS r ON r.area = a.key
        CROSS JOIN predefined_requirement_view_definition AS q ON q.key = r.requirement
        WHERE a.board = ?1 ORDER BY a.id, q.id, r.key)");
    while (rows.next()) {
      board_.restrictions.push_back(
          {rows.integer(0),
           position(board_.areas, rows.integer(1)),
           position(board_.requirements, rows.integer(2)),
           {rows.integer(3) != 0, rows.optional_real(4), rows.optional_real(5), rows.optional_real(6)}});
    }
  }

  template <typename Thing>
  std::vector<Index> positions(const std::vector<Thing>& things, std::string_view sql, Key owner) {
    std::vector<Index> found;
    for (const Key key : db_.keys(sql, {owner})) found.push_back(position(things, key));
    std::ranges::sort(found);
    return found;
  }

  void load_group_links() {
    for (Group& group : board_.groups) {
      group.areas = positions(
          board_.areas, "SELECT area FROM shape_aspect_relationship WHERE placement_group = ?1", group.key);
      group.requirements = positions(
          board_.requirements,
          "SELECT requirement FROM requirement_view_definition_relationship WHERE placement_group = ?1",
          group.key);
    }
  }

  void load_assignments() {
    constexpr std::string_view kBound = R"(
        SELECT component FROM requirement_assignment WHERE requirement = ?1 AND component IS NOT NULL
        UNION SELECT coalesce(m.component, (SELECT component FROM shape_aspect WHERE key = m.feature))
        FROM requirement_assignment AS a CROSS JOIN group_member AS m USING (placement_group)
        WHERE a.requirement = ?1)";
    for (Requirement& requirement : board_.requirements)
      requirement.binds = positions(board_.components, kBound, requirement.key);
  }

  void load_waivers() {
    Rows rows = query(R"(SELECT w.key, fingerprint, reason FROM predefined_requirement_view_definition AS r
                         CROSS JOIN violation_waiver AS w ON w.requirement = r.key WHERE r.board = ?1)");
    while (rows.next()) board_.waivers.push_back({rows.integer(0), rows.text(1), rows.text(2)});
  }

  Database& db_;
  Board board_;
  std::unordered_map<Key, Outline> outlines_;
  std::unordered_map<Key, Index> positions_;  // of each thing in its own list
};

}  // namespace

std::vector<Key> all_boards(Database& db) {
  return db.keys(
      R"(SELECT b.key FROM assembly_module_design_view AS b CROSS JOIN product_definition AS d USING (key)
         CROSS JOIN product_definition_formation AS v ON v.key = d.formation
         CROSS JOIN product AS p ON p.key = v.of_product ORDER BY p.id, b.key)");
}

std::optional<Board> load_board(Database& db, Key board) {
  const Snapshot snapshot(db);
  return BoardLoader(db, board).load();
}

Outline load_outline(Database& db, Key outline) {
  Outline loops;
  Rows rows = db.query(
      "SELECT position, x, y, sweep FROM composite_curve_segment WHERE shape = ?1 ORDER BY loop, position",
      {outline});
  while (rows.next()) {
    if (rows.integer(0) == 0 || loops.empty()) loops.emplace_back();
    loops.back().push_back({{rows.real(1), rows.real(2)}, rows.real(3)});
  }
  return loops;
}

}  // namespace stepstore::placement
