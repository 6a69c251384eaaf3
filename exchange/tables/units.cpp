#include "store/model/products/units.hpp"

#include <array>
#include <map>
#include <utility>

#include "exchange/tables/described.hpp"
#include "exchange/tables/places.hpp"
#include "store/model/locations/locations.hpp"
#include "store/model/locations/module.hpp"
#include "store/model/products/module.hpp"

namespace stepstore::imports {
namespace unit_rows {

enum : std::size_t {
  kId,
  kPart,
  kName,
  kCategory,
  kLocation,
  kLocationCategory,
  kLocationParent,
  kAt,
  kDescription
};
constexpr auto kFields = std::to_array<sheet::Field>({
    {.name = "id", .need = sheet::Field::Need::value},
    {"part"},
    {"name"},
    {"category"},
    {"location"},
    {"location_category"},
    {.name = "location_parent", .match = sheet::Field::Match::never},
    {.name = "at", .type = sheet::Field::Type::instant, .match = sheet::Field::Match::never},
    {.name = "description", .match = sheet::Field::Match::when_keeping_columns},
});

class Units {
 public:
  explicit Units(Load& load)
      : load_(load),
        catalog_(load, {{kId, kPart}}),
        described_(load, catalog_, "unit"),
        places_(load, catalog_) {}

  void run() {
    while (load_.next_row()) {
      Key unit = 0;
      if (!load_.for_row(load_.table.row(), {}, [&] { unit = describe_unit(); })) continue;
      load_.for_row(load_.table.row(), kLocation, [&] { place(unit); });
    }
    record_sightings(load_, std::move(sightings_), kLocation);
    categorize_new_parts();
  }

 private:
  // The units that this file gives a part that it has made, by their categories.
  struct NewPart {
    std::vector<Key> units;
    std::map<std::string, std::vector<Key>> categories;
  };

  Key describe_unit() {
    const Label label{*load_.text(kId), load_.text(kName), load_.text(kDescription)};
    const Text part_name = load_.text(kPart);
    const auto part = part_name ? std::optional(catalog_.part(*part_name)) : std::nullopt;
    std::optional<Key> unit = find_unit(load_.db, part, label.id);
    const bool is_known = unit.has_value();
    if (!unit && part) unit = catalog_.give_part_to_namesake(*part, label.id);
    const bool took_part = unit && !is_known;
    catalog_.remark_on_placeholder(label.id);
    if (!unit && !part) unit = catalog_.find_by_id(unit_naming(), label.id);
    const bool is_new = !unit;
    if (is_new) remark_on_other_spelling(part, label.id);
    if (!unit) unit = catalog_.added(add_unit(load_.writer, part, label), "unit");
    described_.visit(*unit);
    if (took_part) described_.changed();
    if (!is_new)
      described_.fill({"product", *unit}, {{"name", label.name}, {"description", label.description}});
    categorize_unit(*unit, part);
    return *unit;
  }

  void remark_on_other_spelling(std::optional<Key> part, std::string_view serial) {
    if (match_any_id(load_.db, unit_naming(), serial) == Likeness::none) return;
    const Matches like = match_name(load_.db, unit_naming(), serial, catalog_.units_of(part));
    if (like.likeness == Likeness::id_without_case)
      catalog_.remark_on_likeness(unit_naming(), serial, like.keys.front(), false);
  }

  void categorize_unit(Key unit, std::optional<Key> part) {
    if (!load_.table.has(kCategory)) return;
    const std::vector<std::string> categories = catalog_.categories(kCategory);
    if (part && catalog_.is_new(*part)) {
      new_parts_[*part].units.push_back(unit);
      for (const std::string& category : categories) new_parts_[*part].categories[category].push_back(unit);
      return;
    }
    for (const std::string& category : categories) {
      const bool inherited = load_.db.exists(R"(
          SELECT 1 FROM product_design_to_individual AS d CROSS JOIN product_category_member AS m
          WHERE d.key = ?1 AND m.product = d.relating_product AND m.category = ?2)",
                                             {unit, category_key(category)});
      if (!inherited && categorize(load_.writer, unit, category)) described_.changed();
    }
  }

  // What all the units of a new part are, the part is.
  void categorize_new_parts() {
    for (const auto& [key, part] : new_parts_) {
      for (const auto& [category, units] : part.categories) {
        for (const Key product : units == part.units ? std::vector{key} : units)
          categorize(load_.writer, product, category);
      }
    }
  }

  void place(Key unit) {
    const sheet::Table& table = load_.table;
    const std::optional<Key> location =
        places_.find({table.text(kLocation), table.text(kLocationCategory), table.text(kLocationParent)},
                     Places::Missing::is_refused);
    if (!location) return;
    const std::optional<Millis> at = table.instant(kAt);
    at ? sightings_.push_back({unit, *at, table.row(), *location}) : place_for_all_time(unit, *location);
  }

  void place_for_all_time(Key unit, Key location) {
    const auto present = load_.db.integer(
        "SELECT assigned_location FROM applied_location_assignment WHERE item = ?1 AND "
        "effectivity_start_date IS NULL",
        {unit});
    if (present && present != location) described_.replacing("location");
    if (!catalog_.is_new(unit)) remark_on_undated_place(unit, location, present);
    if (present == location) return;
    move_unit(load_.writer, unit, location, Period{});
    described_.changed();
  }

  void remark_on_undated_place(Key unit, Key location, std::optional<Key> always) {
    const auto latest = load_.db.integer(
        "SELECT assigned_location FROM applied_location_assignment WHERE item = ?1 ORDER BY "
        "effectivity_start_date DESC",
        {unit});
    const bool rewrites = always && always != location;
    if (!rewrites && (always || latest.value_or(location) == location)) return;
    const auto name = [this](Key place) { return qualified_name(load_.db, location_naming(), place); };
    load_.remark(
        rewrites ? "rewritten" : "moved since",
        fmt::format(
            "unit {} has now always been at {}, {} {}; if it has moved, {}give the date: with at = DATE",
            qualified_name(load_.db, unit_naming(), unit), name(location),
            rewrites ? "and never at" : "until it moved to", name(rewrites ? *always : *latest),
            rewrites ? "undo this and " : ""));
  }

  Load& load_;
  Catalog catalog_;
  Described described_;
  Places places_;
  std::vector<Sighting> sightings_;
  std::map<Key, NewPart> new_parts_;
};

}  // namespace unit_rows

Subject units() {
  return {"units", unit_rows::kFields, [](Load& load) { unit_rows::Units(load).run(); },
          "their units would be missing, or as they were before", ItemKind::product};
}

}  // namespace stepstore::imports
