#include <algorithm>

#include "exchange/step/plcs/import/dates.hpp"
#include "exchange/step/plcs/import/values.hpp"
#include "store/base/text.hpp"
#include "store/model/meters/readings.hpp"

// Each dated number among the properties of a realized unit is a reading, unless it is described as a reset.
namespace stepstore::part21 {
namespace {

std::optional<Millis> date_of_reading(const Import& import, const Property& property, Instance item) {
  for (const Instance dated : {item, property.link, property.representation, property.property}) {
    if (const auto date = date_of(import, dated)) return date;
  }
  return std::nullopt;
}

// A property names its meter, unless it has several numbers or no name.
void add_readings(Import& import, Key unit, const Property& property) {
  std::vector<Instance> items = property.representation.follow_all("items");
  std::erase_if(items, [](Instance each) { return !each["value_component"].number(); });
  const Text shared_name = property_name(import, property.property);
  for (const Instance item : items) {
    const Text meter = shared_name && items.size() == 1 ? shared_name : name_or_class(import, item);
    const auto date = date_of_reading(import, property, item);
    if (!date) continue;  // it is a plain property
    if (!meter) {
      import.leave_in_source(property.property, "a reading needs a name");
      continue;
    }
    import.mapped(property.link);
    import.mapped(item);
    const bool is_reset = property.property.text("description") == kMeterReset;
    (is_reset ? reset_meter : record_reading)(import.writer, unit, *meter, *date,
                                              *item["value_component"].number());
    const auto key = import.writer.db().integer(
        "SELECT key FROM meter_mark WHERE definition = ?1 AND meter = ?2 AND date = ?3 AND is_reset = ?4",
        {unit, fold(*meter), date, is_reset});
    import.origins.emplace_back(key.value(), property.property.number());
  }
}

// The product, and its realized versions with their views.
std::vector<Instance> realized_forms(const Import& import, Instance product, Key unit) {
  std::vector<Instance> forms{product};
  for (const Instance version : import.versions_of(product)) {
    if (import.row_of(version) != unit) continue;
    forms.push_back(version);
    for (const Instance view : import.views_of(version)) forms.push_back(view);
  }
  return forms;
}

}  // namespace

void import_readings(Import& import) {
  for (const Instance product : import.graph.all("product")) {
    const ImportedProduct* unit = import.product_of(product);
    if (unit == nullptr || !unit->realized) continue;
    for (const Instance owner : realized_forms(import, product, unit->key)) {
      for (const Property& property : properties_of(import, owner))
        import.attempt_part_of(property.property, [&] { add_readings(import, unit->key, property); });
    }
  }
}

}  // namespace stepstore::part21
