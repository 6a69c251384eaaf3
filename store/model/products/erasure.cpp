#include "store/model/products/erasure.hpp"

#include "store/base/fail.hpp"
#include "store/model/products/versions.hpp"

namespace stepstore {
namespace {

void add_product_of_slot(Database& db, Key product, Erasure& erasure) {
  erasure.push_back({"product", product});
  for (const Key design :
       db.keys("SELECT key FROM arm_attachment_slot_design WHERE of_product = ?1", {product})) {
    for (const Key acceptance : acceptances(db, design))
      erasure.push_back({"product_in_attachment_slot", acceptance});
  }
}

}  // namespace

Erasure slot_erasure(Database& db, Key slot_key) {
  const Slot slot = read_slot(db, slot_key);
  if (is_inherited(db, slot)) {
    throw Error(ErrorCode::rule, describe_slot(db, slot_key) + " comes from the unit's part",
                "delete it there, for all units");
  }
  if (!is_current(db, slot_key)) {
    fail(ErrorCode::rule, "an earlier version of {} cannot be deleted alone", describe_slot(db, slot_key));
  }
  Erasure erasure;
  add_product_of_slot(db, slot.product, erasure);
  return erasure;
}

Erasure host_erasure(Database& db, Key host) {
  Erasure erasure{{"product", host}};
  for (const auto& [key, id] : slots_on(db, host)) {
    const Slot slot = read_slot(db, key);
    if (!is_inherited(db, slot)) {
      add_product_of_slot(db, slot.product, erasure);
      continue;
    }
    erasure.push_back({"product_definition_formation", key});
    if (const auto planned = planned_before(db, key)) {
      erasure.push_back({"product_definition_formation", *planned});
    }
  }
  return erasure;
}

}  // namespace stepstore
