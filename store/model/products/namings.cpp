#include "store/model/products/module.hpp"
#include "store/model/sources/module.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kProductId = "SELECT id FROM product WHERE key = ?1";

constexpr std::string_view kSlotsOfHost = R"(
  SELECT s.key, n.id FROM product_definition_formation AS h
  CROSS JOIN product_definition AS d ON d.formation = h.key
  CROSS JOIN current_slot AS s ON s.relating_product_definition = d.key
  CROSS JOIN product_definition_formation AS v ON v.key = s.key
  CROSS JOIN product AS n ON n.key = v.of_product
  WHERE h.of_product = ?2)";

// The same rows, from the other end.
constexpr std::string_view kSlotsOfHostById = R"(
  SELECT s.key, n.id FROM product AS n
  CROSS JOIN product_definition_formation AS v ON v.of_product = n.key
  CROSS JOIN current_slot AS s ON s.key = v.key
  CROSS JOIN product_definition AS d ON d.key = s.relating_product_definition
  CROSS JOIN product_definition_formation AS h ON h.key = d.formation
  WHERE n.kind = 'slot' AND h.of_product = ?2)";

// Goes through the host's slots, unless those are many and the slots with this id are few.
std::string_view slots_for_id(Database& db, Key host, std::string_view id) {
  constexpr int kFew = 32;
  constexpr std::string_view kManyOnHost = R"(
      SELECT 1 FROM product_definition_formation AS h CROSS JOIN product_definition AS d ON d.formation = h.key
      CROSS JOIN attachment_slot_on_product ON relating_product_definition = d.key
      WHERE h.of_product = ?1 LIMIT 1 OFFSET ?2)";
  constexpr std::string_view kManyWithId = R"(
      SELECT 1 FROM product AS n CROSS JOIN product_definition_formation ON of_product = n.key
      WHERE kind = 'slot' AND n.id = ?1 COLLATE NOCASE LIMIT 1 OFFSET ?2)";
  const bool by_id = db.exists(kManyOnHost, {host, kFew}) && !db.exists(kManyWithId, {id, kFew});
  return by_id ? kSlotsOfHostById : kSlotsOfHost;
}

constexpr std::string_view kHostOfSlot = R"(
  SELECT h.of_product FROM attachment_slot_on_product AS s
  CROSS JOIN product_definition AS d ON d.key = s.relating_product_definition
  CROSS JOIN product_definition_formation AS h ON h.key = d.formation
  WHERE s.key = ?1)";

}  // namespace

const Naming& part_naming() {
  static const Naming naming{
      .noun = "part",
      .all = "SELECT n.key, n.id FROM product AS n WHERE n.kind = 'part'",
      .id_of = kProductId,
      .owners = {{&source_naming(),
                  "SELECT n.key, n.id FROM product AS n WHERE n.kind = 'part' AND +n.source = ?2",
                  "SELECT source FROM product WHERE key = ?1"}},
      .table = "product",
      .where = "kind = 'part'"};
  return naming;
}

const Naming& unit_naming() {
  constexpr std::string_view kUnitsOfPart = R"(
      SELECT n.key, n.id FROM product AS n CROSS JOIN product_design_to_individual AS d USING (key)
      WHERE n.kind = 'unit' AND +d.relating_product = ?2)";
  constexpr std::string_view kPartOfUnit =
      "SELECT relating_product FROM product_design_to_individual WHERE key = ?1";
  static const Naming naming{.noun = "unit",
                             .all = "SELECT n.key, n.id FROM product AS n WHERE n.kind = 'unit'",
                             .id_of = kProductId,
                             .owners = {{&part_naming(), kUnitsOfPart, kPartOfUnit}},
                             .table = "product",
                             .where = "kind = 'unit'"};
  return naming;
}

const Naming& slot_naming() {
  static const std::string unit_of_slot =
      std::string(kHostOfSlot) + " AND h.type IN ('product_as_planned', 'product_as_realised')";
  static const Naming naming{.noun = "slot",
                             .all = R"(SELECT s.key, n.id FROM product AS n
                CROSS JOIN product_definition_formation AS v ON v.of_product = n.key
                CROSS JOIN current_slot AS s ON s.key = v.key WHERE n.kind = 'slot')",
                             .id_of = R"(SELECT n.id FROM product_definition_formation AS v
                  CROSS JOIN product AS n ON n.key = v.of_product WHERE v.key = ?1)",
                             .owners = {{&unit_naming(), kSlotsOfHost, unit_of_slot, slots_for_id},
                                        {&part_naming(), kSlotsOfHost, kHostOfSlot, slots_for_id}},
                             .table = "attachment_slot_on_product"};
  return naming;
}

}  // namespace stepstore
