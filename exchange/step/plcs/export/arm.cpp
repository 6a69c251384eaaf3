#include "exchange/step/plcs/export/spelling.hpp"

namespace stepstore::part21 {
namespace {

using std::nullopt;

class ArmSpelling final : public Spelling {
 public:
  explicit ArmSpelling(ExchangeWriter& writer) : Spelling(writer, Model::arm) {}

  [[nodiscard]] bool needs_category(ProductKind kind) const override { return kind == ProductKind::part; }

  Ref product(ProductKind kind, const Words& words) override {
    return out.add(entities_of(kind).product, {required(words.id), words.name, words.description});
  }

  void category(const Words& words, const std::vector<Ref>& products) override {
    relate(mapping.categorization, {},
           out.share("product_category", {nullopt, required(words.name), words.description}), products);
  }

  Ref view(ProductKind kind, const Words& words, const ViewContext& context, Ref version) override {
    const Ref frame = out.share("view_definition_context",
                                {required(context.application), required(context.life_cycle_stage), nullopt});
    return add(view_of(kind), words, version, {{mapping.context, frame}});
  }

  Ref usage(const Words& words, Ref parent, Ref child, const Text& designator,
            std::optional<Ref> quantity) override {
    return relate(mapping.usage, words, parent, child,
                  {{mapping.designator, designator}, {"quantity", quantity}});
  }

  Ref location(const Words& words, const std::vector<Representation>& representations) override {
    std::vector<Ref> items;
    items.reserve(representations.size());
    for (const Representation& each : representations) {
      items.push_back(std::visit([&](const auto& where) { return represent(where); }, each));
    }
    const Ref location =
        out.add("location", {required(words.name ? words.name : words.id), words.description, items});
    relate(mapping.identification, {.description = words.name ? Text() : std::string(kIdStandsForName)},
           words.id, location, {{"role", kLocationId}});
    return location;
  }

  Ref assigned_class(const Words& words) override {
    return out.share("class", {required(words.name), required(words.name), words.description});
  }

  Argument role(std::string_view /*entity*/, std::string_view name) override { return name; }

  void effectivity(Ref item, Period period) override {
    const Ref start = period.start == kDawn ? out.share("event", {"", kOpenStart, nullopt, nullopt, nullopt})
                                            : instant(period.start);
    const Ref dates =
        relate(mapping.period, {}, start, period.end == kForever ? Argument(nullopt) : instant(period.end));
    relate(mapping.effectivity, {}, dates, item, {{"role", "period"}});
  }

  Ref instant(Millis when) override {
    const CivilTime time = civil_time(when);
    const Ref zone = out.share("time_offset", {0, nullopt, Argument::enumeration("exact")});
    return out.add("date_time", {out.share("calendar_date", {time.year, time.month, time.day}),
                                 out.share("local_time", {time.hour, time.minute, time.second, zone})});
  }

  Ref counting_unit(std::string_view name) override {
    return out.share("context_dependent_unit", {name, Argument::enumeration("f")});
  }

 private:
  Ref representation(std::string_view name, const std::vector<Ref>& items) override {
    return out.add("representation",
                   {nullopt, name, nullopt, out.share("representation_context", {"", ""}), items});
  }

  [[nodiscard]] Argument plain_number(double value) const override {
    return Argument::typed("any_number_value", value);
  }

  Ref measure(Quantity quantity) {
    const UnitTerms& terms = terms_of_unit(quantity.unit);
    const std::string dimension = dimension_of_unit(quantity.unit);
    return out.add("value_with_unit",
                   {out.share(dimension + "_unit", {terms.name, Argument::enumeration(terms.si ? "t" : "f")}),
                    Argument::typed(dimension + "_measure", quantity.value)});
  }

  Ref represent(const GlobalPosition& position) {
    return out.add("global_location_representation",
                   {position.altitude ? Argument(measure(*position.altitude)) : nullopt, position.area,
                    measure(position.latitude), measure(position.longitude)});
  }

  Ref represent(const PostalAddress& postal) {
    const Address a = with_a_postal_field(postal.fields);
    const Ref address = out.add(
        "address", {a[0], a[2], a[3], a[4], a[5], a[6], a[7], a[8], a[1], a[9], a[10], a[11], a[12], a[13]});
    if (!postal.organizations.empty())
      out.add("address_assignment", {nullopt, address, postal.organizations});
    return out.add("address_based_location_representation", {address});
  }

  Ref represent(const OrganizationCodes& codes) {
    std::vector<Ref> list;
    list.reserve(codes.codes.size());
    for (const auto& [type, value] : codes.codes)
      list.push_back(out.add("organizational_location_identification", {type, value}));
    return out.add("organization_based_location_representation",
                   {list, out.share("organization", {codes.organization_id, codes.organization})});
  }

  Ref represent(const PlaceInItem& place) {
    return out.add("product_based_location_identification", {place.code, place.name, place.item});
  }

  Ref represent(const GridPosition& position) {
    const Ref grid = out.add("regional_grid_location_representation", {position.grid, position.description});
    for (const auto& [name, value] : position.coordinates)
      out.add("regional_coordinate", {name, measure(value), grid});
    return grid;
  }
};

}  // namespace

std::unique_ptr<Spelling> arm_spelling(ExchangeWriter& out) { return std::make_unique<ArmSpelling>(out); }

}  // namespace stepstore::part21
