#include <array>

#include "exchange/step/plcs/export/spelling.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

using std::nullopt;

struct KindEntities {
  std::string_view product;
  std::string_view view;
};
// By ProductKind.
constexpr std::array<KindEntities, 3> kKindEntities{{
    {"part", "part_view_definition"},
    {"product_as_individual", "product_as_individual_view"},
    {"attachment_slot", "attachment_slot_definition"},
}};

const KindEntities& entities_of(ProductKind kind) { return kKindEntities.at(static_cast<std::size_t>(kind)); }

class ArmSpelling final : public Spelling {
 public:
  explicit ArmSpelling(ExchangeWriter& out) : out_(out) {}

  [[nodiscard]] bool needs_category(ProductKind kind) const override { return kind == ProductKind::part; }

  Ref product(ProductKind kind, const Words& words) override {
    return out_.add(entities_of(kind).product, {required(words.id), words.name, words.description});
  }

  void category(const Words& words, const std::vector<Ref>& products) override {
    out_.add("product_category_assignment",
             {out_.share("product_category", {nullopt, required(words.name), words.description}), products});
  }

  Ref version(ProductKind kind, const Text& type, const Words& words, Ref product) override {
    const std::string entity =
        kind == ProductKind::part ? "part_version" : replace_all(type.value(), "realised", "realized");
    return out_.add(entity, {required(words.id), words.description, product});
  }

  Ref view(ProductKind kind, const Words& words, const ViewContext& context, Ref version) override {
    const Ref frame = out_.share("view_definition_context", {required(context.application),
                                                             required(context.life_cycle_stage), nullopt});
    return out_.add(entities_of(kind).view,
                    {required(words.id), words.name, words.description, frame, std::vector<Ref>(), version});
  }

  void succession(const Text& type, const Words& words, Ref earlier, Ref later) override {
    if (!type) {
      out_.add("product_version_relationship", {"sequence", words.description, earlier, later});
    } else if (type == "product_planned_to_realized") {
      out_.add(*type, {earlier, later});
    } else {
      out_.add(*type, {required(words.id), required(words.name), words.description, earlier, later});
    }
  }

  void individual(Ref part, Ref unit) override { out_.add("product_design_to_individual", {part, unit}); }

  void usage(const Words& words, Ref parent, Ref child, const Text& designator,
             std::optional<double> quantity) override {
    std::optional<Ref> amount;
    if (quantity)
      amount = out_.share("value_with_unit",
                          {counting_unit("each"), Argument::typed("any_number_value", *quantity)});
    out_.add("next_assembly_usage",
             {words.id, words.name, words.description, parent, child, amount, designator});
  }

  void mounting(const Words& words, Ref host, Ref slot) override {
    out_.add("attachment_slot_on_product",
             {required(words.id), required(words.name), words.description, host, slot});
  }

  Ref in_slot(const Words& words, Ref slot, Ref occupant) override {
    return out_.add("product_in_attachment_slot",
                    {words.id, nullopt, words.description, occupant, slot, required(words.name)});
  }

  Ref location(const Words& words, const std::vector<Representation>& representations) override {
    std::vector<Ref> items;
    items.reserve(representations.size());
    for (const Representation& each : representations) {
      items.push_back(std::visit([&](const auto& where) { return represent(where); }, each));
    }
    const Ref location =
        out_.add("location", {required(words.name ? words.name : words.id), words.description, items});
    out_.add("identification_assignment",
             {required(words.id), kLocationId, words.name ? Argument(nullopt) : kIdStandsForName,
              std::vector{location}});
    return location;
  }

  Ref link(const Words& words, Ref relating, Ref related) override {
    return out_.add("location_relationship", {required(words.name), words.description, relating, related});
  }

  void classification(const Words& words, std::string_view role, const std::vector<Ref>& items) override {
    out_.add(
        "classification_assignment",
        {out_.share("class", {required(words.name), required(words.name), words.description}), items, role});
  }

  Ref placing(const Text& description, Ref unit, Ref location) override {
    return out_.add("location_assignment", {description, "actual", unit, location});
  }

  void effectivity(Ref item, Period period) override {
    const Ref start = period.start == kDawn ? out_.share("event", {"", kOpenStart, nullopt, nullopt, nullopt})
                                            : instant(period.start);
    const Ref dates =
        out_.add("dated_effectivity",
                 {"", "", nullopt, start, period.end == kForever ? Argument(nullopt) : instant(period.end)});
    out_.add("effectivity_assignment", {dates, "period", std::vector{item}});
  }

  Ref number(Ref owner, std::string_view name, const Text& description, double value) override {
    return property(owner, name, description,
                    out_.add("numerical_item_with_unit",
                             {name, counting_unit(name), Argument::typed("any_number_value", value)}));
  }

  Ref remark(Ref owner, std::string_view name, std::string_view text) override {
    return property(owner, name, nullopt, out_.add("string_representation_item", {name, text}));
  }

 private:
  Ref property(Ref owner, std::string_view name, const Text& description, Ref item) {
    const Ref value =
        out_.add("representation",
                 {nullopt, name, nullopt, out_.share("representation_context", {"", ""}), std::vector{item}});
    const Ref property = out_.add("assigned_property", {nullopt, name, description, owner});
    out_.add("property_representation", {nullopt, property, value, nullopt});
    return property;
  }

  Ref instant(Millis when) {
    const CivilTime time = civil_time(when);
    const Ref zone = out_.share("time_offset", {0, nullopt, Argument::enumeration("exact")});
    return out_.add("date_time", {out_.share("calendar_date", {time.year, time.month, time.day}),
                                  out_.share("local_time", {time.hour, time.minute, time.second, zone})});
  }

  Ref counting_unit(std::string_view name) {
    return out_.share("context_dependent_unit", {name, Argument::enumeration("f")});
  }

  Ref measure(Quantity quantity) {
    const UnitTerms& terms = terms_of_unit(quantity.unit);
    const std::string dimension = dimension_of_unit(quantity.unit);
    return out_.add("value_with_unit", {out_.share(dimension + "_unit",
                                                   {terms.name, Argument::enumeration(terms.si ? "t" : "f")}),
                                        Argument::typed(dimension + "_measure", quantity.value)});
  }

  Ref represent(const GlobalPosition& position) {
    return out_.add("global_location_representation",
                    {position.altitude ? Argument(measure(*position.altitude)) : nullopt, position.area,
                     measure(position.latitude), measure(position.longitude)});
  }

  Ref represent(const Address& a) {
    const Ref address = out_.add(
        "address", {a[0], a[2], a[3], a[4], a[5], a[6], a[7], a[8], a[1], a[9], a[10], a[11], a[12], a[13]});
    return out_.add("address_based_location_representation", {address});
  }

  Ref represent(const OrganizationCodes& codes) {
    std::vector<Ref> list;
    list.reserve(codes.codes.size());
    for (const auto& [type, value] : codes.codes)
      list.push_back(out_.add("organizational_location_identification", {type, value}));
    return out_.add("organization_based_location_representation",
                    {list, out_.share("organization", {codes.organization_id, codes.organization})});
  }

  Ref represent(const PlaceInItem& place) {
    return out_.add("product_based_location_identification", {place.code, place.name, place.item});
  }

  Ref represent(const GridPosition& position) {
    const Ref grid = out_.add("regional_grid_location_representation", {position.grid, position.description});
    for (const auto& [name, value] : position.coordinates)
      out_.add("regional_coordinate", {name, measure(value), grid});
    return grid;
  }

  ExchangeWriter& out_;
};

}  // namespace

std::unique_ptr<Spelling> arm_spelling(ExchangeWriter& out) { return std::make_unique<ArmSpelling>(out); }

}  // namespace stepstore::part21
