#include "store/model/products/slot_gaps.hpp"

#include "store/core/projection.hpp"
#include "store/core/things.hpp"
#include "store/model/products/positions.hpp"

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

}  // namespace

void SlotGaps::appeared(const Table& table, Key key, const Cells& cells) {
  if (table.name == "attachment_slot_on_product") {
    if (const Key* view = cells[table.column("relating_product_definition")].integer())
      host_views_.insert(*view);
  } else if (table.name == "product_design_to_individual" ||
             (table.name == "product_definition_formation" &&
              cells[table.column("type")] == Cell("product_as_realised"))) {
    units_.insert(key);
  }
}

void SlotGaps::fill(Writer& writer) const {
  Database& db = writer.db();
  if (!host_views_.empty()) {
    for (const Key version : db.keys(R"(SELECT v.key FROM conflict CROSS JOIN arm_attachment_slot_version AS v
                                        WHERE rule = 'edit' AND v.key = subject ORDER BY 1)")) {
      unite_slots(writer, version);
    }
  }
  std::set<Key> units = units_;
  for (const Key view : host_views_) {
    const Key host = product_of_view(db, view);
    const std::vector<Key> built =
        db.keys(R"(SELECT key FROM product WHERE key = ?1 AND kind = 'unit' UNION ALL
                   SELECT key FROM product_design_to_individual
                   WHERE relating_product = ?1)",
                {host});
    units.insert(built.begin(), built.end());
  }
  for (std::size_t done = 0; const Key unit : units) {
    if (++done % kUnitsBetweenReports == 0) writer.monitor().progress("completing slots", done, units.size());
    complete_slots(writer, unit);
  }
}

}  // namespace stepstore
