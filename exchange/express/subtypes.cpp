#include "exchange/express/subtypes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>
#include <set>

#include "store/base/suggest.hpp"

namespace stepstore::express {
namespace {

using EntityNames = std::set<std::string>;

// The entities that a constraint mentions: all, or those of one layout.
void add_names(const Subtypes& constraint, const Layout* layout, EntityNames& names) {
  if (constraint.entity != nullptr && (layout == nullptr || layout->is(*constraint.entity)))
    names.insert(constraint.entity->name);
  for (const Subtypes& operand : constraint.operands) add_names(operand, layout, names);
}

EntityNames names_in(const Subtypes& constraint, const Layout* layout) {
  EntityNames names;
  add_names(constraint, layout, names);
  return names;
}

std::string any_of_names(const Subtypes& constraint) {
  const EntityNames names = names_in(constraint, nullptr);
  return alternatives({names.begin(), names.end()});
}

// An entity may stand in several operands, as in ONEOF (a AND b, a AND c). So ONEOF asks for one operand that
// accounts for every entity that is present.
std::optional<Finding> breach_of(const Subtypes& constraint, const Layout& layout) {
  const EntityNames present = names_in(constraint, &layout);
  if (present.empty()) {
    if (constraint.kind != Subtypes::Kind::total_over) return std::nullopt;
    return Finding{"total_over", "it must also be " + any_of_names(constraint)};
  }
  const bool is_oneof = constraint.kind == Subtypes::Kind::oneof;
  std::optional<Finding> breach;
  for (const Subtypes& operand : constraint.operands) {
    const EntityNames own = names_in(operand, &layout);
    if (constraint.kind == Subtypes::Kind::and_ && own.empty())
      return Finding{"and", fmt::format("it is {}, so it must also be {}", fmt::join(present, " and "),
                                        any_of_names(operand))};
    if (is_oneof && own != present) continue;
    breach = breach_of(operand, layout);
    if (breach.has_value() != is_oneof) return breach;
  }
  if (breach || !is_oneof) return breach;
  return Finding{"oneof", fmt::format("it is {}, and may be only one of them", fmt::join(present, " and "))};
}

// Null if every leaf is joined to the first by supertypes that they share.
const Entity* unrelated_leaf(const Layout& layout) {
  std::vector<const Entity*> apart(layout.leaves.begin() + 1, layout.leaves.end());
  std::set<const Entity*> joined(layout.leaves[0]->lineage.begin(), layout.leaves[0]->lineage.end());
  const auto join_if_related = [&](const Entity* leaf) {
    const bool is_related = std::any_of(leaf->lineage.begin(), leaf->lineage.end(),
                                        [&](const Entity* each) { return joined.contains(each); });
    if (is_related) joined.insert(leaf->lineage.begin(), leaf->lineage.end());
    return is_related;
  };
  while (std::erase_if(apart, join_if_related) > 0) {
  }
  return apart.empty() ? nullptr : apart.front();
}

}  // namespace

Findings check_subtypes(const Layout& layout) {
  Findings findings;
  if (const Entity* apart = unrelated_leaf(layout))
    findings.push_back(
        {"entity", fmt::format("no supertype joins {} and {}", layout.leaves[0]->name, apart->name)});
  for (const Entity* leaf : layout.leaves) {
    if (leaf->is_abstract)
      findings.push_back(
          {leaf->name + ".abstract", leaf->name + " is abstract, so an instance must be of a subtype"});
  }
  for (const Entity* entity : layout.entities) {
    for (const Subtypes& constraint : entity->constraints) {
      if (const std::optional<Finding> breach = breach_of(constraint, layout))
        findings.push_back({entity->name + "." + breach->rule, breach->message});
    }
  }
  return findings;
}

}  // namespace stepstore::express
