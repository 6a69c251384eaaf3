#include "store/model/products/units.hpp"

#include "store/base/fail.hpp"
#include "store/core/describe.hpp"
#include "store/model/products/positions.hpp"

namespace stepstore {

Key planned_view_key(Key unit) { return make_key({"planned", unit}); }

std::optional<Key> find_unit(Database& db, std::optional<Key> part, std::string_view id) {
  return db.integer(R"(SELECT key FROM product LEFT JOIN product_design_to_individual USING (key)
                       WHERE kind = 'unit' AND id = ?1 COLLATE NOCASE AND id = ?1
                         AND +relating_product IS ?2)",
                    {id, part});
}

Key key_for_unit(std::optional<Key> part, std::string_view id) { return make_key({"unit", part, id}); }

Key add_unit(Writer& writer, std::optional<Key> part, const Label& label, Stage stage) {
  require_id(label.id, "unit");
  if (const auto twin = find_unit(writer.db(), part, label.id)) {
    fail(ErrorCode::rule, "{} exists already", describe_row(writer.db(), {"product", *twin}));
  }
  const Key unit = add_bare_unit(writer, part, label, stage);
  if (part) inherit_slots(writer, *part, stage == Stage::realized ? unit : planned_view_key(unit), stage);
  return unit;
}

Key add_bare_unit(Writer& writer, std::optional<Key> part, const Label& label, Stage stage) {
  const Key unit = writer.insert(
      "product", key_for_unit(part, label.id),
      {{"kind", "unit"}, {"id", label.id}, {"name", label.name}, {"description", label.description}});
  if (stage == Stage::realized) {
    add_version(writer, unit, unit, "product_as_realised");
  } else {
    add_version(writer, planned_view_key(unit), unit, "product_as_planned");
  }
  if (part) writer.insert("product_design_to_individual", unit, {{"relating_product", *part}});
  return unit;
}

void realize_unit(Writer& writer, Key unit) {
  if (is_realized(writer.db(), unit)) {
    fail(ErrorCode::rule, "{} is realized already", describe_row(writer.db(), {"product", unit}));
  }
  add_version(writer, unit, unit, "product_as_realised");
  add_succession(writer, "product_planned_to_realized", planned_view_key(unit), unit);
  realize_slots(writer, planned_view_key(unit), unit);
}

bool is_realized(Database& db, Key unit) {
  return db.exists("SELECT 1 FROM product_definition WHERE key = ?1", {unit});
}

Key unit_view(Database& db, Key unit) { return is_realized(db, unit) ? unit : planned_view_key(unit); }

void require_realized_unit(Database& db, Key unit, std::string_view lacks) {
  if (!is_realized(db, unit))
    fail(ErrorCode::rule, "{} is only planned, so it {}", describe_row(db, {"product", unit}), lacks);
}

}  // namespace stepstore
