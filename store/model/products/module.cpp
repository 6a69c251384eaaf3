#include "store/model/products/module.hpp"

#include "store/model/products/products.hpp"
#include "store/model/products/rules.hpp"
#include "store/model/products/salvage.hpp"
#include "store/model/products/slot_gaps.hpp"
#include "store/model/products/stays.hpp"

namespace stepstore {
namespace {

std::string product_name(Database& db, Key product) {
  const bool unit = db.text("SELECT kind FROM product WHERE key = ?1", {product}) == "unit";
  return qualified_name(db, unit ? unit_naming() : part_naming(), product);
}

std::string view_name(Database& db, Key view) { return product_name(db, product_of_view(db, view)); }

constexpr KeyRecipe kKeyOfSlot{R"(
    SELECT 'slot', host.of_product, p.id FROM product AS p CROSS JOIN product_definition_formation AS v
    CROSS JOIN attachment_slot_on_product AS m CROSS JOIN product_definition AS d
    CROSS JOIN product_definition_formation AS host
    WHERE p.key = ?1 AND v.of_product = p.key AND m.key = v.key AND d.key = m.relating_product_definition
      AND host.key = d.formation)",
                               kBitsOfHost};
constexpr KeyRecipe kKeyOfPosition{R"(
    SELECT 'position', m.relating_product_definition, p.id, v.type FROM product_definition_formation AS v
    CROSS JOIN attachment_slot_on_product AS m CROSS JOIN product AS p
    WHERE v.key = ?1 AND m.key = v.key AND p.key = v.of_product)",
                                   kBitsOfHost};

std::vector<ModuleTable> product_tables() {
  const Description slot{"slot <slot>", "key", "key IN (SELECT key FROM attachment_slot_on_product)"};
  return {
      {.name = "product",
       .descriptions = {{"<word> <product>", "kind, key"}},
       .aliases = {{"runs_with_host", "runs_with_host", true}},
       .key_recipes = {kKeyOfSlot},
       .needs_pieces = true,
       .incomplete = kProductsWithoutVersion},
      {.name = kVersions,
       .descriptions = {slot, {"a version of <product>", "of_product"}},
       .renames = Renames::by_any_update,
       .key_recipes = {kKeyOfPosition,
                       {"SELECT 'planned', of_product FROM product_definition_formation WHERE key = ?1"},
                       {"SELECT 'design', of_product, id FROM product_definition_formation WHERE key = ?1"}},
       .subtype = "type",
       .incomplete = kSlotsWithoutHost},
      {"product_definition",
       {slot, {"<word> <view>", R"((SELECT kind FROM product_definition_formation AS v CROSS JOIN product AS p
                              WHERE v.key = formation AND p.key = of_product), key)"}}},
      {.name = kSuccessions,
       .descriptions =
           {{"the realization of <view>", "related_product_definition_formation",
             "type = 'product_planned_to_realized'"},
            {"the <word> of slot <slot>",
             R"(CASE WHEN type IS NULL THEN 'revision' WHEN type GLOB '*_design_to_*' THEN 'design'
                 ELSE 'realization' END, related_product_definition_formation)"}},
       .key_recipes = {{R"(SELECT 'succession', type, related_product_definition_formation
                           FROM product_definition_formation_relationship WHERE key = ?1)"}}},
      {"incomplete_assembly", {{"part <product>", "key"}}},
      {.name = "product_design_to_individual",
       .descriptions = {{"unit <product>", "key"}},
       .aliases = {{"relating_product", "part"}},
       .renames = Renames::by_any_update,
       .identity = {"relating_product"},
       .qualifies = "product"},
      {.name = "product_related_product_category",
       .descriptions = {{"category <name>", "name"}},
       .shared = true},
      {.name = "product_category_member",
       .descriptions = {{"a category of <product>", "product"}},
       .key_recipes = {{"SELECT 'member', product, category FROM product_category_member WHERE key = ?1"}}},
      {.name = "next_assembly_usage_occurrence",
       .descriptions = {{"the usage of <view> in <view>",
                         "related_product_definition, relating_product_definition"}},
       .aliases = {{"reference_designator", "designator"}},
       .identity = {"id", "reference_designator"}},
      {"assembly_component_usage_substitute",
       {{"<view> as a substitute",
         "(SELECT related_product_definition FROM next_assembly_usage_occurrence WHERE key = "
         "t.substitute)"}}},
      {.name = "attachment_slot_on_product", .descriptions = {slot}, .renames = Renames::by_any_update},
      {.name = kStays,
       .descriptions =
           {{"<word><view> in <slot> <period>",
             R"(CASE (SELECT type FROM product_definition_formation WHERE key = relating_product_definition)
              WHEN 'attachment_slot_design' THEN 'the acceptance of '
              WHEN 'attachment_slot_as_planned' THEN 'the plan for ' ELSE '' END,
            related_product_definition, relating_product_definition,
            effectivity_start_date, effectivity_end_date)"}},
       .aliases = {{"effectivity_start_date", "from"},
                   {"effectivity_end_date", "to"},
                   {"removal_reason", "reason"}},
       .identity = {"relating_product_definition", "related_product_definition", "effectivity_start_date"},
       .key_recipes = {{R"(SELECT 'accepts', relating_product_definition, related_product_definition
                           FROM product_in_attachment_slot WHERE key = ?1)"}}},
  };
}

std::vector<Belonging> slot_belongings() {
  return {
      // A version of a slot belongs to its host.
      {"product_definition_formation", "product_definition",
       "SELECT relating_product_definition FROM attachment_slot_on_product WHERE key = ?1",
       "SELECT key FROM attachment_slot_on_product WHERE relating_product_definition = ?1"},
      // What a design accepts belongs to the design. Only plans and installations are things in their own
      // right.
      {"product_in_attachment_slot", "product_definition",
       R"(SELECT d.key FROM product_in_attachment_slot AS s CROSS JOIN arm_attachment_slot_design AS d
        WHERE s.key = ?1 AND NOT s.realized AND d.key = s.relating_product_definition)",
       R"(SELECT s.key FROM arm_attachment_slot_design AS d CROSS JOIN product_in_attachment_slot AS s
        WHERE d.key = ?1 AND s.relating_product_definition = d.key)"},
  };
}

std::vector<Dependence> slot_dependences() {
  constexpr std::string_view kEarlier = "relating_product_definition_formation";
  constexpr std::string_view kSlotOfStay =
      "SELECT relating_product_definition FROM product_in_attachment_slot WHERE key = ?1";
  constexpr std::string_view kDesignOfStay = R"(
    SELECT design FROM product_in_attachment_slot AS s CROSS JOIN slot_design AS d
    WHERE s.key = ?1 AND design IS NOT NULL AND d.key = coalesce(
      (SELECT realized FROM arm_attachment_slot_planned_to_realized
       WHERE planned = s.relating_product_definition),
      s.relating_product_definition))";
  constexpr std::string_view kDesignLinkOfStay = R"(
    SELECT r.key FROM product_in_attachment_slot AS s CROSS JOIN product_definition_formation_relationship AS r
    WHERE s.key = ?1 AND related_product_definition_formation = s.relating_product_definition
      AND r.type GLOB '*_design_to_*')";

  return {
      {"accepts", kStays, kStays, kDesignOfStay, "", "relating_product_definition"},
      {"accepts", kStays, kSuccessions, kDesignLinkOfStay, kEarlier, ""},
      {"accepts", kStays, "product_design_to_individual",
       "SELECT related_product_definition FROM product_in_attachment_slot WHERE key = ?1", "relating_product",
       ""},
      {"capacity", kStays, kVersions, kSlotOfStay, "capacity", ""},
      {"capacity", kStays, kVersions, kDesignOfStay, "capacity", ""},
      {"capacity", kStays, kSuccessions, kDesignLinkOfStay, kEarlier, ""},
  };
}

std::vector<SqlCheck> product_checks() {
  return {
      {"derived", R"(
        SELECT printf('row %d of product_in_attachment_slot is wrong about being realized', s.key)
        FROM product_in_attachment_slot AS s
        CROSS JOIN product_definition_formation AS v ON v.key = s.relating_product_definition
        WHERE s.realized != (v.type IS 'attachment_slot_as_realized'))"},
      {"derived", R"(
        SELECT printf('version %d does not share its key with its view or its unit', key)
        FROM product_definition_formation AS v
        WHERE (type = 'product_as_realised' AND key != of_product)
           OR (type GLOB 'attachment_slot_*' OR type GLOB 'product_as_*')
              AND NOT EXISTS (SELECT 1 FROM product_definition WHERE key = v.key AND formation = v.key))"},
  };
}

}  // namespace

Module products_module() {
  std::vector<Checker> checkers = product_checkers();
  for (Checker& checker : slot_checkers()) checkers.push_back(std::move(checker));
  return {
      .tables = product_tables(),
      .namings = {&part_naming(), &unit_naming(), &slot_naming()},
      .wordings = {{"product", product_name}, {"view", view_name}},
      .belongings = slot_belongings(),
      .checkers = std::move(checkers),
      .dependences = slot_dependences(),
      .make_repair = []() -> std::unique_ptr<Repair> { return std::make_unique<SlotGaps>(); },
      .sql_checks = product_checks(),
      // A slot has its names from its product, and its plans on its planned version.
      .related = {{"product", "SELECT of_product FROM arm_attachment_slot_version WHERE key = ?1"},
                  {kVersions,
                   "SELECT planned FROM arm_attachment_slot_planned_to_realized WHERE realized = ?1", true}},
      .add_implied_inserts = add_implied_versions,
  };
}

}  // namespace stepstore
