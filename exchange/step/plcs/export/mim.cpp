#include <algorithm>

#include "exchange/step/plcs/export/spelling.hpp"

namespace stepstore::part21 {
namespace {

using std::nullopt;

std::string_view context_of_views(ProductKind kind) {
  if (kind == ProductKind::requirement) return kRequirementContext;
  return kind == ProductKind::part ? "part definition" : "";
}

class MimSpelling final : public Spelling {
 public:
  MimSpelling(ExchangeWriter& writer, Ref product_context)
      : Spelling(writer, Model::mim), product_context_(product_context) {}

  [[nodiscard]] bool needs_category(ProductKind /*kind*/) const override { return true; }

  Ref product(ProductKind kind, const Words& words) override {
    return out.add(entities_of(kind).product, {required(words.id), required(words.name), words.description,
                                               std::vector{product_context_}});
  }

  void category(const Words& words, const std::vector<Ref>& products) override {
    add(mapping.categorization, words, products);
  }

  Ref view(ProductKind kind, const Words& words, const ViewContext& context, Ref version) override {
    const Ref frame =
        out.share("product_definition_context",
                  {context_of_views(kind), out.share("application_context", {required(context.application)}),
                   required(context.life_cycle_stage)});
    const Ref view = add(view_of(kind), words, version, {{mapping.context, frame}});
    attach("name_attribute", words.name, view);
    return view;
  }

  Ref usage(const Words& words, Ref parent, Ref child, const Text& designator,
            std::optional<Ref> quantity) override {
    if (!quantity) return relate(mapping.usage, words, parent, child, {{mapping.designator, designator}});
    return relate(as("next_assembly_usage_occurrence+quantified_assembly_component_usage", mapping.usage),
                  words, parent, child, {{mapping.designator, designator}, {"quantity", quantity}});
  }

  Ref location(const Words& words, const std::vector<Representation>& representations) override {
    const auto is_grid = [](const Representation& each) {
      return std::holds_alternative<GridPosition>(each);
    };
    const Ref location =
        std::ranges::any_of(representations, is_grid)
            ? out.add("characterized_location_object",
                      {"", nullopt, required(words.id), required(words.name), words.description})
            : out.add("location", {required(words.id), required(words.name), words.description});
    for (const Representation& each : representations) {
      std::visit([&](const auto& where) { represent(location, where); }, each);
    }
    return location;
  }

  Ref assigned_class(const Words& words) override {
    return out.share("class", {required(words.name), words.description});
  }

  Argument role(std::string_view entity, std::string_view name) override {
    return out.share_named(entity, {{entity == "approval_role" ? "role" : "name", name}});
  }

  void effectivity(Ref item, Period period) override {
    const Argument end = period.end == kForever ? Argument(nullopt) : instant(period.end);
    const Argument start = period.start == kDawn ? Argument(nullopt) : instant(period.start);
    relate(mapping.effectivity, {}, relate(mapping.period, {}, start, end), item);
  }

  Ref instant(Millis when) override {
    const CivilTime time = civil_time(when);
    const Ref zone =
        out.share("coordinated_universal_time_offset", {0, nullopt, Argument::enumeration("exact")});
    return out.add("date_and_time", {out.share("calendar_date", {time.year, time.day, time.month}),
                                     out.share("local_time", {time.hour, time.minute, time.second, zone})});
  }

  Ref counting_unit(std::string_view name) override {
    return out.share("context_dependent_unit", {dimensions(0), name});
  }

 private:
  void attach(std::string_view entity, const Text& text, Ref item) {
    if (text) out.add(entity, {text, item});
  }

  Ref representation(std::string_view name, const std::vector<Ref>& items) override {
    return representation_in(nullopt, name, items);
  }

  Ref representation_in(const Text& context, std::string_view name, const std::vector<Ref>& items) {
    return out.add("representation",
                   {name, items, out.share("representation_context", {required(context), ""})});
  }

  [[nodiscard]] Argument plain_number(double value) const override {
    return Argument::typed("count_measure", value);
  }

  Ref dimensions(double length) {
    return out.share("dimensional_exponents", {length, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0});
  }

  Ref unit(std::string_view symbol) {
    const UnitTerms& terms = terms_of_unit(symbol);
    const std::string dimension = dimension_of_unit(symbol);
    const bool is_length = dimension == "length";
    if (terms.si) {
      return out.share(dimension + "_unit+si_unit",
                       {terms.prefix.empty() ? Argument(nullopt) : Argument::enumeration(terms.prefix),
                        Argument::enumeration(is_length ? "metre" : "radian")});
    }
    const std::string_view base = is_length ? "m" : "rad";
    const Ref factor = out.share(
        dimension + "_measure_with_unit",
        {Argument::typed(dimension + "_measure", Quantity{1, symbol}.in(base, "a unit")), unit(base)});
    return out.share(dimension + "_unit+conversion_based_unit",
                     {terms.name, factor, dimensions(is_length ? 1 : 0)});
  }

  Ref measure(std::string_view name, Quantity quantity) {
    const std::string dimension = dimension_of_unit(quantity.unit);
    return out.add(dimension + "_measure_with_unit+measure_representation_item",
                   {Argument::typed(dimension + "_measure", quantity.value), unit(quantity.unit), name});
  }

  Ref way(std::string_view name) { return out.share("location_representation_role", {"", name, nullopt}); }

  void assign(Ref location, Ref role, Ref item, const Words& words = {}) {
    out.add("applied_location_representation_assignment",
            {required(words.id), required(words.name), words.description, location, role, std::vector{item}});
  }

  void represent(Ref location, const GlobalPosition& position) {
    std::vector items{measure("latitude", position.latitude), measure("longitude", position.longitude)};
    if (position.altitude) items.push_back(measure("altitude", *position.altitude));
    const Ref item = representation_in(position.area, kGlobalRepresentation, items);
    assign(location, way("global"), item);
  }

  void represent(Ref location, const PostalAddress& postal) {
    const Address a = with_a_postal_field(postal.fields);
    NamedArguments arguments;
    for (std::size_t i = 1; i + 1 < a.size(); ++i) arguments.push_back({kAddressFields[i], a[i]});
    std::string_view entity = "address";
    if (!postal.people.empty()) {
      entity = "personal_address";
      arguments.push_back({"people", postal.people});
    }
    if (!postal.organizations.empty()) {
      entity = postal.people.empty() ? "organizational_address" : "organizational_address+personal_address";
      arguments.push_back({"organizations", postal.organizations});
    }
    if (postal.people.size() == 1 && postal.organizations.size() == 1) {
      entity = "person_and_organization_address";
      out.share("person_and_organization", {postal.people.front(), postal.organizations.front()});
    }
    if (entity != "address") arguments.push_back({"description", postal.description});
    const Ref address = out.add_named(entity, arguments);
    attach("name_attribute", a.front(), address);
    attach("id_attribute", a.back(), address);
    assign(location, way("address"), address);
  }

  void represent(Ref location, const OrganizationCodes& codes) {
    const Ref organization = out.share("organization", {codes.organization_id, codes.organization, nullopt});
    const Ref list = out.add("location_representation_role", {"", "organization", nullopt});
    if (codes.codes.empty()) assign(location, list, organization);
    for (int position = 0; const auto& [type, value] : codes.codes) {
      assign(location, list, organization, {type, value, std::to_string(++position)});
    }
  }

  void represent(Ref location, const PlaceInItem& place) {
    assign(location, way("product"), place.item, {place.code, place.name});
  }

  void represent(Ref location, const GridPosition& grid) {
    std::vector<Ref> items;
    items.reserve(grid.coordinates.size());
    for (const auto& [name, value] : grid.coordinates) items.push_back(measure(name, value));
    // A representation has at least one item.
    if (items.empty()) items.push_back(out.share("representation_item", {""}));
    const Ref value = representation(kGridRepresentation, items);
    attach("id_attribute", grid.grid, value);
    attach("description_attribute", grid.description, value);
    relate(mapping.value, {}, add(mapping.property, {.name = "grid"}, location), value);
  }

  Ref product_context_;
};

}  // namespace

std::unique_ptr<Spelling> mim_spelling(ExchangeWriter& out, Ref product_context) {
  return std::make_unique<MimSpelling>(out, product_context);
}

}  // namespace stepstore::part21
