#include <algorithm>
#include <array>

#include "exchange/step/plcs/distinct_ids.hpp"
#include "exchange/step/plcs/export/tables.hpp"
#include "store/base/fail.hpp"

// Products, with their versions, views and categories.
namespace stepstore::part21 {
namespace {

// The MIM of AP239 wants each product in exactly one of these categories.
constexpr std::array<std::string_view, 29> kExclusiveCategories{"assembly",
                                                                "attachment slot",
                                                                "breakdown",
                                                                "breakdown element",
                                                                "conceptual product",
                                                                "detail",
                                                                "document",
                                                                "envelope",
                                                                "functional breakdown",
                                                                "functionality",
                                                                "hybrid breakdown",
                                                                "hybrid element",
                                                                "interface connector",
                                                                "interface specification",
                                                                "justification",
                                                                "message",
                                                                "part",
                                                                "physical breakdown",
                                                                "physically realized product",
                                                                "prototype part",
                                                                "raw material",
                                                                "requirement",
                                                                "spare part",
                                                                "standard",
                                                                "system breakdown",
                                                                "system element",
                                                                "tool",
                                                                "zone breakdown",
                                                                "zone element"};

// The first of the user's categories that says that the product is a part, so that it needs no other.
std::optional<Key> category_of_part(Export& file, Key product) {
  return file.db.integer(R"(
      SELECT c.key FROM product AS p CROSS JOIN product_category_member AS m ON m.product = p.key
      CROSS JOIN product_related_product_category AS c ON c.key = m.category
      WHERE p.key = ?1 AND p.kind = 'part' AND c.name IN ('part', 'raw material', 'tool') ORDER BY c.name, c.key)",
                         {product});
}

// The subtypes that a CAD file gave a part's versions belong to its schema, not to this one.
Relation version_of(const Mapping& mapping, ProductKind kind, const Text& type) {
  if (has_own_versions(kind))
    return Spelling::as(mapping.products.at(static_cast<std::size_t>(kind)).version, mapping.version);
  for (const auto& [stored, entity] : kStageEntities) {
    if (type == stored) return Spelling::as(entity, mapping.version);
  }
  fail(ErrorCode::format, "the store has a version of a unit or a slot that is of no stage");
}

void write_versions(Export& file, ProductKind kind, Key product) {
  Rows versions = file.db.query(R"(
      SELECT key, id, NULL, description, type, capacity, incomplete_assembly.added_in
      FROM product_definition_formation LEFT JOIN incomplete_assembly USING (key)
      WHERE of_product = ?1 ORDER BY key != ?1, type, id, key)",
                                {product});
  DistinctIds ids;
  while (versions.next()) {
    const Key key = versions.integer(0);
    Words words = words_at(versions, 1);
    if (file.out.model == Model::mim) words.id = ids.distinct(words.id);
    const Ref version =
        file.versions().add(key, file.out.add(version_of(file.out.mapping, kind, versions.optional_text(4)),
                                              words, file.products()(product)));
    Rows views = file.db.query(
        R"(SELECT key, id, name, description, application, life_cycle_stage FROM product_definition
           WHERE formation = ?1 ORDER BY key != ?1, id, key)",
        {key});
    while (views.next()) {
      file.views().add(
          views.integer(0),
          file.out.view(kind, words_at(views, 1), {views.optional_text(4), views.optional_text(5)}, version));
    }
    if (!versions.is_null(6))
      file.out.remark(file.views()(key), kIncomplete, "children of it may be missing");
    if (!versions.is_null(5)) file.out.number(file.views()(key), kCapacity, std::nullopt, versions.real(5));
  }
}

void write_products(Export& file, ProductKind kind) {
  std::vector<Ref> members;
  Rows rows = file.db.query("SELECT key, id, name, description FROM product WHERE kind = ?1 ORDER BY id, key",
                            {terms_of(kind).kind});
  while (rows.next()) {
    const Ref product = file.products().add(rows.integer(0), file.out.product(kind, words_at(rows, 1)));
    const bool has_category = kind == ProductKind::part && category_of_part(file, rows.integer(0));
    if (!has_category && file.out.needs_category(kind)) members.push_back(product);
    write_versions(file, kind, rows.integer(0));
  }
  const Words category{.name = std::string(terms_of(kind).category),
                       .description = std::string(kKindOfProduct)};
  in_batches(members, [&](const std::vector<Ref>& batch) { file.out.category(category, batch); });
}

// Where a product may not be in one more category, it is in a class of that name.
void write_categories(Export& file) {
  Rows rows = file.db.query(
      "SELECT key, NULL, name, description FROM product_related_product_category ORDER BY name, key");
  while (rows.next()) {
    const Key category = rows.integer(0);
    const Words words = words_at(rows, 1);
    const bool is_exclusive = std::ranges::count(kExclusiveCategories, rows.text(2)) > 0;
    std::vector<Ref> members;
    std::vector<Ref> classified;
    for (const Key product :
         file.db.keys("SELECT product FROM product_category_member WHERE category = ?1", {category})) {
      const bool may_join = !is_exclusive || category_of_part(file, product) == category;
      (may_join ? members : classified).push_back(file.products()(product));
    }
    in_batches(members, [&](const std::vector<Ref>& batch) { file.out.category(words, batch); });
    in_batches(classified,
               [&](const std::vector<Ref>& batch) { file.out.classify(batch, kFurtherCategory, words); });
  }
}

void write_successions(Export& file) {
  const Mapping& mapping = file.out.mapping;
  Rows rows = file.db.query(R"(
      SELECT id, iif(type IS NULL, 'sequence', name), description, type, relating_product_definition_formation,
             related_product_definition_formation
      FROM product_definition_formation_relationship ORDER BY type, key)");
  while (rows.next()) {
    const Relation* kind = &mapping.revision;
    for (const auto stage : kStageRelations) {
      if ((mapping.*stage).entity == rows.text(3)) kind = &(mapping.*stage);
    }
    file.out.relate(*kind, words_at(rows, 0), file.versions()(rows.integer(4)),
                    file.versions()(rows.integer(5)));
  }
}

}  // namespace

void export_products(Export& file) {
  for (std::size_t kind = 0; kind < kKindTerms.size(); ++kind)
    write_products(file, static_cast<ProductKind>(kind));
  write_categories(file);
  write_successions(file);
  for (Rows rows =
           file.db.query("SELECT relating_product, key FROM product_design_to_individual ORDER BY key");
       rows.next();) {
    file.out.relate(file.out.mapping.individual, {}, file.products()(rows.integer(0)),
                    file.products()(rows.integer(1)));
  }
}

}  // namespace stepstore::part21
