#include "exchange/step/plcs/import/stated_values.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "exchange/step/plcs/import/measures.hpp"
#include "exchange/step/plcs/import/values.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

// Names that say only what sort of property it is, and so leave its own name to another instance.
constexpr auto kGenericNames = std::to_array<std::string_view>(
    {"", "assembly_validation_property", "assigned_parameter", "attribute_validation_property",
     "general_property", "geometric_validation_property", "material_property", "none", "text",
     "user_defined_attribute", "value"});

// Whatever the file calls these, they have one name and one unit.
struct StandardMeasure {
  std::string_view written;
  std::string_view si_unit;
  std::string_view name;
  std::string_view unit;
  double factor;
};
constexpr std::array<StandardMeasure, 6> kStandardMeasures{{
    {"mass", "kg", "mass", "kg", 1},
    {"weight", "kg", "mass", "kg", 1},
    {"volume", "m³", "volume", "mm³", 1e9},
    {"surface_area", "m²", "surface_area", "mm²", 1e6},
    {"wetted_area", "m²", "surface_area", "mm²", 1e6},
    {"area", "m²", "surface_area", "mm²", 1e6},
}};

constexpr std::array<std::string_view, 3> kStandardTexts{"make_or_buy", "material", "security"};

// The first that is a name of its own. "volume measure" is volume.
std::string name_among(std::initializer_list<Text> titles) {
  for (const Text& title : titles) {
    std::string name = property_name_for(title.value_or(""));
    if (name.ends_with("_measure")) name.resize(name.rfind('_'));
    if (std::ranges::count(kGenericNames, name) == 0) return name;
  }
  return "";
}

class ValueSearch {
 public:
  explicit ValueSearch(Import& import) : import_(import), mapping_(import.mapping) {}

  std::vector<StatedValue> run() && {
    for (const Instance link : import_.graph.all(mapping_.value.entity)) {
      import_.tick();
      if (!import_.ledger.has(link)) read_property(link);
    }
    take_sole_solids();
    read_materials();
    read_security();
    for (const Instance version : import_.graph.all("product_definition_formation_with_specified_source")) {
      const std::string source = version["make_or_buy"].enumeration();
      if (source == "MADE" || source == "BOUGHT")
        add_text(version, "make_or_buy", ascii_lower(source), version);
    }
    return std::move(found_);
  }

 private:
  // What has a property that is said to be of `definition`. AP210 makes each placed component a view of its
  // part, and what it says of one is not true of the part.
  [[nodiscard]] std::vector<Instance> owners_of(Instance definition) const {
    if (definition.is("product_specific_parameter_value_assignment"))
      return definition.follow_all("products");
    if (definition.is("product_definition_shape") && !definition.is(mapping_.view.entity))
      definition = definition.follow("definition");
    if (definition.is("component_definition") || is_occurrence(definition) || !item_of(import_, definition))
      return {};
    return {definition};
  }

  void add_text(Instance definition, std::string_view name, const Text& text, Instance saying) {
    if (!text) return;
    for (const Instance owner : owners_of(definition))
      found_.push_back({owner, {std::string(name)}, *text, {saying}});
  }

  void read_property(Instance link) {
    const Instance property = link.follow(mapping_.value.from);
    // In AP210 a view may be its own property.
    const bool is_view = property.is(mapping_.view.entity);
    const Instance definition = is_view ? property : property.follow(mapping_.property.to);
    const bool is_of_solid =
        definition.is("shape_aspect") && as_term(property.text("name")) == "geometric validation property";
    const std::vector<Instance> owners = owners_of(is_of_solid ? definition.follow("of_shape") : definition);
    if (owners.empty()) return;
    const Instance representation = link.follow(mapping_.value.to);
    const std::vector<Instance> items = representation.follow_all("items");
    const Text title = is_view ? Text() : property_name(import_, property);
    const Text subtitle = import_.text(representation, "name");
    for (const Instance item : items) {
      const Text own = name_or_class(import_, item);
      StatedValue stated{.instances = {item, link}};
      stated.property.name = items.size() > 1
                                 ? name_among({own, title, subtitle})
                                 : name_among({title, subtitle, own, import_.text(property, "description")});
      if (!read_item(item, name_among({own}), stated) || stated.property.name.empty()) continue;
      for (const Instance tie : property.users("general_property_association", "derived_definition"))
        stated.instances.push_back(tie);
      for (const Instance owner : owners) {
        stated.owner = owner;
        (is_of_solid ? of_solids_ : found_).push_back(stated);
      }
    }
  }

  // False if the item has no value that a property could hold.
  bool read_item(Instance item, const std::string& item_name, StatedValue& stated) const {
    stepstore::Property& property = stated.property;
    if (item.is("boolean_literal")) {
      property.type = PropertyType::boolean;
      stated.value = item["the_value"].enumeration() == "T";
      return true;
    }
    const auto literal = item["the_value"].number();
    if (const auto amount = literal ? std::optional(Amount{*literal, {}}) : amount_of(import_, item)) {
      const auto standard = std::ranges::find_if(kStandardMeasures, [&](const StandardMeasure& each) {
        // Some programs call the property "volume of PUMP".
        return amount->unit == each.si_unit &&
               (property.name == each.written ||
                (item_name == each.written && property.name.starts_with(item_name + "_of_")));
      });
      const bool is_standard = standard != kStandardMeasures.end();
      property = {is_standard ? std::string(standard->name) : property.name, PropertyType::number,
                  is_standard ? Text(standard->unit) : amount->unit};
      stated.value = converted(amount->value, is_standard ? standard->factor : 1);
      return true;
    }
    if (item["value_component"].number()) {
      import_.findings.add(kJunkValue, item.place(),
                           "the unit of this measure cannot be read, so it stays in the source only");
      return false;
    }
    Text text = import_.words(item, item["value_component"] ? "value_component" : mapping_.text_item.to);
    if (property.name == "material_name" || property.name == "material") {
      // CAD programs put the material in the item's name, and a remark or nothing in its text.
      if (property.name == "material_name" && !item_name.empty() && !item_name.starts_with("material") &&
          item_name != "name")
        text = import_.words(item, "name");
      property.name = "material";
    }
    stated.value = text;
    return text.has_value();
  }

  // Some programs measure each solid, and not the part. A part of one solid has that solid's measures.
  void take_sole_solids() {
    std::map<std::pair<std::uint64_t, std::string>, int> counts;
    for (const std::vector<StatedValue>* values : {&found_, &of_solids_}) {
      for (const StatedValue& each : *values) ++counts[{each.owner.number(), each.property.name}];
    }
    for (const StatedValue& each : of_solids_) {
      const bool is_measure = each.property.name == "volume" || each.property.name == "surface_area";
      if (is_measure && counts[{each.owner.number(), each.property.name}] == 1) found_.push_back(each);
    }
  }

  void read_materials() {
    for (const Instance option :
         import_.graph.all(import_.is_arm ? "make_from_relationship" : "make_from_usage_option")) {
      const Instance stock = import_.product_instance(option.follow(mapping_.usage.to));
      add_text(option.follow(mapping_.usage.from), "material", import_.words(stock, "id"), option);
    }
    for (const Instance designation : import_.graph.all("material_designation")) {
      const Text name = import_.words(designation, "name");
      for (const Instance definition : designation.follow_all("definitions")) {
        if (definition.is("package_body"))
          add_text(definition.follow("of_shape"), "body_material", name, designation);
        add_text(definition, "material", name, designation);
      }
    }
  }

  void read_security() {
    for (const Instance assignment : import_.graph.all("security_classification_assignment")) {
      const Text level =
          import_.is_arm
              ? import_.words(assignment.follow("classification"), "classification_level")
              : import_.words(assignment.follow("assigned_security_classification").follow("security_level"),
                              "name");
      for (const Instance item : assignment.follow_all("items"))
        add_text(item, "security", level, assignment);
    }
  }

  Import& import_;
  const Mapping& mapping_;
  std::vector<StatedValue> found_;
  std::vector<StatedValue> of_solids_;
};

}  // namespace

bool belies_its_name(const stepstore::Property& property) {
  const auto measure = std::ranges::find(kStandardMeasures, property.name, &StandardMeasure::name);
  if (measure != kStandardMeasures.end()) return property.unit != measure->unit;
  return std::ranges::count(kStandardTexts, property.name) > 0 && property.type != PropertyType::text;
}

std::vector<StatedValue> stated_values(Import& import) { return ValueSearch(import).run(); }

}  // namespace stepstore::part21
