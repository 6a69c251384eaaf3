#include "store/model/products/slot_gaps.hpp"

#include "store/core/blocked_deletes.hpp"
#include "store/core/projection.hpp"
#include "store/core/things.hpp"
#include "store/model/products/positions.hpp"
#include "store/model/products/unit_part.hpp"
#include "store/model/products/units.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kUnitsBetweenReports = 1000;

// The slots that copies which did not know of each other have taken a version to be of.
std::set<Key> rival_slots(Writer& writer, Key version) {
  const std::size_t column = writer.tables().get(kVersions).column("of_product");
  std::set<Key> slots;
  for (const Dispute& dispute :
       Projection(writer.db(), writer.tables(), writer.enforcer()).state({kVersions, version}).disputes) {
    if (dispute.columns != column_bit(column)) continue;
    for (const Event& rival : dispute.rivals) {
      if (const Key* slot = rival.cells[column].integer()) slots.insert(*slot);
    }
  }
  return slots;
}

// One copy gave a unit a slot of its own, and another gave the unit's part one of that id. The part's takes
// over, as it would on one copy, unless the unit's has a design of its own.
void unite_slots(Writer& writer, Key version) {
  Database& db = writer.db();
  std::set<Key> own = rival_slots(writer, version);
  const auto slot =
      db.integer(R"(SELECT d.of_product FROM slot_design AS s CROSS JOIN product_definition_formation AS d
                    CROSS JOIN attachment_slot_on_product AS m
                    WHERE s.key = ?1 AND d.key = s.design AND m.key = d.key)",
                 {version});
  if (!slot || own.erase(*slot) == 0 || own.size() != 1 ||
      db.exists("SELECT 1 FROM arm_attachment_slot_design WHERE of_product = ?1", {*own.begin()})) {
    return;
  }
  writer.overrule(kVersions, version, {{"of_product", *slot}});
  const RowRef spare{"product", *own.begin()};
  for (const RowRef& other : referrers_of(writer.tables(), spare)) {
    if (other.table == kVersions) writer.update(kVersions, other.key, {{"of_product", *slot}});
  }
  if (referrers_of(writer.tables(), spare).empty()) writer.erase(spare);
}

// One copy gave a part a slot and deleted it again, and another gave a unit of it a slot of that id. They
// wrote the same rows, but do not contradict each other: the unit keeps its own slot, without the deleted
// design.
void free_from_deleted_designs(Writer& writer) {
  Database& db = writer.db();
  for (const Key link : db.keys(R"(
      SELECT r.key FROM withheld_row AS w CROSS JOIN product_definition_formation_relationship AS r
      CROSS JOIN product_definition_formation AS design CROSS JOIN product_definition_formation AS version
      WHERE w.table_name = 'product_definition_formation_relationship' AND r.key = w.row_key
        AND r.type GLOB '*_design_to_*' AND design.key = r.relating_product_definition_formation
        AND version.key = r.related_product_definition_formation AND design.of_product != version.of_product
      ORDER BY 1)")) {
    const Key version = db.integer(
                              "SELECT related_product_definition_formation FROM "
                              "product_definition_formation_relationship WHERE key = ?1",
                              {link})
                            .value();
    writer.erase({kSuccessions, link});
    if (is_delete_blocked(db, {"product", read_slot(db, version).product})) continue;
    for (const RowRef& row : rows_with_key(db, version)) {
      if (is_delete_blocked(db, row)) writer.keep(row);
    }
  }
}

// A slot that was built to a revision which has gone would accept anything.
void build_to_standing_design(Writer& writer, Key slot) {
  const auto design = writer.db().integer(R"(
      SELECT d.key FROM slot_design AS s CROSS JOIN product_definition_formation AS v
      CROSS JOIN arm_attachment_slot_design AS d CROSS JOIN current_slot AS c
      WHERE s.key = ?1 AND s.design IS NULL AND v.key = s.key AND d.of_product = v.of_product AND c.key = d.key
        AND NOT EXISTS (SELECT 1 FROM withheld_row WHERE row_key IN (s.key, d.key))
      ORDER BY d.key)",
                                          {slot});
  if (design) relink_design(writer, *design, read_slot(writer.db(), slot));
}

// One copy added the unit as planned and another as built, and each of the two versions has been taken back.
void keep_a_version(Writer& writer, Key unit) {
  if (writer.db().exists(R"(SELECT 1 FROM product WHERE key = ?1 AND kind = 'unit' AND source IS NULL
                              AND NOT EXISTS (SELECT 1 FROM product_definition_formation WHERE of_product = ?1))",
                         {unit})) {
    add_version(writer, planned_view_key(unit), unit, "product_as_planned");
  }
}

}  // namespace

void SlotGaps::touched(const Table& table, Key key, const Cells& cells) {
  const auto begins = [&](std::string_view column, std::string_view prefix) {
    const std::string* text = cells[table.column(column)].text();
    return text != nullptr && text->starts_with(prefix);
  };
  const auto note = [&](std::string_view column, std::set<Key>& keys) {
    if (const Key* target = cells[table.column(column)].integer()) keys.insert(*target);
  };
  if (table.name == "attachment_slot_on_product") {
    note("relating_product_definition", host_views_);
  } else if (table.name == "product_design_to_individual" ||
             (table.name == kVersions && begins("type", "product_as_realised"))) {
    units_.insert(key);
  } else if (table.name == kVersions && begins("type", "product_as_planned")) {
    note("of_product", units_);
  } else if ((table.name == kVersions && begins("type", "attachment_slot_as")) ||
             (table.name == "product" && begins("kind", "slot"))) {
    slots_.insert(key);
  } else if (table.name == kSuccessions && begins("type", "attachment_slot_design_to")) {
    note("related_product_definition_formation", built_slots_);
  }
}

std::set<Key> SlotGaps::units_to_complete(Database& db) const {
  std::set<Key> views = host_views_;
  for (const Key slot : slots_) {
    for (const Key view : db.keys(R"(
        SELECT relating_product_definition FROM attachment_slot_on_product WHERE key = ?1 UNION ALL
        SELECT relating_product_definition FROM product_definition_formation CROSS JOIN attachment_slot_on_product USING (key)
        WHERE of_product = ?1)",
                                  {slot})) {
      views.insert(view);
    }
  }
  std::set<Key> units = units_;
  for (const Key view : views) {
    for (const Key unit : db.keys(R"(SELECT key FROM product WHERE key = ?1 AND kind = 'unit' UNION ALL
                                     SELECT key FROM product_design_to_individual WHERE relating_product = ?1)",
                                  {product_of_view(db, view)})) {
      units.insert(unit);
    }
  }
  return units;
}

void SlotGaps::fill(Writer& writer) const {
  Database& db = writer.db();
  if (!slots_.empty()) {
    for (const Key version : db.keys(R"(SELECT v.key FROM conflict CROSS JOIN arm_attachment_slot_version AS v
                                        WHERE rule = 'edit' AND v.key = subject ORDER BY 1)")) {
      unite_slots(writer, version);
    }
    free_from_deleted_designs(writer);
  }
  for (const Key slot : built_slots_) build_to_standing_design(writer, slot);
  const std::set<Key> units = units_to_complete(db);
  for (std::size_t done = 0; const Key unit : units) {
    if (++done % kUnitsBetweenReports == 0) writer.monitor().progress("completing slots", done, units.size());
    if (!db.exists("SELECT 1 FROM product WHERE key = ?1", {unit})) continue;
    keep_a_version(writer, unit);
    leave_slots_of_other_parts(writer, unit);
    complete_slots(writer, unit);
  }
}

}  // namespace stepstore
