#include <algorithm>

#include "exchange/step/plcs/export/spelling.hpp"

namespace stepstore::part21 {
namespace {

using std::nullopt;

class MimSpelling final : public Spelling {
 public:
  MimSpelling(ExchangeWriter& out, Ref application)
      : out_(out), product_context_(out.add("product_context", {"", application, ""})) {}

  [[nodiscard]] bool needs_category(ProductKind /*kind*/) const override { return true; }

  Ref product(ProductKind /*kind*/, const Words& words) override {
    return out_.add("product", {required(words.id), required(words.name), words.description,
                                std::vector{product_context_}});
  }

  void category(const Words& words, const std::vector<Ref>& products) override {
    out_.add("product_related_product_category", {required(words.name), words.description, products});
  }

  // The subtypes that a CAD file gave a part's versions and views belong to its schema, not to this one.
  Ref version(ProductKind kind, const Text& type, const Words& words, Ref product) override {
    return out_.add(kind == ProductKind::part ? "product_definition_formation" : type.value(),
                    {required(words.id), words.description, product});
  }

  Ref view(ProductKind kind, const Words& words, const ViewContext& context, Ref version) override {
    const Ref frame = out_.share("product_definition_context",
                                 {kind == ProductKind::part ? "part definition" : "",
                                  out_.share("application_context", {required(context.application)}),
                                  required(context.life_cycle_stage)});
    const Ref view = out_.add("product_definition", {required(words.id), words.description, version, frame});
    attach("name_attribute", words.name, view);
    return view;
  }

  void succession(const Text& type, const Words& words, Ref earlier, Ref later) override {
    relate(type.value_or("product_definition_formation_relationship"),
           type ? words : Words{.name = "sequence"}, earlier, later);
  }

  void individual(Ref part, Ref unit) override { relate("product_design_to_individual", {}, part, unit); }

  void usage(const Words& words, Ref parent, Ref child, const Text& designator,
             std::optional<double> quantity) override {
    if (!quantity) {
      out_.add("next_assembly_usage_occurrence",
               {required(words.id), required(words.name), words.description, parent, child, designator});
      return;
    }
    const Ref measure =
        out_.share("measure_with_unit", {Argument::typed("count_measure", *quantity), counting_unit("each")});
    out_.add(
        "next_assembly_usage_occurrence+quantified_assembly_component_usage",
        {designator, required(words.id), required(words.name), words.description, parent, child, measure});
  }

  void mounting(const Words& words, Ref host, Ref slot) override {
    relate("attachment_slot_on_product", words, host, slot);
  }

  Ref in_slot(const Words& words, Ref slot, Ref occupant) override {
    return relate("product_in_attachment_slot", words, slot, occupant);
  }

  Ref location(const Words& words, const std::vector<Representation>& representations) override {
    const auto is_grid = [](const Representation& each) {
      return std::holds_alternative<GridPosition>(each);
    };
    const Ref location =
        std::ranges::any_of(representations, is_grid)
            ? out_.add("characterized_location_object",
                       {"", nullopt, required(words.id), required(words.name), words.description})
            : out_.add("location", {required(words.id), required(words.name), words.description});
    for (const Representation& each : representations) {
      std::visit([&](const auto& where) { represent(location, where); }, each);
    }
    return location;
  }

  Ref link(const Words& words, Ref relating, Ref related) override {
    return relate("location_relationship", words, relating, related);
  }

  void classification(const Words& words, std::string_view role, const std::vector<Ref>& items) override {
    out_.add("applied_classification_assignment",
             {out_.share("class", {required(words.name), words.description}),
              out_.share("classification_role", {role, nullopt}), items});
  }

  Ref placing(const Text& description, Ref unit, Ref location) override {
    return out_.add("applied_location_assignment",
                    {"", "", description, location, out_.share("location_role", {"", "actual", nullopt}),
                     std::vector{unit}});
  }

  void effectivity(Ref item, Period period) override {
    const Ref dates = out_.add("dated_effectivity", {"", instant(period.end), instant(period.start)});
    out_.add("applied_effectivity_assignment", {dates, std::vector{item}});
  }

  Ref number(Ref owner, std::string_view name, const Text& description, double value) override {
    const Ref item = out_.add("measure_representation_item",
                              {name, Argument::typed("count_measure", value), counting_unit(name)});
    return property(owner, name, description, representation(name, {item}));
  }

  Ref remark(Ref owner, std::string_view name, std::string_view text) override {
    return property(owner, name, nullopt,
                    representation(name, {out_.add("descriptive_representation_item", {name, text})}));
  }

 private:
  Ref relate(std::string_view entity, const Words& words, Ref relating, Ref related) {
    return out_.add(entity, {required(words.id), required(words.name), words.description, relating, related});
  }

  void attach(std::string_view entity, const Text& text, Ref item) {
    if (text) out_.add(entity, {text, item});
  }

  Ref representation(std::string_view name, const std::vector<Ref>& items, const Text& context = {}) {
    return out_.add("representation",
                    {name, items, out_.share("representation_context", {required(context), ""})});
  }

  Ref property(Ref owner, std::string_view name, const Text& description, Ref value) {
    const Ref property = out_.add("property_definition", {name, description, owner});
    out_.add("property_definition_representation", {property, value});
    return property;
  }

  std::optional<Ref> instant(Millis when) {
    if (when == kDawn || when == kForever) return nullopt;
    const CivilTime time = civil_time(when);
    const Ref zone =
        out_.share("coordinated_universal_time_offset", {0, nullopt, Argument::enumeration("exact")});
    return out_.add("date_and_time", {out_.share("calendar_date", {time.year, time.day, time.month}),
                                      out_.share("local_time", {time.hour, time.minute, time.second, zone})});
  }

  Ref dimensions(double length) {
    return out_.share("dimensional_exponents", {length, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0});
  }

  Ref counting_unit(std::string_view name) {
    return out_.share("context_dependent_unit", {dimensions(0), name});
  }

  Ref unit(std::string_view symbol) {
    const UnitTerms& terms = terms_of_unit(symbol);
    const std::string dimension = dimension_of_unit(symbol);
    const bool is_length = dimension == "length";
    if (terms.si) {
      return out_.share(dimension + "_unit+si_unit",
                        {terms.prefix.empty() ? Argument(nullopt) : Argument::enumeration(terms.prefix),
                         Argument::enumeration(is_length ? "metre" : "radian")});
    }
    const std::string_view base = is_length ? "m" : "rad";
    const Ref factor = out_.share(
        dimension + "_measure_with_unit",
        {Argument::typed(dimension + "_measure", Quantity{1, symbol}.in(base, "a unit")), unit(base)});
    return out_.share(dimension + "_unit+conversion_based_unit",
                      {terms.name, factor, dimensions(is_length ? 1 : 0)});
  }

  Ref measure(std::string_view name, Quantity quantity) {
    const std::string dimension = dimension_of_unit(quantity.unit);
    return out_.add(dimension + "_measure_with_unit+measure_representation_item",
                    {Argument::typed(dimension + "_measure", quantity.value), unit(quantity.unit), name});
  }

  Ref role(std::string_view name) { return out_.share("location_representation_role", {"", name, nullopt}); }

  void assign(Ref location, Ref role, Ref item, const Words& words = {}) {
    out_.add(
        "applied_location_representation_assignment",
        {required(words.id), required(words.name), words.description, location, role, std::vector{item}});
  }

  void represent(Ref location, const GlobalPosition& position) {
    std::vector items{measure("latitude", position.latitude), measure("longitude", position.longitude)};
    if (position.altitude) items.push_back(measure("altitude", *position.altitude));
    const Ref item = representation(kGlobalRepresentation, items, position.area);
    assign(location, role("global"), item);
  }

  void represent(Ref location, const Address& a) {
    const Ref address =
        out_.add("address", {a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8], a[9], a[10], a[11], a[12]});
    attach("name_attribute", a.front(), address);
    attach("id_attribute", a.back(), address);
    assign(location, role("address"), address);
  }

  void represent(Ref location, const OrganizationCodes& codes) {
    const Ref organization = out_.share("organization", {codes.organization_id, codes.organization, nullopt});
    const Ref list = out_.add("location_representation_role", {"", "organization", nullopt});
    if (codes.codes.empty()) assign(location, list, organization);
    for (int position = 0; const auto& [type, value] : codes.codes) {
      assign(location, list, organization, {type, value, std::to_string(++position)});
    }
  }

  void represent(Ref location, const PlaceInItem& place) {
    assign(location, role("product"), place.item, {place.code, place.name});
  }

  void represent(Ref location, const GridPosition& grid) {
    std::vector<Ref> items;
    items.reserve(grid.coordinates.size());
    for (const auto& [name, value] : grid.coordinates) items.push_back(measure(name, value));
    // A representation has at least one item.
    if (items.empty()) items.push_back(out_.share("representation_item", {""}));
    const Ref value = representation(kGridRepresentation, items);
    attach("id_attribute", grid.grid, value);
    attach("description_attribute", grid.description, value);
    property(location, "grid", nullopt, value);
  }

  ExchangeWriter& out_;
  Ref product_context_;
};

}  // namespace

std::unique_ptr<Spelling> mim_spelling(ExchangeWriter& out, Ref application) {
  return std::make_unique<MimSpelling>(out, application);
}

}  // namespace stepstore::part21
