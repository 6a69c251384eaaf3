#include <algorithm>
#include <array>

#include "exchange/step/ap210/import/reading.hpp"
#include "exchange/step/ap210/terms.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/boards.hpp"

namespace stepstore::ap210 {
namespace {

using namespace placement;

enum class Face { primary, secondary, edge };

struct FaceTerms {
  Face face;
  std::string_view description;
  std::array<std::string_view, 2> words;
};
constexpr std::array<FaceTerms, 3> kFaces{{
    {Face::primary, kPrimarySurface, {"primary", "top"}},
    {Face::secondary, kSecondarySurface, {"secondary", "bottom"}},
    {Face::edge, kEdgeSurface, {"edge", "outline"}},
}};

// By the feature of the bare board that the surface is an instance of, or else by a word of its name.
std::optional<Face> face_of(Instance surface) {
  for (const Instance feature : relating_to(surface, kAspectLink, kInstantiatedFeature)) {
    for (const FaceTerms& terms : kFaces) {
      if (says(feature.text("shape_aspect.description"), terms.description)) return terms.face;
    }
  }
  for (const std::string_view word : split(surface.text("shape_aspect.name"), ' ')) {
    for (const FaceTerms& terms : kFaces) {
      if (says(word, terms.words[0]) || says(word, terms.words[1])) return terms.face;
    }
  }
  return std::nullopt;
}

// Null for the edge.
std::optional<Side> side_of(BoardReading& board, Instance area) {
  std::optional<Side> side;
  bool on_edge = false;
  for (const Instance surface : joined_to(area, kAspectLink, kMountingSurface)) {
    const std::optional<Face> face = face_of(surface);
    on_edge |= face == Face::edge;
    if (!face || face == Face::edge) continue;
    const Side next = (face == Face::primary) != board.is_flipped ? Side::top : Side::bottom;
    side = side.value_or(next) == next ? next : Side::both;
  }
  if (side || on_edge) return side;
  board.file.import.findings.add(part21::kAssumed, area.place(),
                                 "its mounting surface is unknown, so it is taken to be on both sides");
  return Side::both;
}

Solid solid_of(BoardReading& board, Instance volume, Side side) {
  FileReading& file = board.file;
  if (const Instance heights = value_of(volume, kExtent)) {
    Solid solid;
    file.tolerate(part21::kModuleRule, volume, "its shape is unknown", [&] {
      const Tolerance range = tolerance_of(file.import, heights);
      if (!range.least || range.least >= range.most) unreadable(heights, "has no top above its bottom");
      solid = {file.shapes.of(volume), {*range.least, *range.most}};
    });
    return solid;
  }
  Solid solid = file.shapes.block_of(volume);
  if (solid.shape.outline.empty()) return solid;
  if (side != Side::top) return {{{}, "a block is read only on the top side"}};
  file.import.findings.add(part21::kAssumed, volume.place(),
                           "the heights of its block are taken to be above the top surface");
  return solid;
}

// An export says so, since it writes an area of unknown shape as it does one that has none.
bool is_whole_side(const BoardReading& board, Instance area) {
  if (is_implied(board.view)) return note_on(area, kWholeSide).has_value();
  Instances representations = representations_of(area);
  for (const Instance property : properties_of(area))
    std::ranges::copy(representations_of(property), std::back_inserter(representations));
  return std::ranges::all_of(representations, is_blank);
}

void read_origin(BoardReading& board, Instance area, Key key) {
  const std::optional<std::string_view> name = note_on(area, kNameInLayout);
  if (!name) return;
  AreaOrigin origin{.name = std::string(*name)};
  if (const auto permitted = note_on(area, kPermittedInLayout))
    origin.limits = {permitted == "true", noted_length(area, kHeightInLayout)};
  std::optional<Key> owner;
  for (const Instance component : joined_by_property(area, kKeepOutOf)) {
    if (const auto row = board.row_of(component); row && row->table == kComponents) owner = row->key;
  }
  set_origin(board.file.import.writer, key, origin, owner);
}

void read_area(BoardReading& board, Instance instance) {
  FileReading& file = board.file;
  const std::optional<Side> side = side_of(board, instance);
  if (!side) {
    file.stored.insert(instance.number());
    return file.import.leave_in_source(instance, "no component is checked against the board's edge surface");
  }
  Area area{.id = file.import.text(instance, "shape_aspect.name").value_or(""),
            .side = *side,
            .description = file.import.text(instance, "shape_aspect.description").value_or("")};
  if (instance.is(kVolumeTerms.entity)) {
    const Solid solid = solid_of(board, instance, *side);
    area.outline = file.outline_for(instance, "volume " + quote_name(area.id), solid.shape);
    // One of unknown heights may reach any component.
    area.extent = solid.extent.top > solid.extent.bottom ? solid.extent : Extent{0, kLongestLength};
  } else {
    const Shape shape = file.shapes.of(instance);
    area.is_whole_side = !shape.is_given() && is_whole_side(board, instance);
    if (!area.is_whole_side) area.outline = file.outline_for(instance, "area " + quote_name(area.id), shape);
  }
  const Key key = add_area(file.import.writer, board.key, area);
  board.keep(instance, {kAspects, key});
  file.tolerate(part21::kModuleRule, instance, "it is taken for one that was added by hand",
                [&] { read_origin(board, instance, key); });
  board.areas.push_back(instance);
}

}  // namespace

void read_areas(BoardReading& board) {
  for (const Instance shape : properties_of(board.view)) {
    for (const Instance aspect : shape.users("shape_aspect", "of_shape")) {
      if (aspect.is(kAreaTerms.entity) || aspect.is(kVolumeTerms.entity)) read_area(board, aspect);
    }
  }
}

}  // namespace stepstore::ap210
