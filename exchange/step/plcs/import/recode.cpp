#include "exchange/step/plcs/import/recode.hpp"

#include <fmt/format.h>

#include <array>
#include <map>

#include "store/model/locations/locations.hpp"

namespace stepstore::part21 {
namespace {

using Corrections = std::map<std::string, std::string, std::less<>>;

// Not the tables of categories, whose keys come from their names.
constexpr auto kTablesWithText = std::to_array<std::string_view>(
    {"product", "property_definition", "document", "person", "approval", "source_originator",
     "product_definition_formation", "product_definition", "next_assembly_usage_occurrence",
     "attachment_slot_on_product", "product_in_attachment_slot", "location", "location_relationship",
     "applied_location_representation_assignment", "global_location_representation", "address",
     "organization"});

Corrections differences(const Graph& wrong, const Graph& right) {
  Corrections found;
  for (std::size_t i = 0; i < wrong.decoded_strings().size(); ++i) {
    const std::string& before = wrong.decoded_strings()[i].text;
    const std::string& after = right.decoded_strings().at(i).text;
    if (before != after) found.emplace(before, after);
  }
  return found;
}

std::size_t recode_table(Writer& writer, const Table& table, Key change, const Corrections& corrections) {
  std::size_t changed = 0;
  for (const Key key :
       writer.db().keys(fmt::format("SELECT key FROM {} WHERE added_in = ?1", table.name), {change})) {
    const Cells cells = writer.tables().read(table, key).value().cells;
    Fields fields;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const auto better = cells[i].text() != nullptr ? corrections.find(*cells[i].text()) : corrections.end();
      if (better != corrections.end()) fields.push_back({table.columns[i].name, better->second});
    }
    changed += writer.update(table.name, key, fields) ? 1 : 0;
  }
  return changed;
}

std::size_t recode_category(Writer& writer, Key change, const std::string& wrong, const std::string& right) {
  Database& db = writer.db();
  const Cells arguments{change, category_key(wrong)};
  const std::vector<Key> products =
      db.keys("SELECT product FROM product_category_member WHERE category = ?2 AND added_in = ?1", arguments);
  for (const Key product : products) {
    uncategorize(writer, product, wrong);
    categorize(writer, product, right);
  }
  const std::vector<Key> locations = db.keys(R"(SELECT location FROM applied_classification_assignment
                                                WHERE assigned_class = ?2 AND added_in = ?1
                                                  AND location IS NOT NULL)",
                                             arguments);
  for (const Key location : locations) {
    if (db.exists("SELECT 1 FROM applied_classification_assignment WHERE key = ?1 AND assigned_class = ?2",
                  {location, category_key(wrong)})) {
      set_identifying_category(writer, location, right);
    }
    unclassify(writer, {"location", location}, wrong);
    classify(writer, {"location", location}, right);
  }
  return products.size() + locations.size();
}

}  // namespace

std::size_t recode(Writer& writer, Key source, const Graph& wrong, const Graph& right) {
  const Corrections corrections = differences(wrong, right);
  const Key change = writer.db().integer("SELECT added_in FROM source WHERE key = ?1", {source}).value();
  std::size_t changed = 0;
  for (const std::string_view table : kTablesWithText) {
    changed += recode_table(writer, writer.tables().get(table), change, corrections);
  }
  for (const auto& [before, after] : corrections) changed += recode_category(writer, change, before, after);
  return changed;
}

}  // namespace stepstore::part21
