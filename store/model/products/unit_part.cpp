#include "store/model/products/unit_part.hpp"

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "store/base/fail.hpp"
#include "store/core/blocked_deletes.hpp"
#include "store/core/describe.hpp"
#include "store/core/names.hpp"
#include "store/core/things.hpp"
#include "store/model/products/module.hpp"
#include "store/model/products/positions.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kMadeTo = "product_design_to_individual";

void make_own(Writer& writer, Key unit, const std::string& id, const std::vector<Key>& versions) {
  Database& db = writer.db();
  const Key product = add_slot_product(writer, unit, {id});
  for (const Key version : versions) {
    const auto capacity =
        db.integer("SELECT nullif(capacity, 1) FROM slot_capacity WHERE key = ?1", {version});
    writer.update(kVersions, version, {{"of_product", product}, {"capacity", capacity}});
    for (const Key link : db.keys(R"(SELECT key FROM product_definition_formation_relationship
                                     WHERE related_product_definition_formation = ?1
                                       AND type GLOB '*_design_to_*')",
                                  {version})) {
      writer.erase({kSuccessions, link});
    }
  }
}

void follow_part(Writer& writer, Key unit, Key slot, const std::string& id, std::optional<Key> part) {
  Database& db = writer.db();
  std::vector<Key> versions{slot};
  if (const auto planned = planned_before(db, slot)) versions.push_back(*planned);
  if (const auto design = part ? find_slot(db, *part, id) : std::nullopt) {
    for (const Key version : versions) {
      const Slot before = read_slot(db, version);
      writer.update(kVersions, version, {{"of_product", product_of_view(db, *design)}});
      if (before.design) relink_design(writer, *design, before);
    }
  } else if (std::ranges::any_of(versions, [&](Key version) { return is_slot_used(writer, version); })) {
    make_own(writer, unit, id, versions);
  } else {
    for (const Key version : versions) writer.erase({kVersions, version});
  }
}

}  // namespace

bool is_slot_used(Writer& writer, Key version) {
  const auto says_more = [&](const RowRef& row) { return row.key != version && row.table != kSuccessions; };
  return std::ranges::any_of(referrers_of(writer.tables(), {kVersions, version}), says_more) ||
         std::ranges::any_of(referrers_of(writer.tables(), {"product_definition", version}), says_more);
}

std::optional<Key> part_of_unit(Database& db, Key unit) {
  return db.integer("SELECT relating_product FROM product_design_to_individual WHERE key = ?1", {unit});
}

bool set_unit_part(Writer& writer, Key unit, std::optional<Key> part) {
  Database& db = writer.db();
  if (part_of_unit(db, unit) == part)
    return part && writer.update(kMadeTo, unit, {{"relating_product", part}});
  if (const auto twin = find_unit(db, part, db.text(unit_naming().id_of, {unit}).value())) {
    throw Error(ErrorCode::rule, describe_row(db, {"product", *twin}) + " exists already",
                "if the two are one thing, use combine");
  }
  replace_unit_part(writer, unit, part);
  return true;
}

void replace_unit_part(Writer& writer, Key unit, std::optional<Key> part) {
  Database& db = writer.db();
  for (const auto& [slot, id] : slots_on(db, unit)) {
    if (is_inherited(db, read_slot(db, slot))) follow_part(writer, unit, slot, id, part);
  }
  if (!part) {
    writer.erase({kMadeTo, unit});
  } else if (part_of_unit(db, unit)) {
    writer.update(kMadeTo, unit, {{"relating_product", part}});
  } else {
    writer.insert(kMadeTo, unit, {{"relating_product", part}});
    // Unlike a new unit, this one may have stays, which the rules must see again.
    writer.enforcer().watch({.table = &writer.tables().get(kMadeTo), .key = unit}, Enforcer::Origin::merged);
  }
  complete_slots(writer, unit);
}

void leave_slots_of_other_parts(Writer& writer, Key unit) {
  Database& db = writer.db();
  // A file may give a unit any slot. So this is only for a part that was corrected, or a slot that a merge
  // gave.
  const bool corrected = has_history(db, writer.tables().get(kMadeTo), unit);
  const std::vector<Key> adders = db.keys(R"(
      SELECT DISTINCT m.added_in FROM product_definition_formation AS v CROSS JOIN attachment_slot_on_product AS m
      WHERE v.of_product = ?1 AND m.relating_product_definition = v.key)",
                                          {unit});
  if (!corrected && std::ranges::none_of(adders, [&](Key change) { return is_completion(db, change); }))
    return;
  if (is_delete_blocked(db, {"product", unit}) || writer.reconciler().disputed_columns({kMadeTo, unit}) != 0)
    return;

  const std::optional<Key> part = part_of_unit(db, unit);
  std::set<Key> of_part;
  if (part) {
    for (const auto& [design, id] : slots_on(db, *part)) of_part.insert(product_of_view(db, design));
  }
  for (const auto& [key, id] : slots_on(db, unit)) {
    const Slot slot = read_slot(db, key);
    if (!of_part.contains(slot.product) && is_inherited(db, slot) &&
        !is_delete_blocked(db, {"product", slot.product}))
      follow_part(writer, unit, key, id, part);
  }
}

}  // namespace stepstore
