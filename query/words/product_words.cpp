#include <fmt/format.h>

#include <array>

#include "query/arguments/assignments.hpp"
#include "query/vocabulary/hops.hpp"
#include "query/words/words.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/core/names.hpp"
#include "store/model/products/erasure.hpp"
#include "store/model/products/module.hpp"
#include "store/model/products/unit_part.hpp"
#include "store/model/products/units.hpp"

namespace stepstore {
namespace {

constexpr std::array<std::string_view, 2> kUnitStages{"planned", "realized"};

constexpr Hop kUsageToParentView{"next_assembly_usage_occurrence", "key", "relating_product_definition"};
constexpr Hop kUsageToChildView{"next_assembly_usage_occurrence", "key", "related_product_definition"};
constexpr Hop kChildViewToParentView{"next_assembly_usage_occurrence", "related_product_definition",
                                     "relating_product_definition"};
constexpr Hop kCategory{"product_related_product_category", "key", "key"};

constexpr Hop kVersion{"product_definition_formation", "key", "key"};
constexpr Hop kSubstituteToBase{"assembly_component_usage_substitute", "substitute", "base"};

Route version_to_parent() {
  return reversed(hops::kViewToVersion) / kChildViewToParentView / hops::kViewToVersion;
}
Route part_to_parent() { return framed(hops::kVersionToProduct, version_to_parent()); }

void classify_product(Writer& writer, Key product, std::string_view category) {
  categorize(writer, product, category);
}

void unclassify_unit(Writer& writer, Key unit, std::string_view category) {
  constexpr std::string_view kPartInCategory = R"(
      SELECT product FROM product_design_to_individual AS d CROSS JOIN product_category_member
      WHERE d.key = ?1 AND product = d.relating_product AND category = ?2)";
  Database& db = writer.db();
  if (const auto part = db.integer(kPartInCategory, {unit, category_key(category)})) {
    throw Error(ErrorCode::rule,
                fmt::format("{} has the category {} from its part", describe_row(db, {"product", unit}),
                            quote(category)),
                "unclassify " + describe_row(db, {"product", *part}));
  }
  uncategorize(writer, unit, category);
}

void update_categories(Writer& writer, Key product, const Assignments& fields) {
  if (!fields.has("category")) return;
  const std::vector<std::string> wanted = fields.texts("category");
  constexpr std::string_view kPresent = R"(
      SELECT c.name FROM product_category_member AS m
      CROSS JOIN product_related_product_category AS c ON c.key = m.category WHERE m.product = ?1)";
  for (const std::string& present : writer.db().texts(kPresent, {product})) {
    if (std::ranges::count(wanted, fold(present), fold) == 0) uncategorize(writer, product, present);
  }
  for (const std::string& category : wanted) categorize(writer, product, category);
}

void update_part(Writer& writer, Key part, const Assignments& fields) {
  update_categories(writer, part, fields);
  if (!fields.has("runs_with_host")) return;
  // Part 21 says it of a view, which a part from a file may lack.
  part_view(writer, part);
  writer.update("product", part, {{"runs_with_host", fields.boolean("runs_with_host")}});
}

void update_unit(Writer& writer, Key unit, const Assignments& fields) {
  update_categories(writer, unit, fields);
  if (fields.has("part")) set_unit_part(writer, unit, fields.thing("part", "part"));
}

std::vector<RowRef> product_erasure(Database& db, const Kind& /*kind*/, Key product) {
  return host_erasure(db, product);
}

Kind part_kind() {
  return {
      .name = "part",
      .plural = "parts",
      .help = "a design, such as an engine model",
      .table = "product",
      .where = "$.kind = 'part'",
      .naming = &part_naming(),
      .columns = {"id", "name", "category"},
      .order = {"id"},
      .attributes = {text_column("$.id", "the part number"),
                     text_column("$.name", "what people call it"),
                     text_column("$.description", "free text"),
                     {.name = "version",
                      .sql = "$.id",
                      .help = "its revisions, as an imported file names them",
                      .via = reversed(hops::kVersionToProduct) / kVersion},
                     {.name = "category",
                      .sql = "$.name",
                      .help = "what sort of thing it is",
                      .via = Hop{"product_category_member", "product", "category"} / kCategory,
                      .ignores_case = true}},
      .steps = {{"units", "unit", reversed(hops::kUnitToPart), Count::many, "the units made to it"},
                {"parts", "part", reversed(part_to_parent()), Count::many, "its children in an assembly"},
                {"parents", "part", part_to_parent(), Count::many, "the assemblies that it is a child of"},
                {"usages", "usage", reversed(kUsageToParentView / hops::view_to_product()), Count::many,
                 "each use of a child in it"}},
      .settable = {"category", "runs_with_host"},
      .update = update_part,
      .classify = classify_product,
      .unclassify = uncategorize,
      .erasure = product_erasure,
  };
}

Kind usage_kind() {
  return {
      .name = "usage",
      .plural = "usages",
      .help = "a child in an assembly",
      .table = "next_assembly_usage_occurrence",
      .columns = {"id", "parent", "part", "designator", "quantity"},
      .order = {"id", "parent", "part"},
      .attributes = {text_column("$.id", "its id"),
                     text_column("$.name", "its name"),
                     text_column("$.description", "free text"),
                     {.name = "designator",
                      .sql = "$.reference_designator",
                      .help = "its place in the assembly",
                      .column = "reference_designator"},
                     {"quantity", Type::real, "coalesce($.quantity, 1)",
                      "how many of the child it stands for, or how much"},
                     {"quantity_unit", Type::text, "$.quantity_unit",
                      "the SI unit of that quantity; none for a count"},
                     {.name = "version",
                      .sql = "$.id",
                      .help = "the revision of the child",
                      .via = kUsageToChildView / hops::kViewToVersion / kVersion}},
      .steps = {{"parent", "part", kUsageToParentView / hops::view_to_product(), Count::one, "the assembly"},
                {"part", "part", kUsageToChildView / hops::view_to_product(), Count::one, "the child"},
                {"substitutes", "usage", reversed(kSubstituteToBase), Count::many,
                 "the usages that may stand in for it"},
                {"substitute_for", "usage", kSubstituteToBase, Count::many,
                 "the usages that it may stand in for"}},
      .settable = {"quantity"},
      .update =
          [](Writer& writer, Key usage, const Assignments& fields) {
            if (fields.has("quantity")) set_quantity(writer, usage, fields.number("quantity"));
          },
      .erasure = own_row,
  };
}

constexpr Categories kUnitCategories{
    .names = R"(SELECT name FROM product_related_product_category AS c
                WHERE EXISTS (SELECT 1 FROM product_category_member WHERE category = c.key))",
    .in_use = "SELECT 1 FROM product_category_member WHERE category = ?1",
    .members = R"(SELECT key FROM (
      SELECT p.key FROM product_category_member AS m CROSS JOIN product AS p ON p.key = m.product
      WHERE m.category IN (@) AND p.kind = 'unit'
      UNION ALL SELECT d.key FROM product_category_member AS m
      CROSS JOIN product_design_to_individual AS d ON d.relating_product = m.product WHERE m.category IN (@))
      GROUP BY key)",
    .test =
        R"((EXISTS (SELECT 1 FROM product_design_to_individual AS d CROSS JOIN product_category_member AS m
      WHERE d.key = $.key AND m.product = d.relating_product AND m.category IN (@))
      OR EXISTS (SELECT 1 FROM product_category_member WHERE product = $.key AND category IN (@))))",
};

Kind unit_kind() {
  constexpr Hop kOwnOrPartsCategory{
      "product_category_member", "", "category",
      "$.product IN (@, (SELECT relating_product FROM product_design_to_individual WHERE key = @))"};
  return {
      .name = "unit",
      .plural = "units",
      .help = "a serialised individual, such as one engine",
      .table = "product",
      .where = "$.kind = 'unit'",
      .naming = &unit_naming(),
      .columns = {"id", "part", "name", "category"},
      .order = {"id", "part"},
      .attributes =
          {text_column("$.id", "the serial number"),
           text_column("$.name", "what people call it"),
           text_column("$.description", "free text"),
           {.name = "category",
            .sql = "$.name",
            .help = "its own categories and those of its part",
            .via = kOwnOrPartsCategory / kCategory,
            .ignores_case = true},
           choice_attribute(
               "stage",
               "iif(EXISTS (SELECT 1 FROM product_definition WHERE key = $.key), 'realized', 'planned')",
               "how far it has come", kUnitStages)},
      .steps = {{"part", "part", hops::kUnitToPart, Count::one, "the design that it was made to"}},
      .categories = kUnitCategories,
      .settable = {"category", "part"},
      .update = update_unit,
      .classify = classify_product,
      .unclassify = unclassify_unit,
      .erasure = product_erasure,
  };
}

}  // namespace

void add_product_words(Vocabulary& words) {
  for (const auto make : {part_kind, usage_kind, unit_kind}) words.kinds.push_back(make());
  words.prepositions.insert(
      words.prepositions.end(),
      {
          {"unit", "of", "part", hops::kUnitToPart, "made to that design"},
          {"part", "in", "part", part_to_parent(), "children"},
          {"part", "within", "part", one_or_more(part_to_parent()), "children at any depth"},
          {"usage", "in", "part", kUsageToParentView / hops::view_to_product(), "of its children"},
          {"usage", "within", "part",
           kUsageToParentView / hops::kViewToVersion / any_number_of({version_to_parent()}) /
               hops::kVersionToProduct,
           "at any depth"},
          {"usage", "of", "part", kUsageToChildView / hops::view_to_product(), "where it is used"},
      });
}

}  // namespace stepstore
