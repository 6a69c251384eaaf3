#include "exchange/step/ap210/import/shapes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_set>
#include <utility>

#include "exchange/step/ap210/import/account.hpp"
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
constexpr std::size_t kMaxRelatedShapes = 64;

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

// One that places a part in an assembly relates the shapes of two things, and not two shapes of one.
bool places_a_part(Instance relationship) {
  return relationship.is("component_2d_location") ||
         !relationship.users("context_dependent_shape_representation", "representation_relation").empty();
}

}  // namespace

Pose pose_across(const Import& import, Instance relationship) {
  if (!relationship.is("representation_relationship_with_transformation")) return {};
  const Scale second(import, needed(relationship, "rep_2"));
  const Instance transformation = needed(relationship, "transformation_operator");
  if (!transformation.is("item_defined_transformation")) return second.pose(transformation);
  const Pose from =
      Scale(import, needed(relationship, "rep_1")).pose(needed(transformation, "transform_item_1"));
  return compose(second.pose(needed(transformation, "transform_item_2")), inverse(from));
}

bool is_blank(Instance representation) {
  return std::ranges::all_of(representation["items"].members(), [](const part21::Parameter& member) {
    const Instance item = member.instance();
    return item && !item.is("mapped_item") &&
           (item.is("placement") || !item.is("geometric_representation_item"));
  });
}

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
  if (!is_new) return entry->second;
  entry->second = attempt_shape([&] { return valid(OutlineReader(import_).outline(representation)); });
  if (!entry->second.outline.empty()) account_for_representation(import_, representation);
  return entry->second;
}

Shape Shapes::related_to(Instance representation) {
  if (!representation) return {};
  return attempt_shape([&] {
    // Each with its frame, in that of `representation`.
    std::vector<std::pair<Instance, Pose>> reached{{representation, {}}};
    std::unordered_set<std::uint64_t> seen{representation.number()};
    std::string trouble;
    for (std::size_t i = 0; i < reached.size() && i < kMaxRelatedShapes; ++i) {
      const auto [here, pose] = reached[i];
      const Shape& shape = in(here);
      if (!shape.outline.empty()) return valid(placed(shape.outline, pose));
      if (trouble.empty()) trouble = shape.trouble;
      for (const bool is_first : {true, false}) {
        for (const Instance link :
             here.users("shape_representation_relationship", is_first ? "rep_1" : "rep_2")) {
          const Instance next = link.follow(is_first ? "rep_2" : "rep_1");
          if (places_a_part(link) || !holds_geometry(next) || !seen.insert(next.number()).second) continue;
          const Pose across = pose_across(import_, link);
          reached.emplace_back(next, compose(pose, is_first ? inverse(across) : across));
        }
      }
    }
    if (!trouble.empty()) fail(ErrorCode::invalid, "{}", trouble);
    return Outline();
  });
}

Shape Shapes::of(Instance owner) {
  const Instances representations = shape_representations(owner);
  for (const Instance representation : representations) {
    if (const Shape& shape = in(representation); shape.is_given()) return shape;
  }
  for (const Instance representation : representations) {
    if (Shape shape = related_to(representation); shape.is_given()) return shape;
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
    if (!outline.empty()) account_for_representation(import_, representation);
    return outline;
  });
}

Solid Shapes::block_of(Instance volume) const {
  Solid solid;
  for (const Instance representation : shape_representations(volume)) {
    solid.shape = attempt_shape([&] {
      Instances items = all_needed(representation, "items");
      std::erase_if(items, [](Instance item) { return item.is("placement"); });
      const Instance only = items.size() == 1 ? items.front() : Instance();
      const Instance block = only.is("block") ? only : only.follow("tree_root_expression");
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
    if (solid.shape.outline.empty()) continue;
    account_for_representation(import_, representation);
    break;
  }
  return solid;
}

}  // namespace stepstore::ap210
