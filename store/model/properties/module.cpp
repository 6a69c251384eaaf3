#include "store/model/properties/module.hpp"

#include <string>

#include "store/base/text.hpp"
#include "store/core/breaches.hpp"
#include "store/core/describe.hpp"
#include "store/core/things.hpp"
#include "store/model/properties/properties.hpp"

namespace stepstore {
namespace {

// Keys are hashes, so the key alone tells which kind of item it is.
std::string item_words(Database& db, Key item) {
  for (const ItemTable& kind : kItemTables) {
    if (is_present(db, {kind.table, item})) return describe_row(db, {kind.table, item});
  }
  return "a deleted item";
}

void check_property_name(Database& db, Key property, Breaches& found) {
  report_twins(
      db, kProperties,
      "SELECT key FROM general_property WHERE name = (SELECT name FROM general_property WHERE key = ?1)",
      property, found);
}

constexpr std::string_view kHasItsType = R"(
    CASE value_type WHEN 'text' THEN text_value WHEN 'number' THEN number_value
                    WHEN 'date' THEN value_date ELSE boolean_value END IS NOT NULL)";

// One copy can give a value while another changes the type.
void check_values(Database& db, Key property, Breaches& found) {
  static const std::string mistyped = concat({R"(
      SELECT v.key FROM general_property AS p CROSS JOIN property_definition AS v
      WHERE p.key = ?1 AND v.property = p.key AND NOT )",
                                              kHasItsType});
  for (const Key value : db.keys(mistyped, {property})) {
    found.push_back(breach_of(db, "type", property, "a value has the type of its property",
                              {{kPropertyValues, value}, {kProperties, property}}));
  }
}

// One copy can give an item a value while another combines that item with one that has a value.
void check_single_values(Database& db, Key item, Breaches& found) {
  for (Rows twins = db.query(R"(SELECT min(key), max(key) FROM property_definition
                                WHERE product = ?1 OR slot = ?1 OR stay = ?1 OR move = ?1 OR location = ?1
                                GROUP BY +property HAVING count(*) > 1)",
                             {item});
       twins.next();) {
    found.push_back(breach_of(db, "one value", item, "an item has one value of a property",
                              {{kPropertyValues, twins.integer(0)}, {kPropertyValues, twins.integer(1)}}));
  }
}

std::vector<Watch> watches_of_items() {
  std::vector<Watch> watches;
  for (const std::string_view column : {"product", "slot", "stay", "move", "location"})
    watches.push_back({.table = kPropertyValues, .column = column, .safe_when_added = true});
  return watches;
}

}  // namespace

const Naming& property_naming() {
  static const Naming naming{"property",
                             "SELECT n.key, n.id FROM (SELECT key, name AS id, name AS id_folded FROM "
                             "general_property) AS n WHERE true",
                             "SELECT name FROM general_property WHERE key = ?1", Naming::Match::id};
  return naming;
}

Module properties_module() {
  // A value that is gone breaks no rule.
  static const std::string value_fits = concat({R"(
      SELECT 1 WHERE NOT EXISTS (SELECT 1 FROM property_definition AS v CROSS JOIN general_property AS p
                                 WHERE v.key = ?1 AND p.key = v.property AND NOT )",
                                                kHasItsType, ")"});
  return {
      .tables = {{.name = kProperties,
                  .descriptions = {{"property <word>", "name"}},
                  .aliases = {{"value_type", "type"}},
                  .renames = Renames::by_any_update,
                  .identity = {"name"}},
                 {.name = kPropertyValues,
                  .descriptions = {{"the <property> of <item>",
                                    "property, coalesce(product, slot, stay, move, location)"}},
                  .aliases = {{"text_value", "value"},
                              {"number_value", "value"},
                              {"value_date", "value"},
                              {"boolean_value", "value", true}},
                  .identity = {"property", "product", "slot", "stay", "move", "location"},
                  .key_recipes = {{R"(SELECT 'value', coalesce(product, slot, stay, move, location), property
                                      FROM property_definition WHERE key = ?1)",
                                   kBitsOfNeighbour}}}},
      .namings = {&property_naming()},
      .wordings = {{"item", item_words}},
      .checkers =
          {{"property names",
            {{.table = kProperties, .column = "key", .safe_when_added = true}},
            each_subject<check_property_name>,
            true},
           {"property types",
            {{.table = kProperties, .column = "key", .safe_when_added = true},
             {.table = kPropertyValues, .column = "property", .safe_when_added = true, .fits = value_fits}},
            each_subject<check_values>},
           {"property values", watches_of_items(), each_subject<check_single_values>}},
  };
}

}  // namespace stepstore
