#include "store/model/products/slots.hpp"

#include <algorithm>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/products/positions.hpp"

namespace stepstore {
namespace {

std::vector<Key> accepted_parts(Database& db, Key design) {
  constexpr std::string_view kViews = R"(
      SELECT related_product_definition FROM product_in_attachment_slot
      WHERE relating_product_definition = ?1)";
  std::vector<Key> parts = db.keys(kViews, {design});
  for (Key& part : parts) part = product_of_view(db, part);
  return parts;
}

void require_new_version(Database& db, const Slot& design, std::string_view version) {
  require_id(version, "version");
  if (db.exists("SELECT 1 FROM arm_attachment_slot_design WHERE of_product = ?1 AND id = ?2",
                {design.product, version})) {
    fail(ErrorCode::rule, "{} has a version {} already", describe_slot(db, design.key), quote(version));
  }
}

}  // namespace

Key add_own_slot(Writer& writer, Key unit, std::string_view id) {
  return add_position(writer, add_slot_product(writer, unit, {std::string(id)}), id, unit, Stage::realized);
}

Key add_slot(Writer& writer, Key host, const SlotSpec& spec) {
  Database& db = writer.db();
  const Label& label = spec.label;
  if (const auto twin = find_slot(db, host, label.id))
    fail(ErrorCode::rule, "{} exists already", describe_slot(db, *twin));
  const Key product = add_slot_product(writer, host, label);
  const bool on_part = db.text("SELECT kind FROM product WHERE key = ?1", {host}) == "part";
  Key slot = 0;
  if (on_part) {
    slot = add_design(writer, product, spec.version);
    mount(writer, slot, part_view(writer, host));
    for (const Key unit :
         db.keys("SELECT key FROM product_design_to_individual WHERE relating_product = ?1", {host})) {
      give_slot(writer, slot, unit);
    }
  } else {
    const Key view = unit_view(db, host);
    const Stage stage = view == host ? Stage::realized : Stage::planned;
    slot = add_position(writer, product, label.id, view, stage);
    if (spec.version) link_design(writer, add_design(writer, product, spec.version), slot, stage);
  }
  if (spec.capacity) set_capacity(writer, slot, spec.capacity);
  if (!spec.accepts.empty()) set_accepts(writer, slot, spec.accepts);
  return slot;
}

Key revise_slot(Writer& writer, Key design, std::string_view version) {
  Database& db = writer.db();
  const Slot old = read_slot(db, design);
  if (old.stage != Stage::design) {
    throw Error(ErrorCode::rule, describe_slot(db, design) + " is on a unit, and only a design has versions",
                "revise the slot of its part, then update this one with design = " + quote(version));
  }
  if (!is_current(db, design)) {
    fail(ErrorCode::rule, "that version of {} has been revised already", describe_slot(db, design));
  }
  require_new_version(db, old, version);
  const Key revised = add_design(writer, old.product, std::string(version));
  mount(writer, revised, old.host_view);
  add_succession(writer, std::nullopt, design, revised);
  copy_capacity(writer, design, revised);
  set_accepts(writer, revised, accepted_parts(db, design));
  return revised;
}

void set_version(Writer& writer, Key design, std::string_view version) {
  const Slot slot = read_slot(writer.db(), design);
  if (slot.stage != Stage::design) {
    throw Error(ErrorCode::rule, describe_slot(writer.db(), design) + " has the version of its design",
                "to say what it is built to, set design = " + quote(version));
  }
  require_new_version(writer.db(), slot, version);
  writer.update("product_definition_formation", design, {{"id", version}});
}

void set_design(Writer& writer, Key slot_key, Key design) {
  const Slot slot = read_slot(writer.db(), slot_key);
  if (slot.stage == Stage::design)
    fail(ErrorCode::rule, "{} is a design itself; revise makes a new one",
         describe_slot(writer.db(), slot_key));
  relink_design(writer, design, slot);
}

void set_capacity(Writer& writer, Key slot, std::optional<std::int64_t> capacity) {
  if (capacity && *capacity < 1)
    fail(ErrorCode::invalid, "a capacity is at least 1, and {} is not", *capacity);
  writer.update("product_definition_formation", slot, {{"capacity", capacity}});
}

Key accept_part(Writer& writer, Key design, Key part) {
  const Key key = make_key({"accepts", design, part});
  writer.ensure("product_in_attachment_slot", key,
                {{"relating_product_definition", design},
                 {"related_product_definition", part_view(writer, part)},
                 {"realized", false}});
  return key;
}

void set_accepts(Writer& writer, Key slot_key, const std::vector<Key>& parts) {
  Database& db = writer.db();
  Slot slot = read_slot(db, slot_key);
  if (is_inherited(db, slot)) {
    throw Error(ErrorCode::rule, describe_slot(db, slot_key) + " accepts what its design accepts",
                "update or revise the slot of its part");
  }
  if (!slot.design) {
    slot.design = add_design(writer, slot.product, std::nullopt);
    link_design(writer, *slot.design, slot_key, slot.stage);
  }
  std::vector<Key> wanted;
  wanted.reserve(parts.size());
  for (const Key part : parts) wanted.push_back(accept_part(writer, *slot.design, part));
  for (const Key acceptance : acceptances(db, *slot.design)) {
    if (std::ranges::count(wanted, acceptance) == 0) writer.erase({"product_in_attachment_slot", acceptance});
  }
}

}  // namespace stepstore
