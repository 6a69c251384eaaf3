#include "exchange/step/ap210/import/shapes.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "exchange/step/ap210/import/curves.hpp"
#include "exchange/step/ap210/terms.hpp"
#include "store/base/fail.hpp"
#include "store/model/placement/geometry.hpp"
#include "store/model/placement/validate.hpp"

namespace stepstore::ap210 {
namespace {

using namespace placement;

constexpr std::string_view kInclusion = "usage_concept_usage_relationship";
// AP210's abbreviation for a shape that other things must keep out of.
constexpr std::string_view kKeepoutShape = "pupksm";

void append(Outline& outline, const Outline& more) {
  outline.insert(outline.end(), more.begin(), more.end());
}

// Moves the piece with the largest box to the front, and keeps the order of the others.
void put_largest_first(std::vector<Outline>& pieces) {
  const auto largest =
      std::ranges::max_element(pieces, {}, [](const Outline& piece) { return diagonal_of(piece.front()); });
  std::rotate(pieces.begin(), largest, largest + 1);
}

// The reading of one shape. Throws where it cannot go on.
class OutlineReader {
 public:
  explicit OutlineReader(const Import& import) : import_(import) {}

  // Empty if the representation holds nothing but placements and the shapes of terminals.
  Outline outline(Instance representation, int depth = 0) {
    const Scale scale(import_, representation);
    std::vector<Outline> pieces;
    Instances curves;
    for (const Instance item : all_needed(representation, "items")) {
      budget_.spend(item, depth);
      if (item.is("curve")) curves.push_back(item);
      if (item.is("geometric_set")) {
        std::ranges::copy_if(all_needed(item, "elements"), std::back_inserter(curves),
                             [](Instance element) { return !element.is("point"); });
      }
      if (item.is("csg_solid")) pieces.push_back(solid(needed(item, "tree_root_expression"), scale, depth));
      if (item.is("primitive_2d")) pieces.push_back(solid(item, scale, depth));
      if (item.is("mapped_item") && (!item.is(kInclusion) || item.follow("definition").is("package_body")))
        pieces.push_back(mapped(item, scale, depth));
    }
    std::erase_if(pieces, [](const Outline& piece) { return piece.empty(); });
    const Strokes strokes = strokes_of(curves, scale, budget_);
    for (const Loop& loop : strokes.loops) pieces.push_back({loop});
    return whole(representation, std::move(pieces), strokes.open);
  }

  // `scale` is that of the representation that holds the item.
  Outline mapped(Instance item, const Scale& scale, int depth = 0) {
    const Instance map = needed(item, "mapping_source");
    const Instance source = needed(map, "mapped_representation");
    const Pose origin = Scale(import_, source).pose(needed(map, "mapping_origin"));
    return placed(outline(source, depth + 1),
                  compose(scale.pose(needed(item, "mapping_target")), inverse(origin)));
  }

 private:
  // A drawing of a body may have more inside its edge. Constructive geometry has holes there.
  static Outline whole(Instance representation, std::vector<Outline> pieces, const std::vector<Path>& open) {
    if (pieces.empty() && !open.empty()) unreadable(representation, "has no closed curve");
    if (pieces.empty()) return {};
    put_largest_first(pieces);
    Outline outline = pieces.front();
    if (pieces.size() == 1 && open.empty()) return outline;
    validate(outline);
    const Region region(outline);
    const std::array around{&region};
    for (std::size_t i = 1; i < pieces.size(); ++i) {
      validate(pieces[i]);
      if (representation.is("constructive_geometry_representation")) {
        append(outline, pieces[i]);
      } else if (!Region(pieces[i]).lies_within(around)) {
        unreadable(representation, "has several pieces, and none encloses the others");
      }
    }
    const Box bounds = region.box().grown(kTolerance);
    for (const Path& path : open) {
      const auto is_outside = [&](const Corner& corner) { return gap(bounds, {corner.at, corner.at}) > 0; };
      if (std::ranges::any_of(path, is_outside))
        unreadable(representation, "has an open curve outside its edge");
    }
    return outline;
  }

  // One area, less any number of others.
  Outline solid(Instance root, const Scale& scale, int depth) {
    Instances holes;
    for (; root.is("boolean_result"); root = needed(root, "first_operand")) {
      budget_.spend(root, depth);
      if (root["operator"].enumeration() != "DIFFERENCE") unreadable(root, "is a union or an intersection");
      holes.push_back(needed(root, "second_operand"));
    }
    std::ranges::reverse(holes);
    std::ranges::copy(all_needed(root, "item_element"), std::back_inserter(holes));
    Outline outline{area(root, scale, depth)};
    for (const Instance hole : holes) {
      if (hole["item_element"]) unreadable(hole, "is a hole with an island in it");
      outline.push_back(area(hole, scale, depth));
    }
    return outline;
  }

  Loop area(Instance area, const Scale& scale, int depth) {
    if (area.is("circular_area"))
      return circle(scale.point(needed(area, "centre")), scale.size(area, "radius"));
    if (area.is("area_with_outer_boundary")) return loop_of(needed(area, "base_curve"), scale, budget_);
    if (area.is("rectangular_area")) {
      const Loop loop = rectangle({}, {scale.size(area, "x"), scale.size(area, "y")});
      return placed({loop}, scale.pose(needed(area, "position"))).front();
    }
    Loop loop;
    for (const Instance point : all_needed(area, "bounds")) loop.push_back({scale.point(point)});
    if (loop.size() < 3) unreadable(area, "is no circle, rectangle, polygon or area with a boundary");
    budget_.spend(area, depth, loop.size());
    if (loop.front() == loop.back()) loop.pop_back();
    return loop;
  }

  const Import& import_;
  Budget budget_;
};

// `read` uses no store, so whatever it throws is about the shape.
template <typename Read>
Shape attempt_shape(Read read) {
  try {
    return {read()};
  } catch (const Error& error) {
    return {{}, error.what()};
  }
}

Outline valid(Outline outline) {
  if (!outline.empty()) validate(outline);
  return outline;
}

bool holds_geometry(Instance representation) {
  if (representation.text("name") == kKeepoutShape) return false;
  return representation.is("shape_representation") ||
         std::ranges::any_of(representation.follow_all("items"),
                             [](Instance item) { return item.is("geometric_representation_item"); });
}

Outline substrate_outline(const Import& import, Instance representation) {
  OutlineReader reader(import);
  const Scale scale(import, representation);
  const auto loops_for = [&](std::string_view surface) {
    Outline loops;
    for (const Instance item : representation.follow_all("items")) {
      if (item.is(kInclusion) && says(item.follow("definition").text("shape_aspect.description"), surface))
        append(loops, reader.mapped(item, scale));
    }
    return loops;
  };
  Outline outline = loops_for(kEdgeSurface);
  if (outline.empty()) outline = reader.outline(representation);
  if (!outline.empty()) append(outline, loops_for(kCutoutSurface));
  return outline;
}

}  // namespace

Instances shape_representations(Instance owner) {
  Instances found = owner.is("shape_aspect") ? representations_of(owner) : Instances();
  for (const Instance property : properties_of(owner))
    std::ranges::copy(representations_of(property), std::back_inserter(found));
  std::erase_if(found, [](Instance each) { return !holds_geometry(each); });
  return found;
}

const Shape& Shapes::in(Instance representation) {
  if (!representation) return none_;
  const auto [entry, is_new] = known_.try_emplace(representation.number());
  if (is_new)
    entry->second = attempt_shape([&] { return valid(OutlineReader(import_).outline(representation)); });
  return entry->second;
}

Shape Shapes::of(Instance owner) {
  for (const Instance representation : shape_representations(owner)) {
    if (const Shape& shape = in(representation); shape.is_given()) return shape;
  }
  return {};
}

Shape Shapes::within_whole(Instance aspect) {
  const Instances items = aspect.users(kInclusion, "definition");
  if (items.empty()) return {};
  const Instance item = items.front();
  const auto [entry, is_new] = known_.try_emplace(item.number());
  if (!is_new) return entry->second;
  return entry->second = attempt_shape([&] {
           return valid(
               OutlineReader(import_).mapped(item, Scale(import_, needed(item, "used_representation"))));
         });
}

Shape Shapes::of_substrate(Instance representation, const Pose& pose) {
  return attempt_shape([&] {
    Outline outline = placed(substrate_outline(import_, representation), pose);
    for (const Loop& loop : outline) validate({loop});
    return outline;
  });
}

Solid Shapes::block_of(Instance volume) const {
  Solid solid;
  for (const Instance representation : shape_representations(volume)) {
    solid.shape = attempt_shape([&] {
      Instances items = all_needed(representation, "items");
      std::erase_if(items, [](Instance item) { return item.is("placement"); });
      const Instance block = items.size() == 1 ? items.front().follow("tree_root_expression") : Instance();
      if (!block.is("block"))
        unreadable(representation, "is neither one block nor a plane shape with an extent");
      const Scale scale(import_, representation);
      const Instance position = needed(block, "position");
      const Pose pose = scale.pose(position);
      const std::vector<part21::Parameter> corner = position.follow("location")["coordinates"].members();
      const double base = scale.length(corner.size() == 3 ? corner.back() : part21::Parameter(), position);
      const double other = tidy(base + scale.size(block, "z") * (pose.mirrored ? -1 : 1));
      if (std::max(std::abs(base), std::abs(other)) > kLongestLength)
        unreadable(block, "is more than 100 m high");
      solid.extent = {std::min(base, other), std::max(base, other)};
      return valid(placed({rectangle({}, {scale.size(block, "x"), scale.size(block, "y")})}, pose));
    });
    if (!solid.shape.outline.empty()) break;
  }
  return solid;
}

}  // namespace stepstore::ap210
