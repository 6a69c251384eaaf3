#include "exchange/step/plcs/import/kinds.hpp"

#include <algorithm>
#include <iterator>

#include "exchange/step/plcs/import/values.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

bool is_slot_version(Instance version) {
  return version.is("attachment_slot_design") || version.is("attachment_slot_as_planned") ||
         version.is("attachment_slot_as_realized") || version.is("attachment_slot_version");
}

bool is_marked(const Category& category) { return category.instance.text("description") == kKindOfProduct; }

// As 'drawing' may be.
bool is_sort_of_document(Instance category) {
  return std::ranges::any_of(
      category.users("product_category_relationship", "sub_category"), [](Instance tie) {
        return as_term(tie.follow("category").text("name")) == terms_of(ProductKind::document).category;
      });
}

std::vector<Instance> all_views_of(const Import& import, Instance product) {
  std::vector<Instance> views;
  for (const Instance version : import.versions_of(product))
    std::ranges::copy(import.views_of(version), std::back_inserter(views));
  return views;
}

// For the files that give a document or a requirement no category.
ProductKind kind_shown_by(Instance view) {
  const std::string context = as_term(view.follow("frame_of_reference").text("name"));
  if (view.is("predefined_requirement_view_definition") || context == "requirement" ||
      context == "requirement definition")
    return ProductKind::requirement;
  return context.ends_with("document definition") ? ProductKind::document : ProductKind::part;
}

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
  mark_papers(ProductKind::document);
  mark_papers(ProductKind::requirement);
  mark_beside_real_slots(mapping_.mounting.entity, mapping_.mounting.to, mapping_.mounting.from);
  mark_beside_real_slots(mapping_.in_slot.entity, mapping_.in_slot.from, mapping_.in_slot.to);
}

void Kinds::read_categories() {
  for (const Relation& relation : {mapping_.categorization, mapping_.classification}) {
    for (const Instance assignment : import_.graph.all(relation.entity)) {
      if (assignment.is("product_specific_parameter_value_assignment")) continue;  // a parameter of AP210
      if (role_of(assignment) == kValueOfProperty) continue;
      const Instance category = relation.from.empty() ? assignment : assignment.follow(relation.from);
      if (const Text name = class_name(import_, category))
        categories_.push_back({*name, category, assignment, assignment.follow_all(relation.to)});
    }
  }
  const bool file_marks_kinds = import_.is_export || std::ranges::any_of(categories_, is_marked);
  for (Category& category : categories_) {
    const auto terms = std::ranges::find(kKindTerms, as_term(category.name), &KindTerms::category);
    if (terms == kKindTerms.end() && is_sort_of_document(category.instance))
      category.kind = ProductKind::document;
    if (terms == kKindTerms.end() || (file_marks_kinds && !is_marked(category))) continue;
    category.kind = static_cast<ProductKind>(terms - kKindTerms.begin());
    category.is_users = has_own_versions(*category.kind) && !file_marks_kinds;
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

// A document or a requirement that is in an assembly stays a part, so that the assembly stays whole.
void Kinds::mark_papers(ProductKind kind) {
  if (import_.is_arm) mark_all(mapping_.products.at(static_cast<std::size_t>(kind)).product, kind);
  const auto mark_unless_assembled = [&](Instance product) {
    const auto is_assembled = [&](Instance view) {
      return !view.users(mapping_.usage.entity, mapping_.usage.from).empty() ||
             !view.users(mapping_.usage.entity, mapping_.usage.to).empty();
    };
    if (std::ranges::none_of(all_views_of(import_, product), is_assembled)) mark(product, kind);
  };
  for (const Category& category : categories_) {
    if (category.kind != kind) continue;
    for (const Instance member : category.members) mark_unless_assembled(import_.product_instance(member));
  }
  if (import_.is_arm) return;
  const auto is_paper = [kind](Instance view) { return kind_shown_by(view) == kind; };
  for (const Instance product : import_.graph.all("product")) {
    if (kinds_.contains(product.number())) continue;
    const std::vector<Instance> views = all_views_of(import_, product);
    if (!views.empty() && std::ranges::all_of(views, is_paper)) mark_unless_assembled(product);
  }
}

// Only a unit can have a planned or realized slot, or be in one.
void Kinds::mark_beside_real_slots(std::string_view entity, std::string_view slot, std::string_view other) {
  for (const Instance relation : import_.graph.all(entity)) {
    const Instance version = relation.follow(slot).follow(mapping_.view.to);
    const bool is_realized = version.is("attachment_slot_as_realized");
    if (!is_realized && !version.is("attachment_slot_as_planned")) continue;
    if (!mark(relation.follow(other), ProductKind::unit)) continue;
    import_.findings.add(kAssumed, import_.product_instance(relation.follow(other)).place(),
                         fmt::format("the product is taken for a unit, since it has or fills a {} slot",
                                     is_realized ? "realized" : "planned"));
  }
}

}  // namespace stepstore::part21
