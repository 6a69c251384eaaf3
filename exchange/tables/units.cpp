#include "store/model/products/units.hpp"

#include <array>
#include <map>

#include "exchange/tables/described.hpp"
#include "store/model/locations/locations.hpp"
#include "store/model/locations/module.hpp"
#include "store/model/products/module.hpp"

namespace stepstore::imports {
namespace unit_rows {

enum : std::size_t { kId, kPart, kName, kCategory, kLocation, kLocationCategory };
constexpr auto kFields = std::to_array<sheet::Field>({
    {.name = "id", .need = sheet::Field::Need::value},
    {"part"},
    {"name"},
    {"category"},
    {"location"},
    {"location_category"},
});

class Units {
 public:
  explicit Units(Load& load) : load_(load), catalog_(load), described_(load, catalog_, "unit") {}

  void run() {
    while (load_.next_row()) {
      Key unit = 0;
      if (!load_.for_row(load_.table.row(), {}, [&] { unit = describe_unit(); })) continue;
      if (const Text location = load_.text(kLocation)) {
        load_.for_row(load_.table.row(), kLocation, [&] { place(unit, *location); });
      }
    }
    categorize_new_parts();
  }

 private:
  // The units that this file gives a part that it has made, by their categories.
  struct NewPart {
    std::vector<Key> units;
    std::map<std::string, std::vector<Key>> categories;
  };

  Key describe_unit() {
    const Label label{*load_.text(kId), load_.text(kName)};
    const Text part_name = load_.text(kPart);
    const auto part = part_name ? std::optional(catalog_.part(*part_name)) : std::nullopt;
    std::optional<Key> unit = find_unit(load_.db, part, label.id);
    if (!unit && part) catalog_.remark_on_namesake(label.id);
    if (!unit && !part) unit = catalog_.find_by_id(unit_naming(), label.id);
    if (!unit) unit = catalog_.added(add_unit(load_.writer, part, label), "unit");
    described_.visit(*unit);
    described_.fill({"product", *unit}, {{"name", label.name}});
    categorize_unit(*unit, part);
    return *unit;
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

  void place(Key unit, const std::string& name) {
    const Text category = load_.text(kLocationCategory);
    const std::optional<Key> location = catalog_.find_location(name, category);
    if (!location) throw catalog_.unknown(location_naming(), name, catalog_.locations_in(category));
    const auto present = load_.db.integer(
        "SELECT assigned_location FROM applied_location_assignment WHERE item = ?1 AND "
        "effectivity_start_date IS NULL",
        {unit});
    if (present == location) return;
    if (present) described_.replacing("location");
    move_unit(load_.writer, unit, *location, Period{});
    described_.changed();
  }

  Load& load_;
  Catalog catalog_;
  Described described_;
  std::map<Key, NewPart> new_parts_;
};

}  // namespace unit_rows

Subject units() {
  return {"units", unit_rows::kFields, [](Load& load) { unit_rows::Units(load).run(); }};
}

}  // namespace stepstore::imports
