#include "store/model/products/positions.hpp"

#include <map>
#include <set>

#include "store/base/fail.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kPlannedToRealized = "attachment_slot_planned_to_realized";

void build_to(Writer& writer, Key design, Key host_view, Stage stage) {
  const Key product = product_of_view(writer.db(), design);
  link_design(writer, design, add_position(writer, product, slot_id(writer.db(), design), host_view, stage),
              stage);
}

// A slot with a design of its own is more than a name, so the unit keeps it. Each stage has its own link.
void adopt(Writer& writer, const Slot& own, const Slot& design) {
  if (own.design) return;
  Database& db = writer.db();
  const std::vector<Key> versions = db.keys(
      "SELECT key FROM product_definition_formation WHERE of_product = ?1 ORDER BY key", {own.product});
  for (const Key version : versions)
    writer.update("product_definition_formation", version, {{"of_product", design.product}});
  writer.erase({"product", own.product});
  for (const Key version : versions) {
    if (!is_current(db, version)) continue;
    if (const Slot slot = read_slot(db, version); !slot.design)
      link_design(writer, design.key, version, slot.stage);
  }
}

std::vector<Key> unrealized_slots(Database& db, Key planned_view) {
  return db.keys("SELECT key FROM current_slot WHERE relating_product_definition = ?1", {planned_view});
}

void realize_slot(Writer& writer, Key key, Key realized_view) {
  Database& db = writer.db();
  const Slot planned = read_slot(db, key);
  // Another copy may have added the slot after it realized the unit.
  constexpr std::string_view kRealized = R"(
      SELECT key FROM attachment_slot_on_product CROSS JOIN arm_attachment_slot_as_realized USING (key)
      WHERE relating_product_definition = ?1 AND of_product = ?2)";
  if (const auto present = db.integer(kRealized, {realized_view, planned.product})) {
    add_succession(writer, std::string(kPlannedToRealized), key, *present);
    return;
  }
  const Key realized =
      add_position(writer, planned.product, slot_id(db, key), realized_view, Stage::realized);
  add_succession(writer, std::string(kPlannedToRealized), key, realized);
  if (planned.design) link_design(writer, *planned.design, realized, Stage::realized);
  copy_capacity(writer, key, realized);
}

// After a merge an id may have two: a planned one from one copy, and a realized one from another.
using SlotsById = std::multimap<std::string, Key>;

SlotsById slots_by_id(Database& db, Key unit) {
  SlotsById slots;
  for (auto& [slot, id] : slots_on(db, unit)) slots.emplace(std::move(id), slot);
  return slots;
}

// False if the unit had a slot of that id.
bool give_slot_among(Writer& writer, Key design, const std::string& id, Key unit, const SlotsById& present) {
  Database& db = writer.db();
  for (auto [slot, end] = present.equal_range(id); slot != end; ++slot) {
    const Slot own = read_slot(db, slot->second);
    if (own.product != product_of_view(db, design)) adopt(writer, own, read_slot(db, design));
  }
  if (present.contains(id)) return false;
  const Key view = unit_view(db, unit);
  build_to(writer, design, view, view == unit ? Stage::realized : Stage::planned);
  return true;
}

}  // namespace

void give_slot(Writer& writer, Key design, Key unit) {
  Database& db = writer.db();
  const std::string id = slot_id(db, design);
  give_slot_among(writer, design, id, unit, find_slot(db, unit, id) ? slots_by_id(db, unit) : SlotsById());
}

void inherit_slots(Writer& writer, Key part, Key unit_view, Stage stage) {
  // While two revisions of a slot are in conflict, a unit still has the position once.
  std::set<std::string> ids;
  for (auto& [design, id] : slots_on(writer.db(), part)) {
    if (ids.insert(std::move(id)).second) build_to(writer, design, unit_view, stage);
  }
}

void realize_slots(Writer& writer, Key planned_view, Key realized_view) {
  for (const Key slot : unrealized_slots(writer.db(), planned_view))
    realize_slot(writer, slot, realized_view);
}

void complete_slots(Writer& writer, Key unit) {
  Database& db = writer.db();
  // A new use would keep what one copy has deleted from ever going.
  const auto blocked = [&](Key key) {
    return db.exists("SELECT 1 FROM withheld_row WHERE row_key = ?1", {key});
  };
  if (blocked(unit)) return;
  if (const auto part =
          db.integer("SELECT relating_product FROM product_design_to_individual WHERE key = ?1", {unit})) {
    const std::vector<std::pair<Key, std::string>> designs = slots_on(db, *part);
    const SlotsById present = designs.empty() ? SlotsById() : slots_by_id(db, unit);
    // Two designs of one id are in conflict, and the unit still has the position once.
    std::set<std::string> given;
    for (const auto& [design, id] : designs) {
      if (!blocked(design) && !given.contains(id) && give_slot_among(writer, design, id, unit, present))
        given.insert(id);
    }
  }
  const auto planned = db.integer(
      "SELECT key FROM product_definition_formation WHERE of_product = ?1 AND type = 'product_as_planned'",
      {unit});
  if (planned && is_realized(db, unit)) {
    for (const Key slot : unrealized_slots(db, *planned)) {
      if (!blocked(slot)) realize_slot(writer, slot, unit);
    }
  }
}

Key planned_version(Writer& writer, Key slot_key) {
  Database& db = writer.db();
  const Slot slot = read_slot(db, slot_key);
  if (slot.stage == Stage::design)
    fail(ErrorCode::rule, "{} is a design; plans are for the slots of a unit", describe_slot(db, slot_key));
  if (slot.stage == Stage::planned) return slot_key;
  if (const auto planned = planned_before(db, slot_key)) return *planned;
  const Key planned =
      add_position(writer, slot.product, slot_id(db, slot_key), slot.host_view, Stage::planned);
  add_succession(writer, std::string(kPlannedToRealized), planned, slot_key);
  return planned;
}

}  // namespace stepstore
