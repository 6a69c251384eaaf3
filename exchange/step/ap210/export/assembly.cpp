#include <fmt/format.h>

#include <tuple>

#include "exchange/step/ap210/export/section.hpp"
#include "exchange/step/ap210/frames.hpp"
#include "exchange/step/ap210/terms.hpp"
#include "exchange/step/plcs/distinct_ids.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/categories.hpp"
#include "store/model/placement/load.hpp"

namespace stepstore::ap210 {
namespace {

using namespace placement;
using part21::Argument;
using std::nullopt;

// The components, as `c`, whose usage says no more than the usage of an AP210 component can.
constexpr std::string_view kWithUsage = R"(
    assembly_component AS c CROSS JOIN next_assembly_usage_occurrence AS u ON u.key = c.usage
      AND u.relating_product_definition = c.board AND u.related_product_definition = c.derived_from
      AND u.quantity IS NULL)";

std::string_view entity_of(const Component& component) {
  const Category* category = find_category(component.category);
  if (category == nullptr || falls_under(*category, kPackagedComponent)) return "packaged_component";
  return falls_under(*category, "physical component") ? "physical_component" : "assembly_component";
}

class AssemblyWriter {
 public:
  AssemblyWriter(Section& section, const Board& board)
      : section_(section),
        out_(section.out),
        shapes_(section.component_shapes),
        board_(board),
        written_{board} {}

  WrittenBoard write() {
    written_.view = section_.physical_unit_for("assembly_module_design_view", board_.key);
    write_substrate();
    for (const Component& component : board_.components) write_component(component);
    write_locations();
    for (const Feature& feature : board_.features) write_feature(feature);
    return std::move(written_);
  }

 private:
  // What a component is an occurrence of.
  struct Design {
    Ref view;
    Ref version;
    Ref shape;
  };

  struct Location {
    Ref usage;
    Ref shape;
    Ref transformation;
  };

  Ref occurrence(std::string_view entity, const std::string& id, const Design& design) {
    return out_.add(entity, {id, nullopt, design.version, section_.context("part occurrence"), id,
                             "definition usage", nullopt, design.view, "", nullopt});
  }

  Ref usage(const part21::Words& words, const Text& designator, const Design& design, Ref occurrence) {
    return out_.add("next_assembly_usage_occurrence_relationship",
                    {usage_ids_.distinct(words.id), part21::required(words.name), words.description,
                     written_.view, design.view, designator, "", nullopt, occurrence});
  }

  Ref implied_usage(const std::string& id, const Design& design, Ref occurrence) {
    return usage({.id = id, .description = std::string(kImplied)}, id, design, occurrence);
  }

  Ref surface(Ref substrate, std::string_view name, std::string_view description) {
    return out_.add("shape_aspect", {name, description, substrate, Argument::enumeration("T")});
  }

  Ref substrate_shape(Ref substrate) {
    std::vector<std::pair<Ref, Ref>> edges;
    for (const Loop& loop : board_.outline) {
      const Ref shape = shapes_.solid({loop});
      edges.emplace_back(
          shape, edges.empty() ? surface(substrate, "edge", kEdgeSurface)
                               : surface(substrate, fmt::format("cut-out {}", edges.size()), kCutoutSurface));
    }
    return shapes_.composition(edges);
  }

  void write_substrate() {
    Design design{.version = section_.implied_part(board_.id + " substrate")};
    design.view = section_.physical_unit("interconnect_module_usage_view", "", design.version);
    design.shape = substrate_shape(design.view);
    out_.add("shape_definition_representation", {design.view, design.shape});
    if (board_.thickness) section_.property(design.view, kThickness, shapes_.length(*board_.thickness));

    const Ref substrate = occurrence("interconnect_module_component", "board", design);
    locations_.push_back(
        {implied_usage("board", design, substrate), design.shape, section_.shapes.transformation({})});
    const auto mounting_surface = [&](std::string_view name, std::string_view description) {
      const Ref feature = out_.add(
          "interconnect_module_component_surface_feature",
          {name, "interconnect module component surface feature", substrate, Argument::enumeration("T")});
      section_.relate_aspects(kInstantiatedFeature, surface(design.view, name, description), feature);
      return feature;
    };
    written_.top = mounting_surface("top", kPrimarySurface);
    written_.bottom = mounting_surface("bottom", kSecondarySurface);
  }

  // AP210 gives the shape and the heights to a package, so components that agree in them share one.
  const Design& package_of(const Component& component, Key outline) {
    const auto [entry, is_new] = packages_.try_emplace(
        {component.package, outline, component.height, component.offset, component.depth});
    Design& package = entry->second;
    if (!is_new) return package;
    package.version = section_.implied_package(component.package);
    package.view = section_.physical_unit("package", component.package, package.version);
    package.shape = shapes_.solid(component.outline);
    out_.add("shape_definition_representation", {package.view, package.shape});
    const auto give = [&](std::string_view name, double length) {
      section_.property(package.view, name, shapes_.length(length));
    };
    if (component.height) give(kBodyHeight, *component.height);
    if (component.offset != 0) give(kInstallationOffset, component.offset);
    if (component.depth) give(kLeadLength, *component.depth + component.offset);
    return package;
  }

  const Design& design_of(const Component& component) {
    Rows row = section_.db.query("SELECT outline, derived_from FROM assembly_component WHERE key = ?1",
                                 {component.key});
    row.next();
    const Design& package = package_of(component, row.integer(0));
    const std::optional<Key> part = row.optional_integer(1);
    const auto [entry, is_new] = designs_.try_emplace({part, package.view}, package);
    Design& design = entry->second;
    if (!is_new) return design;
    if (part) design.version = section_.version_of(*part);
    design.view = part ? section_.physical_unit_for("packaged_part", *part)
                       : section_.physical_unit("packaged_part", "", package.version);
    section_.relate_views(kUsedPackage, package.view, design.view);
    return design;
  }

  Ref usage_of(const Component& component, const Design& design, Ref occurrence) {
    Rows row = section_.db.query(
        fmt::format("SELECT u.id, u.name, u.description, u.reference_designator FROM {} WHERE c.key = ?1",
                    kWithUsage),
        {component.key});
    if (!row.next()) return implied_usage(component.id, design, occurrence);
    return usage({row.optional_text(0), row.optional_text(1), row.optional_text(2)}, row.optional_text(3),
                 design, occurrence);
  }

  void write_component(const Component& component) {
    const Design& design = design_of(component);
    const Ref self = occurrence(entity_of(component), component.id, design);
    written_.things[component.key] = self;
    const Ref used = usage_of(component, design, self);
    const Pose pose = component.pose();
    if (component.position) locations_.push_back({used, design.shape, section_.shapes.transformation(pose)});

    if (!component.category.empty()) section_.note(self, kCategory, component.category);
    if (component.is_gone) section_.note(self, kGone, "true");
    if (!component.position) section_.note(self, kSide, word_for(component.side));
    if (component.rotation != (component.position ? pose_of({}, axes_of(pose)).rotation : 0))
      section_.note(self, kRotation, format_number(component.rotation));
  }

  void write_locations() {
    std::vector<Ref> transformations;
    transformations.reserve(locations_.size());
    for (const Location& location : locations_) transformations.push_back(location.transformation);
    written_.shape = section_.shapes.shape(transformations);
    out_.add("shape_definition_representation", {written_.view, written_.shape});
    for (const auto& [usage, shape, transformation] : locations_) {
      out_.add("component_2d_location",
               {out_.add("product_definition_shape", {"", nullopt, usage}), "component 2d location", nullopt,
                shape, written_.shape, transformation});
    }
  }

  void write_feature(const Feature& feature) {
    const Ref self =
        out_.add("component_feature",
                 {feature.id, feature.category.empty() ? Text() : feature.category,
                  written_.item({Item::Kind::component, feature.component}), Argument::enumeration("T")});
    written_.things[feature.key] = self;
    if (feature.outline.empty()) return;
    const auto [shape, is_new] = feature_shapes_.try_emplace(
        section_.db.integer("SELECT outline FROM shape_aspect WHERE key = ?1", {feature.key}).value());
    if (is_new) shape->second = shapes_.solid(feature.outline);
    out_.add("shape_definition_representation", {section_.property_of(self), shape->second});
  }

  Section& section_;
  part21::ExchangeWriter& out_;
  ShapeWriter& shapes_;
  const Board& board_;
  WrittenBoard written_;
  part21::DistinctIds usage_ids_;
  std::vector<Location> locations_;
  std::map<std::tuple<std::string, Key, std::optional<double>, double, std::optional<double>>, Design>
      packages_;
  std::map<std::pair<std::optional<Key>, Ref>, Design> designs_;  // by part and package
  std::unordered_map<Key, Ref> feature_shapes_;
};

}  // namespace

WrittenBoard write_assembly(Section& section, const Board& board) {
  return AssemblyWriter(section, board).write();
}

bool has_boards(Database& db) {
  return db.exists("SELECT 1 FROM assembly_module_design_view UNION ALL SELECT 1 FROM shape_aspect");
}

std::unordered_set<Key> component_usages(Database& db) {
  const std::vector<Key> keys = db.keys(fmt::format("SELECT u.key FROM {}", kWithUsage));
  return {keys.begin(), keys.end()};
}

void write_boards(Database& db, part21::ExchangeWriter& out, const part21::WrittenParts& parts,
                  PartsAre where, Monitor& monitor) {
  Section section(db, out, parts, where);
  for (const Key feature :
       db.keys("SELECT key FROM shape_aspect WHERE part_view IS NOT NULL ORDER BY id, key"))
    section.part_feature(feature);
  for (const Key key : all_boards(db)) {
    const Board board = load_board(db, key).value();
    WrittenBoard written = write_assembly(section, board);
    write_obstacles(section, written);
    write_requirements(section, written, monitor);
  }
  section.write_categories();
}

}  // namespace stepstore::ap210
