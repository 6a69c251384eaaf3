#include "exchange/step/ap210/import/paths.hpp"

#include <algorithm>

#include "exchange/step/ap210/terms.hpp"
#include "store/base/text.hpp"

namespace stepstore::ap210 {
namespace {

constexpr std::string_view kPropertyName = "property_definition.name";

void append(Instances& list, const Instances& more) { list.insert(list.end(), more.begin(), more.end()); }

Instances across(Instance start, const Link& link, std::string_view from, std::string_view to,
                 std::string_view name) {
  Instances found;
  for (const Instance relation : start.users(link.entity, from)) {
    if (says(relation.text(link.name), name) && relation.follow(to)) found.push_back(relation.follow(to));
  }
  return found;
}

Instances usages_in(Instance board) {
  return board.users("next_assembly_usage_occurrence", kViewLink.relating);
}

}  // namespace

bool says(std::string_view written, std::string_view term) {
  written = trim(written);
  return written.size() == term.size() && equal_ignoring_ascii_case(replace_all(written, "_", " "), term);
}

Instances related_to(Instance relating, const Link& link, std::string_view name) {
  return across(relating, link, link.relating, link.related, name);
}

Instances relating_to(Instance related, const Link& link, std::string_view name) {
  return across(related, link, link.related, link.relating, name);
}

Instances joined_to(Instance one, const Link& link, std::string_view name) {
  Instances found = relating_to(one, link, name);
  append(found, related_to(one, link, name));
  return found;
}

Instances properties_of(Instance owner) {
  Instances found = owner.users("property_definition", "property_definition.definition");
  if (owner.is("property_definition")) found.insert(found.begin(), owner);
  return found;
}

Instance owner_of(Instance property) {
  return property.is("product_definition") ? property : property.follow("property_definition.definition");
}

Instances joined_by_property(Instance owner, std::string_view name) {
  Instances found;
  for (const Instance property : properties_of(owner)) {
    for (const Instance other : joined_to(property, kPropertyLink, name)) found.push_back(owner_of(other));
  }
  return found;
}

std::optional<std::string_view> note_on(Instance owner, std::string_view name) {
  for (const Instance property : properties_of(owner)) {
    if (says(property.text(kPropertyName), name)) return property["property_definition.description"].text();
  }
  return std::nullopt;
}

Instances representations_of(Instance property) {
  Instances found;
  for (const Instance link : property.users("property_definition_representation", "definition")) {
    if (const Instance used = link.follow("used_representation")) found.push_back(used);
  }
  return found;
}

Instance value_of(Instance owner, std::string_view name) {
  for (const Instance property : properties_of(owner)) {
    if (!says(property.text(kPropertyName), name)) continue;
    if (const Instances found = representations_of(property); !found.empty()) return found.front();
  }
  return {};
}

std::optional<std::string_view> words_in(Instance representation, std::string_view name) {
  for (const Instance item : representation.follow_all("items")) {
    if (says(item.text("name"), name)) return item["description"].text();
  }
  return std::nullopt;
}

bool is_implied(Instance instance) {
  Instances contexts = instance.follow_all("frame_of_reference");
  contexts.push_back(instance.follow("frame_of_reference"));
  return contexts.front().follow("frame_of_reference").text("application") == kImplied;
}

Instance occurrence_of(Instance usage) {
  Instances candidates{usage.follow("occurrence"), usage.follow(kViewLink.related)};
  for (const Instance tie : usage.users("product_definition_occurrence_relationship", "occurrence_usage"))
    candidates.push_back(tie.follow("occurrence"));
  const auto found =
      std::ranges::find_if(candidates, [](Instance each) { return each.is("assembly_component"); });
  return found == candidates.end() ? Instance() : *found;
}

Instance substrate_usage(Instance board) {
  for (const Instance usage : usages_in(board)) {
    if (occurrence_of(usage).is("interconnect_module_component")) return usage;
  }
  return {};
}

Instances component_usages(Instance board) {
  Instances usages = usages_in(board);
  std::erase_if(usages, [substrate = substrate_usage(board)](Instance usage) {
    return usage == substrate || usage.follow("occurrence").is("group_product_definition");
  });
  return usages;
}

}  // namespace stepstore::ap210
