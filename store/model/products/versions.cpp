#include "store/model/products/versions.hpp"

#include <algorithm>
#include <array>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/core/names.hpp"
#include "store/model/products/module.hpp"

namespace stepstore {
namespace {

struct StageTypes {
  std::string_view version;
  std::string_view from_design;
};
constexpr std::array<StageTypes, 3> kStageTypes{{
    {"attachment_slot_design", ""},
    {"attachment_slot_as_planned", "attachment_slot_design_to_planned"},
    {"attachment_slot_as_realized", "attachment_slot_design_to_realized"},
}};

const StageTypes& types_of(Stage stage) { return kStageTypes.at(static_cast<std::size_t>(stage)); }

}  // namespace

Slot read_slot(Database& db, Key slot) {
  constexpr std::string_view kSlot = R"(
      SELECT v.of_product, v.type, s.relating_product_definition, d.design
      FROM product_definition_formation AS v CROSS JOIN attachment_slot_on_product AS s USING (key)
      CROSS JOIN slot_design AS d USING (key) WHERE v.key = ?1)";
  Rows row = db.query(kSlot, {slot});
  if (!row.next()) fail(ErrorCode::internal, "there is no slot {}", slot);
  const auto stage = std::ranges::find(kStageTypes, row.text(1), &StageTypes::version) - kStageTypes.begin();
  return {slot, row.integer(0), static_cast<Stage>(stage), row.integer(2), row.optional_integer(3)};
}

std::optional<Key> find_slot(Database& db, Key host, std::string_view id) {
  const std::string_view slots = slot_naming().owners.front().members_for_id(db, host, id);
  return db.integer(concat({slots, " AND n.id = ?1 COLLATE NOCASE AND n.id = ?1"}), {id, host});
}

std::vector<std::pair<Key, std::string>> slots_on(Database& db, Key host) {
  std::vector<std::pair<Key, std::string>> slots;
  for (Rows rows = db.query(slot_naming().owners.front().members, {Cell(), host}); rows.next();) {
    slots.emplace_back(rows.integer(0), rows.text(1));
  }
  return slots;
}

std::string slot_id(Database& db, Key slot) { return db.text(slot_naming().id_of, {slot}).value(); }

std::string describe_slot(Database& db, Key slot) {
  return describe_row(db, {"attachment_slot_on_product", slot});
}

bool is_current(Database& db, Key slot) {
  return db.exists("SELECT 1 FROM current_slot WHERE key = ?1", {slot});
}

bool is_inherited(Database& db, const Slot& slot) {
  constexpr std::string_view kDesignOnAHost = R"(
      SELECT 1 FROM arm_attachment_slot_design CROSS JOIN attachment_slot_on_product USING (key)
      WHERE of_product = ?1)";
  return slot.stage != Stage::design && db.exists(kDesignOnAHost, {slot.product});
}

std::optional<Key> planned_before(Database& db, Key realized) {
  return db.integer("SELECT planned FROM arm_attachment_slot_planned_to_realized WHERE realized = ?1",
                    {realized});
}

std::vector<Key> acceptances(Database& db, Key design) {
  return db.keys("SELECT key FROM product_in_attachment_slot WHERE relating_product_definition = ?1",
                 {design});
}

Key add_slot_product(Writer& writer, Key host, const Label& label) {
  return writer.insert(
      "product", make_key_near(host, {"slot", host, label.id}, kBitsOfHost),
      {{"kind", "slot"}, {"id", label.id}, {"name", label.name}, {"description", label.description}});
}

Key add_design(Writer& writer, Key product, const Text& version) {
  return add_version(writer, make_key({"design", product, version}), product,
                     std::string(types_of(Stage::design).version), version);
}

void mount(Writer& writer, Key version, Key host_view) {
  writer.insert("attachment_slot_on_product", version, {{"relating_product_definition", host_view}});
}

// The key comes from the host and the id, so copies that give a unit the same position agree on it.
Key add_position(Writer& writer, Key product, std::string_view id, Key host_view, Stage stage) {
  const std::string type(types_of(stage).version);
  const Key wanted = make_key_near(host_view, {"position", host_view, id, type}, kBitsOfHost);
  const Key version = add_version(writer, wanted, product, type);
  mount(writer, version, host_view);
  // The slot that holds the key has been renamed, or else a merge has left a twin, which the rules must see.
  if (version != wanted) {
    writer.enforcer().watch({.table = &writer.tables().get("attachment_slot_on_product"), .key = version},
                            Enforcer::Origin::merged);
  }
  return version;
}

void link_design(Writer& writer, Key design, Key version, Stage stage) {
  add_succession(writer, std::string(types_of(stage).from_design), design, version);
}

void relink_design(Writer& writer, Key design, const Slot& slot) {
  constexpr std::string_view kLink = R"(
      SELECT key FROM product_definition_formation_relationship
      WHERE related_product_definition_formation = ?1 AND type = ?2)";
  const std::vector<Key> links = writer.db().keys(kLink, {slot.key, types_of(slot.stage).from_design});
  if (links.empty()) return link_design(writer, design, slot.key, slot.stage);
  writer.update(kSuccessions, links.front(), {{"relating_product_definition_formation", design}});
  // A file may have given it several.
  for (std::size_t i = 1; i < links.size(); ++i) writer.erase({kSuccessions, links[i]});
}

void copy_capacity(Writer& writer, Key from, Key to) {
  const auto capacity =
      writer.db().integer("SELECT capacity FROM product_definition_formation WHERE key = ?1", {from});
  writer.update("product_definition_formation", to, {{"capacity", capacity}});
}

}  // namespace stepstore
