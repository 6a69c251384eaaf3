#include "query/words/board_updates.hpp"

#include <algorithm>

#include "query/words/board_fields.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/model/placement/categories.hpp"
#include "store/model/placement/waivers.hpp"
#include "store/model/products/erasure.hpp"

namespace stepstore {
namespace {

using namespace placement;

struct NumberField {
  std::string_view field;
  std::string_view column;
  bool may_be_null = true;
  std::string_view unit = "mm";
};

Fields numbers_from(const Assignments& fields, std::initializer_list<NumberField> numbers) {
  Fields columns;
  for (const auto& [field, column, may_be_null, unit] : numbers) {
    if (!fields.has(field)) continue;
    const std::optional<double> value = fields.number(field, unit);
    columns.push_back({column, may_be_null ? Cell(value) : Cell(fields.required(value, field))});
  }
  return columns;
}

// Adds the outline and the category, if they are given, and writes the row. True if that changed it.
bool update_shaped(Writer& writer, RowRef row, const Assignments& fields, Fields columns) {
  if (fields.has("id")) refuse_twin(writer.db(), row);
  if (fields.has("outline")) columns.push_back({"outline", store_outline(writer, outline_from(fields))});
  if (fields.has("category")) columns.push_back({"category", category_from(fields)});
  return writer.update(row.table, row.key, columns);
}

Key column_of(Database& db, RowRef row, std::string_view column) {
  return db.integer(fmt::format("SELECT {} FROM {} WHERE key = ?1", column, row.table), {row.key})
      .value_or(0);
}

}  // namespace

void update_board(Writer& writer, Key board, const Assignments& fields) {
  Fields label;
  for (const std::string_view field : {"id", "name", "description"}) {
    if (fields.has(field)) label.push_back({field, fields.text(field)});
  }
  if (fields.has("id")) require_id(fields.required(fields.text("id"), "id"), "board");
  writer.update("product", product_of_view(writer.db(), board), label);
  Fields columns = numbers_from(fields, {{"thickness", "thickness"}});
  if (fields.has("outline")) columns.push_back({"outline", store_outline(writer, outline_from(fields))});
  writer.update(kBoards, board, columns);
}

void update_component(Writer& writer, Key component, const Assignments& fields) {
  Fields columns = numbers_from(fields, {{"x", "x"},
                                         {"y", "y"},
                                         {"rotation", "rotation", false, "deg"},
                                         {"height", "height"},
                                         {"offset", "mounting_offset", false},
                                         {"depth", "depth"}});
  if (const auto side = side_from(fields, false)) columns.push_back({"side", word_for(*side)});
  if (fields.has("part")) {
    const std::optional<Key> part = fields.thing("part", "part");
    columns.push_back({"derived_from", part ? Cell(part_view(writer, *part)) : Cell()});
  }
  if (update_shaped(writer, {kComponents, component}, fields, columns))
    end_waivers(writer, {kComponents, component});
}

void update_feature(Writer& writer, Key feature, const Assignments& fields) {
  if (!board_of(writer.db(), {kAspects, feature}) && (fields.has("outline") || fields.has("category"))) {
    fail(ErrorCode::invalid, "{} is of a part, so it has no outline and no category",
         describe_row(writer.db(), {kAspects, feature}));
  }
  if (!update_shaped(writer, {kAspects, feature}, fields, {})) return;
  end_waivers(writer, {kComponents, column_of(writer.db(), {kAspects, feature}, "component")});
}

void update_area(Writer& writer, Key area, const Assignments& fields) {
  Database& db = writer.db();
  Fields columns = numbers_from(fields, {{"bottom", "bottom", false}, {"top", "top", false}});
  if (const auto side = side_from(fields, true)) columns.push_back({"mounting_surface", word_for(*side)});
  const bool is_whole = is_whole_side(fields);
  if ((is_whole || (fields.has("outline") && outline_from(fields).empty())) &&
      column_of(db, {kAspects, area}, "top IS NOT NULL") != 0) {
    fail_at(fields.term(is_whole ? "whole_side" : "outline")->span, ErrorCode::rule, "a volume has a shape");
  }
  if (fields.has("whole_side") || fields.has("outline"))
    columns.push_back({"whole_side", is_whole ? Cell(1) : Cell()});
  if (is_whole) columns.push_back({"outline", std::nullopt});
  if (update_shaped(writer, {kAspects, area}, fields, columns)) end_waivers(writer, {kAspects, area});
  if (!has_restriction_fields(fields)) return;

  const std::vector<Key> restrictions =
      db.keys("SELECT key FROM component_placement_restriction_assignment WHERE area = ?1", {area});
  if (restrictions.size() > 1) {
    throw Error(
        ErrorCode::invalid,
        fmt::format("{} has {} restrictions", describe_row(db, {kAspects, area}), restrictions.size()),
        R"(update one of them: update restrictions where requirement.id = "..." with ...)");
  }
  if (restrictions.empty()) {
    add_restriction_from(writer, area, fields);
  } else {
    update_restriction(writer, restrictions.front(), fields);
  }
}

void update_obstacle(Writer& writer, Key obstacle, const Assignments& fields) {
  Fields columns = numbers_from(fields, {{"height", "height"}});
  if (const auto side = side_from(fields, true)) columns.push_back({"side", word_for(*side)});
  update_shaped(writer, {kObstacles, obstacle}, fields, columns);
}

void update_restriction(Writer& writer, Key restriction, const Assignments& fields) {
  Database& db = writer.db();
  const Key before = column_of(db, {kRestrictions, restriction}, "requirement");
  const std::vector<Key> after =
      requirements_from(writer, fields, board_of(db, {kRequirements, before}).value(), "", {before});
  if (after.size() != 1)
    fail_at(fields.term("requirement")->span, ErrorCode::invalid, "a restriction has one requirement");
  set_requirement(writer, restriction, after.front());

  Fields columns = numbers_from(fields, {{"max_height", "maximum_positive_component_height"},
                                         {"max_depth", "maximum_negative_component_height"},
                                         {"clearance", "mounting_clearance"}});
  if (fields.has("permitted"))
    columns.push_back({"components_permitted", fields.required(fields.boolean("permitted"), "permitted")});
  if (writer.update(kRestrictions, restriction, columns) || after.front() != before)
    end_waivers(writer, {kRequirements, before});
}

void update_group(Writer& writer, Key group, const Assignments& fields) {
  Database& db = writer.db();
  const Key board = board_of(db, {kGroups, group}).value();
  if (fields.has("id")) refuse_twin(db, {kGroups, group});
  if (fields.has("members")) set_members(writer, group, members_from(writer, fields, "members", board));
  if (!fields.has("requirement") && !fields.has("basis")) return;
  std::vector<Key> present = db.keys(
      "SELECT requirement FROM requirement_view_definition_relationship WHERE placement_group = ?1", {group});
  set_requirements(writer, group, requirements_from(writer, fields, board, "group", std::move(present)));
}

void update_requirement(Writer& writer, Key requirement, const Assignments& fields) {
  const RowRef row{kRequirements, requirement};
  const auto cells = [&] {
    return writer.tables().read(writer.tables().get(kRequirements), requirement)->cells;
  };
  const Cells before = cells();
  if (fields.has("id")) refuse_twin(writer.db(), row);
  apply_basis(writer, fields, requirement);
  if (std::ranges::any_of(spacing_fields(), [&](std::string_view field) { return fields.has(field); })) {
    apply_spacing(writer, fields, requirement);
  }
  if (cells() != before) end_waivers(writer, row);
}

void classify_component(Writer& writer, Key component, std::string_view category) {
  require_id(category, "category");
  writer.update(kComponents, component, {{"category", usual_spelling(category)}});
}

void unclassify_component(Writer& writer, Key component, std::string_view category) {
  const Text present =
      writer.db().text("SELECT category FROM assembly_component WHERE key = ?1", {component});
  if (present && fold(*present) == fold(usual_spelling(category)))
    writer.update(kComponents, component, {{"category", std::nullopt}});
}

std::vector<RowRef> board_erasure(Database& db, const Kind& /*kind*/, Key board) {
  std::vector<RowRef> rows = host_erasure(db, product_of_view(db, board));
  rows.insert(rows.begin(), {kBoards, board});
  return rows;
}

}  // namespace stepstore
