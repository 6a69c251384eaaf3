#include "store/model/placement/requirements.hpp"

#include <algorithm>
#include <set>

#include "store/base/fail.hpp"
#include "store/core/describe.hpp"
#include "store/model/placement/categories.hpp"

namespace stepstore::placement {
namespace {

constexpr std::string_view kGeneralRequirement = "placement";

std::string_view entity_of(RequirementType type) { return kRequirementEntities.at(static_cast<Index>(type)); }

Text type_of(Database& db, Key requirement) {
  return db.text("SELECT type FROM predefined_requirement_view_definition WHERE key = ?1", {requirement});
}

void require_same_board(Database& db, RowRef thing, RowRef other) {
  if (board_of(db, thing) == board_of(db, other)) return;
  fail(ErrorCode::rule, "{} is not on the board of {}", describe_row(db, other), describe_row(db, thing));
}

bool is_part_feature(Database& db, RowRef thing) { return thing.table == kAspects && !board_of(db, thing); }

Cell key_if(RowRef thing, std::string_view table) { return thing.table == table ? Cell(thing.key) : Cell(); }

using Links = std::vector<std::pair<Key, Fields>>;

// Leaves, of the rows of `table` that are `present`, only those `wanted`, and adds the rest of these.
void replace_links(Writer& writer, std::string_view table, const std::vector<Key>& present,
                   const Links& wanted) {
  std::set<Key> surplus(present.begin(), present.end());
  for (const auto& [key, fields] : wanted) {
    writer.ensure(table, key, fields);
    surplus.erase(key);
  }
  for (const Key key : surplus) writer.erase({table, key});
}

// Rows that tie `members` to `owner`, each with `fields` too.
Links member_links(Database& db, RowRef owner, std::string_view role, const Fields& fields,
                   const std::vector<RowRef>& members) {
  Links links;
  for (const RowRef& member : members) {
    require_same_board(db, owner, member);
    Fields& row = links.emplace_back(make_key_near(owner.key, {role, owner.key, member.key}), fields).second;
    row.push_back({"component", key_if(member, kComponents)});
    row.push_back({"feature", key_if(member, kAspects)});
  }
  return links;
}

// `sql` selects a component and a feature, one of them null.
std::vector<RowRef> read_members(Database& db, std::string_view sql, Arguments arguments) {
  std::vector<RowRef> members;
  for (Rows rows = db.query(sql, arguments); rows.next();) {
    members.push_back(rows.is_null(0) ? RowRef{kAspects, rows.integer(1)}
                                      : RowRef{kComponents, rows.integer(0)});
  }
  return members;
}

bool erase_if_present(Writer& writer, RowRef row) {
  if (!writer.db().exists(fmt::format("SELECT 1 FROM {} WHERE key = ?1", row.table), {row.key})) return false;
  writer.erase(row);
  return true;
}

void make_item_restricted(Writer& writer, Key area, Key requirement) {
  Database& db = writer.db();
  require_same_board(db, {kAspects, area}, {kRequirements, requirement});
  if (type_of(db, requirement) == entity_of(RequirementType::item_restricted)) return;
  const Key board = *board_of(db, {kAspects, area});
  // The general requirement cannot rest on itself, so if it is this one, it gets a successor.
  std::string id(kGeneralRequirement);
  while (find_requirement(db, board, id) == requirement) id += "-basis";
  std::optional<Key> basis = find_requirement(db, board, id);
  if (!basis)
    basis = add_requirement(writer, board, {id, "Components are placed as the design of the board requires"});
  set_basis(writer, requirement, {kRequirements, *basis});
}

void set_side(Writer& writer, Key requirement, const std::string& role, const SpacingSide& side,
              bool as_whole) {
  Database& db = writer.db();
  std::vector<RowRef> members = side.members;
  if (side.group) require_same_board(db, {kRequirements, requirement}, {kGroups, *side.group});
  if (side.group && !as_whole) {
    members = members_of(db, *side.group);
  }
  const std::string group_column = role + "_group";
  const std::string category_column = role + "_category";
  const std::string name_column = role + "_name";
  const std::string description_column = role + "_description";
  writer.update(
      kRequirements, requirement,
      {{name_column, side.name},
       {description_column, side.description},
       {group_column, as_whole ? side.group : std::nullopt},
       {category_column, side.category.empty() ? Cell() : Cell(category_named(side.category).name)}});
  replace_links(writer, kSpacedMembers,
                db.keys("SELECT key FROM applied_group_assignment WHERE requirement = ?1 AND role = ?2",
                        {requirement, role}),
                member_links(db, {kRequirements, requirement}, role,
                             {{"requirement", requirement}, {"role", role}}, members));
}

Key confinement_key(Key group, Key area) { return make_key({"confinement", group, area}); }
Key assignment_key(Key requirement, RowRef item) { return make_key({"assignment", requirement, item.key}); }

}  // namespace

Key add_requirement(Writer& writer, Key board, const NewRequirement& requirement) {
  return writer.insert(kRequirements,
                       make_key({"requirement", board, requirement.id, requirement.definition}),
                       {{"board", board},
                        {"id", requirement.id},
                        {"description", requirement.description},
                        {"definition", requirement.definition}});
}

std::optional<Key> find_requirement(Database& db, Key board, std::string_view id) {
  return db.integer(R"(SELECT key FROM predefined_requirement_view_definition
                       WHERE board = ?1 AND id = ?2 COLLATE NOCASE ORDER BY id != ?2, key)",
                    {board, id});
}

Key requirement_called(Writer& writer, Key board, std::string_view id) {
  require_id(id, "requirement");
  const std::optional<Key> known = find_requirement(writer.db(), board, id);
  return known ? *known : add_requirement(writer, board, {std::string(id)});
}

Key implied_requirement(Writer& writer, Key board, std::string_view stem) {
  // One that a deleted area or group has left behind is taken up again.
  constexpr std::string_view kIsSpare = R"(
      SELECT 1 FROM predefined_requirement_view_definition WHERE key = ?1 AND of_spacing_type IS NULL
        AND NOT EXISTS (SELECT 1 FROM component_placement_restriction_assignment WHERE requirement = ?1)
        AND NOT EXISTS (SELECT 1 FROM requirement_view_definition_relationship WHERE requirement = ?1)
        AND NOT EXISTS (SELECT 1 FROM requirement_assignment WHERE requirement = ?1)
        AND NOT EXISTS (SELECT 1 FROM clash_ban WHERE requirement = ?1)
        AND NOT EXISTS (SELECT 1 FROM predefined_requirement_view_definition WHERE basis_requirement = ?1))";
  for (int number = 1;; ++number) {
    const std::string id = number == 1 ? std::string(stem) : fmt::format("{}-{}", stem, number);
    const std::optional<Key> known = find_requirement(writer.db(), board, id);
    if (!known) return add_requirement(writer, board, {id});
    if (writer.db().exists(kIsSpare, {*known})) return *known;
  }
}

void set_basis(Writer& writer, Key requirement, RowRef basis) {
  Database& db = writer.db();
  const RowRef self{kRequirements, requirement};
  if (basis == self) fail(ErrorCode::rule, "{} cannot be based on itself", describe_row(db, self));
  if (stored_spacing(db, requirement)) {
    fail(ErrorCode::rule, "{} is a spacing, so it can have no basis and no restriction",
         describe_row(db, self));
  }
  if (basis.table == kRequirements) {
    require_same_board(db, self, basis);
  } else if (!is_part_feature(db, basis)) {
    fail(ErrorCode::rule, "a basis is a requirement or a feature of a part, and {} is neither",
         describe_row(db, basis));
  }
  writer.update(kRequirements, requirement,
                {{"type", entity_of(RequirementType::item_restricted)},
                 {"basis_requirement", key_if(basis, kRequirements)},
                 {"basis_feature", key_if(basis, kAspects)}});
}

Key add_restriction(Writer& writer, Key area, Key requirement, const Limits& limits) {
  make_item_restricted(writer, area, requirement);
  return writer.insert(kRestrictions, make_key({"restriction", area, requirement}),
                       {{"area", area},
                        {"requirement", requirement},
                        {"components_permitted", limits.permitted},
                        {"maximum_positive_component_height", limits.max_height},
                        {"maximum_negative_component_height", limits.max_depth},
                        {"mounting_clearance", limits.clearance}});
}

void set_requirement(Writer& writer, Key restriction, Key requirement) {
  const auto area = writer.db().integer(
      "SELECT area FROM component_placement_restriction_assignment WHERE key = ?1", {restriction});
  make_item_restricted(writer, area.value(), requirement);
  writer.update(kRestrictions, restriction, {{"requirement", requirement}});
}

Key add_group(Writer& writer, Key board, std::string_view id, std::optional<Key> definition) {
  return writer.insert(kGroups, make_key({"group", board, id}),
                       {{"board", board}, {"id", id}, {"definition", definition}});
}

std::vector<RowRef> members_of(Database& db, Key group) {
  return read_members(db, "SELECT component, feature FROM group_member WHERE placement_group = ?1", {group});
}

void set_members(Writer& writer, Key group, const std::vector<RowRef>& members) {
  replace_links(
      writer, kMembers, writer.db().keys("SELECT key FROM group_member WHERE placement_group = ?1", {group}),
      member_links(writer.db(), {kGroups, group}, "group member", {{"placement_group", group}}, members));
}

void set_requirements(Writer& writer, Key group, const std::vector<Key>& requirements) {
  Links links;
  for (const Key requirement : requirements) {
    require_same_board(writer.db(), {kGroups, group}, {kRequirements, requirement});
    links.emplace_back(make_key({"derivation", group, requirement}),
                       Fields{{"placement_group", group}, {"requirement", requirement}});
  }
  replace_links(
      writer, kDerivations,
      writer.db().keys("SELECT key FROM requirement_view_definition_relationship WHERE placement_group = ?1",
                       {group}),
      links);
}

bool confine(Writer& writer, Key group, Key area) {
  require_same_board(writer.db(), {kGroups, group}, {kAspects, area});
  return writer.ensure(kConfinements, confinement_key(group, area),
                       {{"placement_group", group}, {"area", area}});
}

bool release(Writer& writer, Key group, Key area) {
  return erase_if_present(writer, {kConfinements, confinement_key(group, area)});
}

bool assign(Writer& writer, Key requirement, RowRef item) {
  const RowRef self{kRequirements, requirement};
  if (item == self) fail(ErrorCode::rule, "{} cannot be assigned to itself", describe_row(writer.db(), self));
  if (!is_part_feature(writer.db(), item)) require_same_board(writer.db(), self, item);
  return writer.ensure(kAssignments, assignment_key(requirement, item),
                       {{"requirement", requirement},
                        {"component", key_if(item, kComponents)},
                        {"placement_group", key_if(item, kGroups)},
                        {"feature", key_if(item, kAspects)},
                        {"other_requirement", key_if(item, kRequirements)}});
}

bool unassign(Writer& writer, Key requirement, RowRef item) {
  return erase_if_present(writer, {kAssignments, assignment_key(requirement, item)});
}

void set_spacing(Writer& writer, Key requirement, const NewSpacing& spacing) {
  if (type_of(writer.db(), requirement) == entity_of(RequirementType::item_restricted)) {
    fail(ErrorCode::rule, "{} has a basis, so it cannot be a spacing too",
         describe_row(writer.db(), {kRequirements, requirement}));
  }
  const bool as_wholes = spacing.reference.group && spacing.dependent.group;
  writer.update(kRequirements, requirement,
                {{"type", entity_of(as_wholes ? RequirementType::group_spacing : RequirementType::spacing)},
                 {"of_spacing_type", word_for(spacing.measure)},
                 {"lower_limit", spacing.min},
                 {"upper_limit", spacing.max}});
  set_side(writer, requirement, "reference", spacing.reference, as_wholes);
  set_side(writer, requirement, "dependent", spacing.dependent, as_wholes);
}

std::optional<NewSpacing> stored_spacing(Database& db, Key requirement) {
  Rows row = db.query(R"(SELECT reference_group, reference_category, dependent_group, dependent_category,
                                of_spacing_type, lower_limit, upper_limit,
                                reference_name, reference_description, dependent_name, dependent_description
                         FROM predefined_requirement_view_definition
                         WHERE key = ?1 AND of_spacing_type IS NOT NULL)",
                      {requirement});
  if (!row.next()) return std::nullopt;
  const auto side = [&](int column, std::string_view role) {
    return SpacingSide{
        row.optional_integer(column), row.text(column + 1),
        read_members(
            db,
            "SELECT component, feature FROM applied_group_assignment WHERE requirement = ?1 AND role = ?2",
            {requirement, role}),
        row.optional_text(column + 7), row.optional_text(column + 8)};
  };
  return NewSpacing{side(0, "reference"), side(2, "dependent"), value_for<Measure>(kMeasures, row.text(4)),
                    row.optional_real(5), row.optional_real(6)};
}

}  // namespace stepstore::placement
