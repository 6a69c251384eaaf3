#include "exchange/step/plcs/import/values.hpp"

#include <algorithm>
#include <cmath>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

constexpr int kMaxConversions = 8;

constexpr std::array<std::pair<std::string_view, double>, 17> kSiPrefixes{{{"", 1},
                                                                           {"EXA", 1e18},
                                                                           {"PETA", 1e15},
                                                                           {"TERA", 1e12},
                                                                           {"GIGA", 1e9},
                                                                           {"MEGA", 1e6},
                                                                           {"KILO", 1e3},
                                                                           {"HECTO", 1e2},
                                                                           {"DECA", 1e1},
                                                                           {"DECI", 1e-1},
                                                                           {"CENTI", 1e-2},
                                                                           {"MILLI", 1e-3},
                                                                           {"MICRO", 1e-6},
                                                                           {"NANO", 1e-9},
                                                                           {"PICO", 1e-12},
                                                                           {"FEMTO", 1e-15},
                                                                           {"ATTO", 1e-18}}};

const MeasureUnit* unit_named(std::string_view written) {
  std::string name = replace_all(as_term(written), "meter", "metre");
  if (name == "feet") name = "foot";
  for (const UnitTerms& unit : kUnitTerms) {
    if (name == unit.name || name == plural(unit.name)) return find_measure_unit(unit.symbol);
  }
  return find_measure_unit(name);
}

// Without a symbol.
std::optional<MeasureUnit> size_of(const Import& import, Instance unit, int conversions = 0) {
  const MeasureUnit* base =
      unit_named(unit.is("si_unit") ? unit["name"].enumeration() : name_or_class(import, unit).value_or(""));
  if (unit.is("si_unit") && base != nullptr) {
    const auto factor = factor_of_prefix(unit["prefix"].enumeration());
    return factor ? std::optional(MeasureUnit{"", base->dimension, *factor * base->size}) : std::nullopt;
  }
  const Instance conversion = unit.follow("conversion_factor");
  const auto factor = conversion["value_component"].number();
  auto size = factor && conversions < kMaxConversions
                  ? size_of(import, conversion.follow(import.mapping.measure.to), conversions + 1)
                  : std::nullopt;
  if (size) size->size *= *factor;
  // Files round the factor of a degree, so the name counts where the factor roughly bears it out.
  if (base != nullptr && (!size || std::abs(size->size / base->size - 1) < 1e-2)) return *base;
  return size;
}

std::vector<Instance> classes_assigned_to(Instance item) {
  std::vector<Instance> classes = item.users("classification_assignment", "items");
  for (Instance& each : classes) each = each.follow("assigned_class");
  return classes;
}

std::vector<Instance> identifications_of(const Import& import, Instance item) {
  return item.users(import.mapping.identification.entity, import.mapping.identification.to);
}

bool gives_name(Instance identification) { return has_word(role_of(identification), {"name", "title"}); }

}  // namespace

std::optional<double> factor_of_prefix(std::string_view prefix) {
  for (const auto& [name, factor] : kSiPrefixes) {
    if (name == prefix) return factor;
  }
  return std::nullopt;
}

std::optional<MeasureUnit> size_of_unit(const Import& import, Instance unit) { return size_of(import, unit); }

Quantity quantity_of(const Import& import, Instance measure) {
  const auto value = measure["value_component"].number();
  if (!value) fail(ErrorCode::invalid, "a measure is missing or has no number");
  const auto unit = size_of(import, measure.follow(import.mapping.measure.to));
  if (!unit || !std::isfinite(*value * unit->size)) {
    fail(ErrorCode::invalid, "#{} is in no known unit of length or angle", measure.number());
  }
  import.mapped(measure);
  for (const MeasureUnit& known : kMeasureUnits) {
    if (known.dimension == unit->dimension && std::abs(unit->size / known.size - 1) < 1e-9)
      return {*value, known.symbol};
  }
  const MeasureUnit& plain = *find_measure_unit(unit->dimension == Dimension::length ? "m" : "deg");
  return {*value * unit->size / plain.size, plain.symbol};
}

Text physical_unit_of(const Import& import, Instance measure) {
  if (!measure[import.mapping.measure.to]) return std::nullopt;
  const Instance unit = measure.follow(import.mapping.measure.to);
  if (unit.is("si_unit")) return ascii_lower(unit["prefix"].enumeration() + unit["name"].enumeration());
  if (Text name = name_or_class(import, unit)) {
    const bool counts =
        has_word(ascii_lower(*name), {"each", "ea", "piece", "pieces", "pcs", "pce", "count", "part", "parts",
                                      "item", "items", "unit", "units", kCapacity});
    return counts ? std::nullopt : name;
  }
  const bool is_bare = unit && (unit.is("context_dependent_unit") || unit.entity().supertypes.empty());
  if (is_bare && !unit["elements"]) return std::nullopt;
  return fmt::format("the unit #{}", measure[import.mapping.measure.to].reference().value_or(0));
}

std::string as_term(std::string_view written) { return replace_all(ascii_lower(trim(written)), "_", " "); }

Text class_name(const Import& import, Instance assigned_class) {
  for (const std::string_view attribute : {"name", "id", "item_id"}) {
    if (Text name = import.text(assigned_class, attribute); name && !trim(*name).empty()) return name;
  }
  return std::nullopt;
}

Text name_or_class(const Import& import, Instance instance) {
  if (Text name = import.text(instance, "name")) return name;
  const std::vector<Instance> classes = classes_assigned_to(instance);
  return classes.empty() ? std::nullopt : class_name(import, classes.front());
}

Instance identification_of(const Import& import, Instance item) {
  std::vector<Instance> found = identifications_of(import, item);
  std::erase_if(found, gives_name);
  const auto own = std::ranges::find(found, kLocationId, role_of);
  return own != found.end() ? *own : found.empty() ? Instance() : found.front();
}

Text assigned_id(const Import& import, Instance item) {
  const Instance identification = identification_of(import, item);
  import.mapped(identification);
  return import.text(identification, import.mapping.identification.from);
}

Text assigned_name(const Import& import, Instance item) {
  const std::vector<Instance> found = identifications_of(import, item);
  const auto naming = std::ranges::find_if(found, gives_name);
  if (naming == found.end()) return std::nullopt;
  import.mapped(*naming);
  return import.text(*naming, import.mapping.identification.from);
}

std::string role_of(Instance assignment) {
  const std::vector<Instance> associations = assignment.users("role_association", "item_with_role");
  const Instance role = (associations.empty() ? assignment : associations.front()).follow("role");
  const std::string_view own = role ? role.text("name") : assignment.text("role");
  if (!own.empty() && !says_nothing(own)) return ascii_lower(own);
  std::vector<std::string> names;
  for (const Instance each : classes_assigned_to(assignment)) names.push_back(ascii_lower(each.text("name")));
  return join(names, " ");
}

bool has_word(std::string_view role, std::initializer_list<std::string_view> words) {
  std::string spaced(role);
  std::ranges::replace_if(
      spaced, [](char each) { return each < 'a' || each > 'z'; }, ' ');
  const std::vector<std::string_view> found = split(spaced, ' ');
  return std::ranges::find_first_of(found, words) != found.end();
}

bool is_occurrence(Instance view) {
  return view.is("product_definition") &&
         as_term(view.follow("frame_of_reference").text("name")) == "part occurrence";
}

std::optional<ItemRef> item_of(const Import& import, Instance instance) {
  const auto row = import.row_of(instance);
  if (const ImportedProduct* product = import.product_of(instance)) {
    if (product->kind == ProductKind::part || product->kind == ProductKind::unit)
      return ItemRef{ItemKind::product, product->key};
    if (product->kind != ProductKind::slot || !row) return std::nullopt;
    const Instance version =
        instance.is(import.mapping.view.entity) ? instance.follow(import.mapping.view.to) : instance;
    return ItemRef{ItemKind::slot, import.row_of(version).value_or(*row)};
  }
  if (!row) return std::nullopt;
  for (const ItemKind kind : {ItemKind::stay, ItemKind::move, ItemKind::location, ItemKind::job}) {
    if (import.writer.db().exists(concat({"SELECT 1 FROM ", table_of(kind).table, " WHERE key = ?1"}),
                                  {*row}))
      return ItemRef{kind, *row};
  }
  return std::nullopt;
}

std::vector<Property> properties_of(const Import& import, Instance owner) {
  const Mapping& mapping = import.mapping;
  std::vector<Property> found;
  for (const Instance property : owner.users(mapping.property.entity, mapping.property.to)) {
    for (const Instance link : property.users(mapping.value.entity, mapping.value.from)) {
      const Instance representation = link.follow(mapping.value.to);
      const std::vector<Instance> items = representation.follow_all("items");
      if (representation)
        found.push_back({property, link, representation, items.empty() ? Instance() : items.front()});
    }
  }
  return found;
}

Text property_name(const Import& import, Instance property) {
  const Text independent = import.text(property.follow("base_independent_property"), "property_type");
  return independent ? independent : name_or_class(import, property);
}

Instance property_named(const Import& import, Instance owner, std::string_view name) {
  for (const Property& each : properties_of(import, owner)) {
    if (!equal_ignoring_ascii_case(property_name(import, each.property).value_or(""), name)) continue;
    import.mapped(each.link);
    import.mapped(each.item);
    return each.item;
  }
  return {};
}

}  // namespace stepstore::part21
