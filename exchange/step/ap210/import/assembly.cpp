#include <algorithm>
#include <cmath>

#include "exchange/step/ap210/import/reading.hpp"
#include "exchange/step/ap210/terms.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/boards.hpp"
#include "store/model/placement/categories.hpp"

namespace stepstore::ap210 {
namespace {

using namespace placement;

// A fault, since no rule applies to a component that is not placed.
constexpr part21::Topic kUnknownPosition{"unknown position"};
constexpr part21::Topic kUnknownLength{"unknown length", false};

// A component_2d_location, or the shape relationship of any other assembly.
Instance location_of(Instance usage) {
  for (const Instance shape : properties_of(usage)) {
    for (const Instance use :
         shape.users("context_dependent_shape_representation", "represented_product_relation"))
      return use.is("component_2d_location") ? use : needed(use, "representation_relation");
  }
  return {};
}

bool is_in_space(Instance representation) {
  return representation.follow("context_of_items")["coordinate_space_dimension"].number() == 3;
}

Pose pose_in_assembly(const Import& import, Instance location) {
  const Instance whole = needed(location, "rep_2");
  if (is_in_space(whole)) unreadable(location, "is a placement in three dimensions");
  needed(location, "transformation_operator");
  const Pose pose = pose_across(import, location);
  if (std::max(std::abs(pose.origin.x), std::abs(pose.origin.y)) > kLongestLength)
    unreadable(location, "is more than 100 m from the origin");
  return pose_of(pose.origin, axes_of(pose));
}

double bounded(double length, Instance owner, double least = 0) {
  if (length < least || length > kLongestLength) unreadable(owner, "has a length that is out of range");
  return length;
}

// Exact where nothing is taken away.
double less(double length, double part) { return part == 0 ? length : tidy(length - part); }

// The heights of a package are measured from its seating plane.
void read_heights(const Import& import, Instance package, Component& component) {
  const auto given = [&](std::string_view name) { return tolerance_of(import, value_of(package, name)); };
  const double seat = given(kInstallationOffset).highest().value_or(0);
  const double clearance = given("body clearance above seating plane").lowest().value_or(0);
  component.offset = bounded(less(seat, -clearance), package, -kLongestLength);
  if (const auto top = given(kBodyHeight).highest())
    component.height = bounded(less(*top, clearance), package);
  const std::optional<double> reach =
      std::max(given(kLeadLength).highest(), given("maximum body height below seating plane").highest());
  if (reach) component.depth = bounded(std::max(0.0, less(*reach, seat)), package);
  if (!reach && says(note_on(package, "mounting technology").value_or(""), "surface mount"))
    component.depth = 0;
}

// The narrowest design object category that is named after an entity of the instance. Empty for `usual`.
std::string category_by_entity(Instance instance, std::string_view usual) {
  const Category* narrowest = nullptr;
  for (const part21::Entity* entity : instance.entity().lineage) {
    const Category* category = find_category(entity->name);
    if (category != nullptr && (narrowest == nullptr || !falls_under(*narrowest, category->name)))
      narrowest = category;
  }
  return std::string(narrowest == nullptr || narrowest->name == usual ? "" : narrowest->name);
}

class AssemblyReader {
 public:
  explicit AssemblyReader(BoardReading& board) : board_(board), file_(board.file), import_(file_.import) {}

  void read() {
    file_.tolerate(part21::kModuleRule, board_.view, "this board is left out", [&] { read_board(); });
    if (board_.key == 0) return;
    for (const Instance usage : component_usages(board_.view)) read_component(usage);
  }

 private:
  // What the components of one part have in common.
  struct Design {
    Instance package;
    Component component;
  };

  Shape board_shape(Instance usage) {
    Pose pose;
    Instances candidates;
    file_.tolerate(kUnknownPosition, board_.view, "the bare board is taken to lie at the origin", [&] {
      const Instance location = location_of(usage);
      if (!location) return;
      pose = pose_in_assembly(import_, location);
      candidates.push_back(needed(location, "rep_1"));
    });
    board_.is_flipped = pose.mirrored;
    std::ranges::copy(shape_representations(usage ? usage.follow(kViewLink.related) : board_.view),
                      std::back_inserter(candidates));
    for (const Instance representation : candidates) {
      if (Shape shape = file_.shapes.of_substrate(representation, pose); shape.is_given()) return shape;
    }
    for (const Instance representation : candidates) {
      if (const Shape shape = file_.shapes.related_to(representation); shape.is_given())
        return {placed(shape.outline, pose), shape.trouble};
    }
    return {};
  }

  void read_board() {
    const std::optional<Key> view = import_.row_of(board_.view);
    if (!view || !import_.is_of(board_.view, part21::ProductKind::part))
      unreadable(board_.view, "is no view of a part");
    const Instance usage = substrate_usage(board_.view);
    std::optional<double> thickness;
    file_.tolerate(kUnknownLength, board_.view, "the thickness of the board is unknown", [&] {
      const Instance substrate = usage.follow(kViewLink.related);
      const Instance over_metal = value_of(substrate, "thickness over metal requirement");
      const Tolerance given =
          tolerance_of(import_, over_metal ? over_metal : value_of(substrate, kThickness));
      if (given.highest()) thickness = bounded(given.nominal.value_or(*given.highest()), substrate);
    });
    const Shape shape = board_shape(usage);
    board_.key =
        add_board(import_.writer, *view, thickness, file_.outline_for(board_.view, "the board", shape));
    board_.keep(board_.view, {kBoards, board_.key});
  }

  const Design& design_of(Instance part) {
    const auto [entry, is_new] = designs_.try_emplace(part ? part.number() : 0);
    Design& design = entry->second;
    if (!is_new || !part) return design;
    const Instances packages = joined_to(part, kViewLink, kUsedPackage);
    design.package = packages.empty() ? part : packages.front();
    if (design.package.is("package"))
      design.component.package = import_.text(import_.product_instance(design.package), "id").value_or("");
    file_.tolerate(kUnknownLength, design.package, "the height or depth of its components is unknown",
                   [&] { read_heights(import_, design.package, design.component); });
    return design;
  }

  [[nodiscard]] std::string id_of(Instance usage, Instance occurrence) const {
    const Text own = import_.text(occurrence, "product_definition.id");
    if (is_implied(occurrence)) return own.value_or("");
    return import_.text(usage, "reference_designator")
        .value_or(own.value_or(import_.text(usage, "product_definition_relationship.id").value_or("")));
  }

  // Returns the shape that its location places.
  Instance place(Component& component, Instance usage, Instance occurrence) {
    Instance shape;
    file_.tolerate(kUnknownPosition, usage,
                   fmt::format("component {} is not placed", quote_name(component.id)), [&] {
                     const Instance location = location_of(usage);
                     if (!location) return;
                     const Pose pose = pose_in_assembly(import_, location);
                     component.position = pose.origin;
                     component.rotation = pose.rotation;
                     component.side = pose.mirrored ? Side::bottom : Side::top;
                     shape = location.follow("rep_1");
                     import_.mapped(location);
                   });
    if (!component.position && note_on(occurrence, kSide) == word_for(Side::bottom))
      component.side = Side::bottom;
    // The note no longer holds if another program has turned the component.
    const auto exact = parse_number(note_on(occurrence, kRotation).value_or(""));
    if (exact &&
        (!component.position || distance(turned({1, 0}, *exact), turned({1, 0}, component.rotation)) < 1e-9))
      component.rotation = *exact;
    return shape;
  }

  void read_component(Instance usage) {
    const Instance occurrence = occurrence_of(usage);
    const Instance related = usage.follow(kViewLink.related);
    const Instance part = related == occurrence ? occurrence.follow(kViewLink.relating) : related;
    const Design& design = design_of(part);
    Component component = design.component;
    component.id = id_of(usage, occurrence);
    if (const auto category = note_on(occurrence, kCategory)) {
      component.category = *category;
    } else if (occurrence) {
      component.category = category_by_entity(occurrence, kPackagedComponent);
    }
    const Instance located = place(component, usage, occurrence);
    component.is_gone = !component.position && note_on(occurrence, kGone);
    Shape shape = file_.shapes.in(located);
    for (const Instance owner : {occurrence, design.package}) {
      if (!shape.is_given()) shape = file_.shapes.of(owner);
    }
    if (!shape.is_given()) shape = file_.shapes.related_to(located);
    component.outline = file_.outline_for(usage, "component " + quote_name(component.id), shape);

    const bool has_part = import_.is_of(part, part21::ProductKind::part);
    const Key key = add_component(import_.writer, board_.key, component,
                                  {has_part ? import_.row_of(part) : std::nullopt, import_.row_of(usage)});
    board_.keep(usage, {kComponents, key});
    if (part) board_.components_of_design[part.number()].push_back(key);
    if (design.package != part) board_.components_of_design[design.package.number()].push_back(key);
    if (!occurrence) return;
    board_.keep(occurrence, {kComponents, key});
    read_obstacles(board_, occurrence, key);
    for (const Instance shape_of_it : properties_of(occurrence)) {
      for (const Instance aspect : shape_of_it.users("component_feature", "of_shape"))
        read_feature(aspect, key);
    }
  }

  // A terminal has the shape of the package's terminal that it is an instance of.
  Shape feature_shape(Instance aspect) {
    if (Shape own = file_.shapes.of(aspect); own.is_given()) return own;
    for (const Instance of_part : relating_to(aspect, kAspectLink, kInstantiatedFeature)) {
      const auto [entry, is_new] = feature_shapes_.try_emplace(of_part.number());
      if (is_new) {
        const Instances of_package = joined_to(of_part, kAspectLink, "terminal of package");
        entry->second = file_.shapes.within_whole(of_package.empty() ? of_part : of_package.front());
      }
      if (entry->second.is_given()) return entry->second;
    }
    return {};
  }

  void read_feature(Instance aspect, Key component) {
    Feature feature{.id = import_.text(aspect, "shape_aspect.name").value_or(""),
                    .category = import_.text(aspect, "shape_aspect.description")
                                    .value_or(category_by_entity(aspect, kAnyFeature))};
    const Shape shape = feature_shape(aspect);
    feature.outline = file_.outline_for(aspect, "feature " + quote_name(feature.id), shape);
    board_.keep(aspect, {kAspects, add_component_feature(import_.writer, component, feature)});
  }

  BoardReading& board_;
  FileReading& file_;
  Import& import_;
  std::unordered_map<std::uint64_t, Design> designs_;
  std::unordered_map<std::uint64_t, Shape> feature_shapes_;
};

}  // namespace

void read_assembly(BoardReading& board) { AssemblyReader(board).read(); }

}  // namespace stepstore::ap210
