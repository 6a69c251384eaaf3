#include "exchange/step/ap210/import/account.hpp"

#include <algorithm>
#include <array>

#include "exchange/step/ap210/terms.hpp"

namespace stepstore::ap210 {
namespace {

constexpr std::array kLinksRead{kMountingSurface,
                                kGroupMember,
                                kDerivedFrom,
                                kInstantiatedFeature,
                                kSameView,
                                kKeepOutOf,
                                kWaivedFor,
                                kAreaTerms.restricted,
                                kAreaTerms.confines,
                                kVolumeTerms.restricted,
                                kVolumeTerms.confines,
                                kReferenceTerms.group,
                                kReferenceTerms.category,
                                kDependentTerms.group,
                                kDependentTerms.category,
                                kLayoutCategories[0],
                                kLayoutCategories[1]};

bool is_read_link(std::string_view name) {
  return std::ranges::any_of(kLinksRead, [&](std::string_view each) { return says(name, each); });
}

void account_for_links(const Import& import, Instance end, const Link& link) {
  for (const std::string_view attribute : {link.relating, link.related}) {
    for (const Instance relation : end.users(link.entity, attribute)) {
      if (is_read_link(relation.text(link.name))) import.mapped(relation);
    }
  }
}

// An export writes no property that it does not read.
bool is_read_property(const Import& import, Instance property) {
  const std::string_view name = property.text("property_definition.name");
  return import.is_export || says(name, kSpacingType) || says(name, kRequiredCharacteristic);
}

void account_for_assignments(const Import& import, Instance requirement) {
  constexpr std::string_view kGrouping = "group_assignment";
  for (const Instance basis : requirement.users(kGrouping, "assigned_group")) import.mapped(basis);
  for (const Instance tie : requirement.users(kGrouping, "items")) {
    for (const Instance role : tie.users("role_association", "item_with_role")) import.mapped(role);
    for (const Instance members : tie.follow("assigned_group").users(kGrouping, "assigned_group"))
      import.mapped(members);
  }
}

}  // namespace

void account_for_thing(const Import& import, Instance thing) {
  import.mapped(thing);
  account_for_links(import, thing, kViewLink);
  account_for_links(import, thing, kAspectLink);
  for (const Instance property : properties_of(thing)) {
    account_for_links(import, property, kPropertyLink);
    if (!is_read_property(import, property)) continue;
    import.mapped(property);
    for (const Instance value : representations_of(property)) account_for_representation(import, value);
  }
  if (thing.is("predefined_requirement_view_definition")) account_for_assignments(import, thing);
}

void account_for_representation(const Import& import, Instance representation) {
  import.mapped(representation);
  for (const Instance item : representation.follow_all("items")) import.mapped(item);
  for (const Instance tie : representation.users("property_definition_representation", "used_representation"))
    import.mapped(tie);
}

void account_for_restriction(const Import& import, Instance restriction) {
  account_for_representation(import, restriction);
  account_for_links(import, restriction, kRepresentationLink);
  for (const Instance relation :
       restriction.users(kRepresentationLink.entity, kRepresentationLink.relating)) {
    const auto is_named = [&](const LimitTerms& limit) {
      return says(relation.text(kRepresentationLink.name), limit.name);
    };
    if (std::ranges::none_of(kLimitTerms, is_named)) continue;
    import.mapped(relation);
    account_for_representation(import, relation.follow(kRepresentationLink.related));
  }
}

}  // namespace stepstore::ap210
