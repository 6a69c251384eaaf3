#include <algorithm>

#include "exchange/step/plcs/import/kinds.hpp"
#include "exchange/step/plcs/import/values.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/products/units.hpp"

namespace stepstore::part21 {
namespace {

constexpr LabelNames kVersionLabel{"id", "", "description"};

Fields view_fields(const Import& import, Instance view, Key version) {
  const Instance context = view.follow(import.is_arm ? "initial_context" : "frame_of_reference");
  Fields fields{
      {"formation", version},
      {"application", import.is_arm ? import.text(context, "application_domain")
                                    : import.text(context.follow("frame_of_reference"), "application")},
      {"life_cycle_stage", import.text(context, "life_cycle_stage")}};
  for (const Instance name : view.users("name_attribute", "named_item")) {
    fields.push_back({"name", import.text(name, "attribute_value")});
    import.mapped(name);
  }
  return import.label(view, import.mapping.view.label, std::move(fields));
}

// A part keeps all its versions and views. The first of each has the key of the part, and carries its slots.
void add_part_versions(Import& import, Instance product, Key part) {
  for (bool first_version = true; const Instance version : import.versions_of(product)) {
    std::vector<Instance> views = import.views_of(version);
    std::erase_if(views, [&](Instance view) { return import.claimed.contains(view.number()); });
    // AP210 makes each placed component one more view of its part.
    std::ranges::stable_partition(views, [](Instance view) { return !view.is("component_definition"); });
    const Key key = std::exchange(first_version, false) ? part : import.serial_key(version);
    import.bind(version, import.writer.insert(kVersions, key,
                                              import.label(version, kVersionLabel,
                                                           {{"type", import.type_of(version, kVersions)},
                                                            {"of_product", part}})));
    if (views.empty()) import.writer.insert("product_definition", key, {{"formation", key}});
    for (const Instance view : views) {
      Fields fields = view_fields(import, view, key);
      fields.push_back({"type", import.type_of(view, "product_definition")});
      import.bind(view, import.writer.insert("product_definition",
                                             view == views.front() ? key : import.serial_key(view), fields));
    }
  }
}

// A unit has one version for each stage, which stands for all that the file has of that stage. Further plans
// are kept beside it.
bool add_unit_versions(Import& import, Instance product, Key unit) {
  std::vector<Instance> versions = import.versions_of(product);
  const auto realized =
      std::ranges::stable_partition(versions, [](Instance each) { return each.is("product_as_planned"); });
  const auto add = [&](std::span<const Instance> stage, Key key, std::string_view type) {
    add_merged_version(import, stage, key, {{"type", type}, {"of_product", unit}});
  };
  const bool planned = realized.begin() != versions.begin();
  const Key planned_key = unit_view(import.writer.db(), unit);
  for (auto plan = versions.begin(); plan != realized.begin(); ++plan) {
    const bool is_first = plan == versions.begin();
    add({plan, plan + 1}, is_first ? planned_key : import.new_key(*plan), "product_as_planned");
    for (const Instance view : import.views_of(*plan)) import.bind(view, planned_key);
  }
  if (planned && realized.empty()) return false;
  add(realized, unit, "product_as_realised");
  if (!planned) return true;
  const Relation& kind = import.mapping.unit_planned_to_realized;
  const std::vector<Instance> stated = realized.front().users(kind.entity, kind.to);
  if (stated.empty()) add_succession(import.writer, std::string(kind.entity), planned_key, unit);
  for (const Instance relation : stated) {
    const Instance plan = relation.follow(kind.from);
    const bool is_own = plan.is("product_as_planned") && import.product_instance(plan) == product;
    const Key earlier = is_own ? import.row_of(plan).value() : planned_key;
    import.relabel({kSuccessions, add_succession(import.writer, std::string(kind.entity), earlier, unit)},
                   relation);
    import.mapped(relation);
  }
  return true;
}

// Units and slots are told apart by their ids, so one that has only a name goes by that.
std::string id_of_product(Import& import, Instance product, const Kinds& kinds) {
  for (const Text& id : {import.text(product, "id"), assigned_id(import, product)}) {
    if (id) return *id;
  }
  if (has_own_versions(kinds.of(product)) || import.is_export) return "";
  for (const Text& name : {import.text(product, "name"), assigned_name(import, product)}) {
    if (!name) continue;
    import.findings.add(kAssumed, product.place(),
                        fmt::format("the product has no id, and gets {}", quote(*name)));
    return *name;
  }
  return "";
}

void add_product(Import& import, Instance instance, const Kinds& kinds) {
  const ProductKind kind = kinds.of(instance);
  const std::string id = id_of_product(import, instance, kinds);
  ImportedProduct product{.kind = kind};
  product.key = import.writer.insert(
      "product", has_own_versions(kind) ? import.serial_key(instance) : import.new_key(instance),
      import.label(instance, {"", "name", "description"},
                   {{"kind", terms_of(kind).kind}, {"id", id}, {"source", import.source}}));
  import.mapped(instance);
  if (has_own_versions(kind)) add_part_versions(import, instance, product.key);
  if (kind == ProductKind::unit) product.realized = add_unit_versions(import, instance, product.key);
  import.products.emplace(instance.number(), product);
}

void tie_to_part(Import& import, Instance part, Instance unit) {
  if (!import.is_of(part, ProductKind::part) || !import.is_of(unit, ProductKind::unit)) {
    fail(ErrorCode::rule, "it does not lead from a part to a unit");
  }
  const Key design = import.product_of(part)->key;
  const Key individual = import.product_of(unit)->key;
  if (import.writer.ensure("product_design_to_individual", individual, {{"relating_product", design}}))
    return;
  if (import.writer.db().integer("SELECT relating_product FROM product_design_to_individual WHERE key = ?1",
                                 {individual}) != design) {
    fail(ErrorCode::rule, "a unit is made to one part, and this one has another");
  }
}

// Products are never fused, so a part and a serial that identify one unit may have been given to two.
void note_if_twin(Import& import, Instance unit) {
  Database& db = import.writer.db();
  const Key key = import.product_of(unit)->key;
  const std::string id = db.text("SELECT id FROM product WHERE key = ?1", {key}).value();
  const auto part =
      db.integer("SELECT relating_product FROM product_design_to_individual WHERE key = ?1", {key});
  const bool has_twin = db.exists(R"(
      SELECT 1 FROM product LEFT JOIN product_design_to_individual USING (key)
      WHERE kind = 'unit' AND id = ?1 COLLATE NOCASE AND id = ?1 AND +relating_product IS ?2 AND key != ?3)",
                                  {id, part, key});
  if (!has_twin) return;
  import.findings.add(kModuleRule, unit.place(),
                      fmt::format("another unit has the same part and the serial {}", quote(id)));
}

}  // namespace

Key add_merged_version(Import& import, std::span<const Instance> versions, Key key, const Fields& fields) {
  key = import.writer.insert(
      kVersions, key, import.label(versions.empty() ? Instance() : versions.front(), kVersionLabel, fields));
  std::vector<Instance> views;
  for (const Instance version : versions) {
    import.bind(version, key);
    for (const Instance view : import.views_of(version)) views.push_back(view);
    if (version == versions.front()) continue;
    import.findings.add(kAssumed, version.place(),
                        fmt::format("this version is read as one with #{}, which is of the same stage",
                                    versions.front().number()));
  }
  import.writer.insert("product_definition", key,
                       view_fields(import, views.empty() ? Instance() : views.front(), key));
  for (const Instance view : views) {
    import.bind(view, key);
    if (view != views.front())
      import.writer.insert("product_definition", make_key({import.new_key(view), key}),
                           view_fields(import, view, key));
  }
  return key;
}

void import_products(Import& import) {
  const Kinds kinds(import);
  for (const Instance product : import.graph.all("product")) {
    import.tick();
    if (!import.claimed.contains(product.number())) add_product(import, product, kinds);
  }
  for (const Instance view : import.graph.all(import.mapping.view.entity)) {
    if (!import.product_instance(view)) import.leave_in_source(view, "it leads to no product");
  }
  for (const Relation& relation : {import.mapping.individual, import.mapping.individual_version}) {
    for (const Instance tie : import.graph.all(relation.entity)) {
      import.attempt(tie, [&] { tie_to_part(import, tie.follow(relation.from), tie.follow(relation.to)); });
    }
  }
  for (const Instance product : import.graph.all("product")) {
    if (import.is_of(product, ProductKind::unit)) note_if_twin(import, product);
  }
  for (const Category& category : kinds.categories()) {
    for (const Instance member : category.members) {
      const ImportedProduct* product = import.product_of(member);
      if (product == nullptr) continue;
      // As a category, "document" would take the word from the store's documents.
      const bool only_says_kind =
          (product->kind == ProductKind::document || product->kind == ProductKind::requirement) &&
          as_term(category.name) == terms_of(product->kind).category;
      if (category.is_users && !only_says_kind) categorize(import.writer, product->key, category.name);
      import.mapped(category.assignment);
    }
  }
}

}  // namespace stepstore::part21
