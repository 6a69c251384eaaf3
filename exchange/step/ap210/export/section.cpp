#include "exchange/step/ap210/export/section.hpp"

#include "exchange/step/ap210/terms.hpp"
#include "exchange/step/plcs/terms.hpp"
#include "store/base/fail.hpp"

namespace stepstore::ap210 {

using part21::Argument;
using std::nullopt;

Section::Section(Database& database, part21::ExchangeWriter& writer, const part21::WrittenParts& parts,
                 PartsAre where)
    : db(database),
      out(writer),
      shapes(writer, "board"),
      component_shapes(writer, "component"),
      parts_(parts),
      where_(where),
      application_(writer.add("application_context", {kImplied})),
      product_context_(writer.add("product_context", {"", application_, ""})) {}

const Section::View& Section::find_view(Key view) {
  if (const auto known = views_.find(view); known != views_.end()) return known->second;
  Rows row = db.query(R"(SELECT v.key, v.id, d.id, p.id, p.name FROM product_definition AS d
                         CROSS JOIN product_definition_formation AS v ON v.key = d.formation
                         CROSS JOIN product AS p ON p.key = v.of_product WHERE d.key = ?1)",
                      {view});
  if (!row.next())
    throw Error(ErrorCode::format, "a board refers to a row that the store lacks", "run check");
  if (where_ == PartsAre::here) return views_[view] = {parts_.views(view), parts_.versions(row.integer(0))};

  const Ref version = out.add("product_definition_formation",
                              {row.text(1), nullopt, product(row.text(3), row.text(4), {"part"})});
  const Ref twin = out.add("product_definition", {row.text(2), nullopt, version, context("part definition")});
  note(twin, kRepeats, Argument(parts_.views(view)).written());
  return views_[view] = {twin, version};
}

Ref Section::view(Key view) { return find_view(view).view; }

Ref Section::version_of(Key view) { return find_view(view).version; }

Ref Section::part_feature(Key feature) {
  if (const auto known = features_.find(feature); known != features_.end()) return known->second;
  Rows row = db.query("SELECT id, part_view FROM shape_aspect WHERE key = ?1", {feature});
  row.next();
  const Ref shape = out.share("product_definition_shape", {"", kImplied, view(row.integer(1))});
  return features_[feature] = out.add(
             "shape_aspect", {row.text(0), "part generic feature", shape, Argument::enumeration("T")});
}

Ref Section::product(std::string_view id, std::string_view name,
                     std::initializer_list<std::string_view> categories) {
  const Ref product = out.add("product", {id, name, nullopt, std::vector{product_context_}});
  for (const std::string_view category : categories) categories_[category].push_back(product);
  return product;
}

Ref Section::implied_version(std::string_view id, std::initializer_list<std::string_view> categories) {
  return out.add("product_definition_formation", {"", nullopt, product(id, "", categories)});
}

Ref Section::implied_part(std::string_view id) { return implied_version(id, {"part"}); }

// A component of no part is an occurrence of its package, and only a part may have occurrences.
Ref Section::implied_package(std::string_view id) { return implied_version(id, {"package", "part"}); }

Ref Section::implied_requirement(std::string_view id) {
  const Ref version = implied_version(id, {"requirement"});
  out.add("product_definition", {"", nullopt, version, context(part21::kRequirementContext)});
  return version;
}

Ref Section::context(std::string_view name) {
  return out.share("product_definition_context", {name, application_, ""});
}

Ref Section::physical_unit(std::string_view entity, std::string_view id, Ref version) {
  return out.add(entity, {id, nullopt, version, context("part definition"), "", nullopt});
}

Ref Section::physical_unit_for(std::string_view entity, Key view) {
  const View stored = find_view(view);
  const Ref unit = physical_unit(entity, "", stored.version);
  out.add("product_definition_relationship", {"", kSameView, kImplied, stored.view, unit});
  return unit;
}

void Section::write_categories() {
  for (const auto& [name, products] : categories_)
    out.add("product_related_product_category", {name, part21::kKindOfProduct, products});
}

Ref Section::relate_views(std::string_view name, Ref relating, Ref related) {
  return out.add("product_definition_relationship", {"", name, nullopt, relating, related});
}

void Section::relate_aspects(std::string_view name, Ref relating, Ref related) {
  out.add("shape_aspect_relationship", {name, nullopt, relating, related});
}

void Section::relate_properties(std::string_view name, Ref relating, Ref related) {
  out.add("property_definition_relationship", {name, "", relating, related});
}

Ref Section::note(Ref owner, std::string_view name, std::string_view text) {
  return out.add("property_definition", {name, text, owner});
}

Ref Section::property(Ref owner, std::string_view name, Ref representation) {
  const Ref property = out.add("property_definition", {name, nullopt, owner});
  out.add("property_definition_representation", {property, representation});
  return property;
}

Ref Section::property_of(Ref owner) { return out.share("property_definition", {"", nullopt, owner}); }

Ref WrittenBoard::item(placement::Item item) const {
  const bool is_feature = item.kind == placement::Item::Kind::feature;
  return things.at(is_feature ? board.features[item.index].key : board.components[item.index].key);
}

}  // namespace stepstore::ap210
