#include "exchange/step/plcs/import/kinds.hpp"

#include <algorithm>

#include "exchange/step/plcs/import/values.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

bool is_slot_version(Instance version) {
  return version.is("attachment_slot_design") || version.is("attachment_slot_as_planned") ||
         version.is("attachment_slot_as_realized") || version.is("attachment_slot_version");
}

bool is_marked(const Category& category) { return category.instance.text("description") == kKindOfProduct; }

}  // namespace

Kinds::Kinds(Import& import) : import_(import), mapping_(import.mapping) {
  read_categories();
  mark_all("attachment_slot", ProductKind::slot);
  mark_all("product_as_individual", ProductKind::unit);
  for (const Instance version : import_.graph.all(mapping_.version.entity)) {
    if (is_slot_version(version)) mark(version, ProductKind::slot);
    if (version.is("product_as_individual_version")) mark(version, ProductKind::unit);
  }
  mark_members(ProductKind::slot);
  mark_members(ProductKind::unit);
  for (const Relation& relation : {mapping_.individual, mapping_.individual_version}) {
    for (const Instance tie : import_.graph.all(relation.entity))
      mark(tie.follow(relation.to), ProductKind::unit);
    for (const Instance tie : import_.graph.all(relation.entity))
      mark(tie.follow(relation.from), ProductKind::part);
  }
  for (const Instance mounting : import_.graph.all(mapping_.mounting.entity)) {
    if (of(mounting.follow(mapping_.mounting.from)) != ProductKind::slot) {
      mark(mounting.follow(mapping_.mounting.to), ProductKind::slot);
    }
  }
  mark_all("part", ProductKind::part);
  mark_members(ProductKind::part);
  mark_beside_real_slots(mapping_.mounting.entity, mapping_.mounting.to, mapping_.mounting.from);
  mark_beside_real_slots(mapping_.in_slot.entity, mapping_.in_slot.from, mapping_.in_slot.to);
}

void Kinds::read_categories() {
  for (const Relation& relation : {mapping_.categorization, mapping_.classification}) {
    for (const Instance assignment : import_.graph.all(relation.entity)) {
      if (assignment.is("product_specific_parameter_value_assignment")) continue;  // a parameter of AP210
      const Instance category = relation.from.empty() ? assignment : assignment.follow(relation.from);
      if (const Text name = class_name(import_, category))
        categories_.push_back({*name, category, assignment.follow_all(relation.to)});
    }
  }
  const bool file_marks_kinds = std::ranges::any_of(categories_, is_marked);
  for (Category& category : categories_) {
    const auto terms = std::ranges::find(kKindTerms, as_term(category.name), &KindTerms::category);
    if (terms == kKindTerms.end() || (file_marks_kinds && !is_marked(category))) continue;
    category.kind = static_cast<ProductKind>(terms - kKindTerms.begin());
    category.is_users = category.kind == ProductKind::part && !file_marks_kinds;
  }
}

ProductKind Kinds::of(Instance instance) const {
  const Instance product = import_.product_instance(instance);
  const auto found = product ? kinds_.find(product.number()) : kinds_.end();
  return found == kinds_.end() ? ProductKind::part : found->second;
}

bool Kinds::mark(Instance instance, ProductKind kind) {
  const Instance product = import_.product_instance(instance);
  return product && kinds_.try_emplace(product.number(), kind).second;
}

void Kinds::mark_all(std::string_view entity, ProductKind kind) {
  for (const Instance instance : import_.graph.all(entity)) mark(instance, kind);
}

void Kinds::mark_members(ProductKind kind) {
  for (const Category& category : categories_) {
    if (category.kind != kind) continue;
    for (const Instance member : category.members) mark(member, kind);
  }
}

// Only a unit can have a realized slot, or be in one.
void Kinds::mark_beside_real_slots(std::string_view entity, std::string_view slot, std::string_view other) {
  for (const Instance relation : import_.graph.all(entity)) {
    if (!relation.follow(slot).follow(mapping_.view.to).is("attachment_slot_as_realized")) continue;
    if (!mark(relation.follow(other), ProductKind::unit)) continue;
    import_.findings.add(kAssumed, import_.product_instance(relation.follow(other)).place(),
                         "the product is taken for a unit, since it has or fills a realized slot");
  }
}

}  // namespace stepstore::part21
