#include "store/model/products/products.hpp"

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"

namespace stepstore {
namespace {

Key membership_key(Key product, std::string_view category) {
  return make_key({"member", product, category_key(category)});
}

void require_quantity(std::optional<double> quantity) {
  if (quantity && *quantity <= 0)
    fail(ErrorCode::invalid, "a quantity is more than 0, and {} is not", *quantity);
}

}  // namespace

void require_id(std::string_view id, std::string_view noun) {
  if (trim(id).empty()) fail(ErrorCode::invalid, "the {} cannot be called {}", noun, quote(id));
}

std::optional<Key> find_part(Database& db, std::string_view id) {
  return db.integer(R"(SELECT key FROM product
                       WHERE kind = 'part' AND id = ?1 COLLATE NOCASE AND id = ?1 AND source IS NULL)",
                    {id});
}

Key key_for_part(std::string_view id) { return make_key({"part", id}); }

Key add_part(Writer& writer, const Label& label) {
  require_id(label.id, "part");
  if (find_part(writer.db(), label.id)) fail(ErrorCode::rule, "part {} exists already", quote_name(label.id));
  const Key part = writer.insert(
      "product", key_for_part(label.id),
      {{"kind", "part"}, {"id", label.id}, {"name", label.name}, {"description", label.description}});
  add_version(writer, part, part, std::nullopt);
  return part;
}

Key add_version(Writer& writer, Key key, Key product, const Text& type, const Text& id) {
  const Key version = writer.insert("product_definition_formation", key,
                                    {{"type", type}, {"id", id}, {"of_product", product}});
  writer.insert("product_definition", version, {{"formation", version}});
  return version;
}

Key find_version(Database& db, Key product, std::string_view version) {
  std::vector<std::string> known;
  Rows rows = db.query(R"(
      SELECT key, coalesce(id, CASE type WHEN 'product_as_planned' THEN 'planned'
                                         WHEN 'product_as_realised' THEN 'realized' END)
      FROM product_definition_formation
      WHERE of_product = ?1 AND coalesce(type, '') NOT GLOB 'attachment_slot_as_*' ORDER BY 2)",
                       {product});
  while (rows.next()) {
    if (rows.text(1) == version) return rows.integer(0);
    known.push_back(quote(rows.text(1)));
  }
  throw Error(ErrorCode::name,
              fmt::format("{} has no version {}", describe_row(db, {"product", product}), quote(version)),
              known.empty() ? "" : "it has " + join(known, ", "));
}

Key add_succession(Writer& writer, const Text& type, Key earlier, Key later) {
  return writer.insert("product_definition_formation_relationship", make_key({"succession", type, later}),
                       {{"type", type},
                        {"relating_product_definition_formation", earlier},
                        {"related_product_definition_formation", later}});
}

Key part_view(Writer& writer, Key part) {
  const auto view = writer.db().integer(R"(
      SELECT d.key FROM product_definition_formation AS v
      CROSS JOIN product_definition AS d ON d.formation = v.key
      WHERE v.of_product = ?1 ORDER BY d.key != ?1, d.key)",
                                        {part});
  return view ? *view : add_version(writer, part, part, std::nullopt);
}

Key product_of_view(Database& db, Key view) {
  return db
      .integer(R"(SELECT v.of_product FROM product_definition AS d
                  CROSS JOIN product_definition_formation AS v ON v.key = d.formation WHERE d.key = ?1)",
               {view})
      .value_or(0);
}

Key category_key(std::string_view name) { return make_key({"category", fold(name)}); }

bool categorize(Writer& writer, Key product, std::string_view category) {
  require_id(category, "category");
  writer.ensure("product_related_product_category", category_key(category), {{"name", category}});
  return writer.ensure("product_category_member", membership_key(product, category),
                       {{"category", category_key(category)}, {"product", product}});
}

void uncategorize(Writer& writer, Key product, std::string_view category) {
  writer.erase({"product_category_member", membership_key(product, category)});
}

void set_quantity(Writer& writer, Key usage, std::optional<double> quantity) {
  require_quantity(quantity);
  writer.update("next_assembly_usage_occurrence", usage, {{"quantity", quantity}});
}

Key add_usage(Writer& writer, const Usage& usage) {
  require_quantity(usage.quantity);
  return writer.insert("next_assembly_usage_occurrence",
                       make_key({"usage", usage.parent, usage.child, usage.id, usage.designator}),
                       {{"id", usage.id},
                        {"name", usage.name},
                        {"relating_product_definition", part_view(writer, usage.parent)},
                        {"related_product_definition", part_view(writer, usage.child)},
                        {"reference_designator", usage.designator},
                        {"quantity", usage.quantity}});
}

}  // namespace stepstore
