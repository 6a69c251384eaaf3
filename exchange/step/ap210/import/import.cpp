#include "exchange/step/ap210/import/import.hpp"

#include <algorithm>

#include "exchange/step/ap210/import/account.hpp"
#include "exchange/step/ap210/import/reading.hpp"
#include "exchange/step/ap210/terms.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/bans.hpp"
#include "store/model/placement/boards.hpp"
#include "store/model/placement/load.hpp"
#include "store/model/placement/namings.hpp"
#include "store/model/placement/violation.hpp"

namespace stepstore::ap210 {
namespace {

constexpr part21::Topic kUnknownShape{"unknown shape", false};

// An export writes every feature of a part. Of another file's, only those that a requirement needs are read.
void read_part_features(FileReading& file) {
  for (const Instance shape : file.graph.all("product_definition_shape")) {
    if (shape.text("property_definition.description") != kImplied) continue;
    for (const Instance aspect : shape.users("shape_aspect", "of_shape")) file.part_feature(aspect);
  }
}

bool is_of_edition_1(const Import& import) {
  const Text schemas = import.writer.db().text("SELECT schema FROM source WHERE key = ?1", {import.source});
  return ascii_upper(schemas.value_or(""))
      .starts_with("ELECTRONIC_ASSEMBLY_INTERCONNECT_AND_PACKAGING_DESIGN");
}

void comment_on(Writer& writer, Key key) {
  const placement::Board board = placement::load_board(writer.db(), key).value();
  if (match_name(writer.db(), placement::board_naming(), board.id).keys.size() > 1) {
    writer.monitor().notice(
        fmt::format("the store had a board {} already, and this one, {}, has none of its requirements or "
                    "waivers; only an "
                    R"(IDF or KiCad file can be a new layout of it, as in: import "FILE" with board = {})",
                    quote_name(board.id), name_of(board), quote(board.id)));
  }
  placement::point_out_clashes(board, writer.monitor());
}

void report_strays(FileReading& file, const Instances& instances) {
  for (const Instance instance : instances) {
    if (!file.stored.contains(instance.number()))
      file.import.leave_in_source(instance, "it belongs to no board in the form of AP210 edition 2 or later");
  }
}

}  // namespace

Instances placement_groups(const part21::Graph& graph) {
  Instances groups = graph.all(placement::kGroups);
  std::erase_if(groups, [](Instance each) {
    return !says(each.text("product_definition.description"), kPlacementGroup);
  });
  return groups;
}

Instances placement_requirements(const part21::Graph& graph) {
  Instances requirements = graph.all(placement::kRequirements);
  std::erase_if(requirements, [](Instance each) {
    return std::ranges::none_of(placement::kRequirementEntities,
                                [&](auto entity) { return each.is(entity); });
  });
  return requirements;
}

std::optional<RowRef> FileReading::part_feature(Instance aspect) {
  const Instance view = owner_of(aspect.follow("of_shape"));
  const std::optional<Key> row = import.row_of(view);
  const bool is_part = view.is("product_definition") && !view.is("component_definition") &&
                       import.is_of(view, part21::ProductKind::part);
  if (!row || !is_part || aspect.is(kAreaTerms.entity) || aspect.is(kVolumeTerms.entity)) return std::nullopt;
  const auto [entry, is_new] = part_features_.try_emplace(aspect.number());
  if (is_new) {
    import.mapped(aspect);
    entry->second = placement::add_part_feature(import.writer, *row,
                                                import.text(aspect, "shape_aspect.name").value_or(""));
  }
  return RowRef{placement::kAspects, entry->second};
}

const placement::Outline& FileReading::outline_for(Instance instance, std::string_view what,
                                                   const Shape& shape) {
  if (shape.outline.empty()) {
    const std::string why = shape.trouble.empty() ? "the file gives none" : shape.trouble;
    import.findings.add(kUnknownShape, instance.place(),
                        fmt::format("{} has no outline, so its checks are unchecked: {}", what, why));
  }
  return shape.outline;
}

void FileReading::tolerate(part21::Topic topic, Instance instance, std::string_view consequence,
                           const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    if (error.code() != ErrorCode::invalid && error.code() != ErrorCode::rule) throw;
    import.findings.add(topic, instance.place(), fmt::format("{}, so {}", error.what(), consequence));
  }
}

void BoardReading::keep(Instance instance, RowRef row) {
  file.import.tick();
  file.stored.insert(instance.number());
  rows_.emplace(instance.number(), row);
  account_for_thing(file.import, instance);
}

std::optional<RowRef> BoardReading::row_of(Instance instance) const {
  const auto found = instance ? rows_.find(instance.number()) : rows_.end();
  return found == rows_.end() ? std::nullopt : std::optional(found->second);
}

void import_boards(Import& import) {
  const bool has_board = !import.graph.all(kBoardEntity).empty();
  const auto with_geometry = has_board ? import.read_with_geometry() : nullptr;
  FileReading file(import, has_board ? with_geometry->graph : import.graph);
  if (has_implied_instances(file.graph)) read_part_features(file);
  for (const Instance view : file.graph.all(kBoardEntity)) {
    BoardReading board(file, view);
    read_assembly(board);
    if (board.key == 0) continue;
    read_obstacles(board, view);
    read_areas(board);
    read_requirements(board);
    comment_on(import.writer, board.key);
  }
  if (has_board) {
    check_module_rules(file);
  } else if (is_of_edition_1(import)) {
    import.writer.monitor().notice(
        "no board was read: the file is of AP210 edition 1, and only those of edition 2 or later give one");
  }
  for (const RegionTerms& terms : {kAreaTerms, kVolumeTerms})
    report_strays(file, file.graph.all(terms.entity));
  report_strays(file, placement_groups(file.graph));
  report_strays(file, placement_requirements(file.graph));
}

}  // namespace stepstore::ap210
