#include "store/dictionary/dictionary.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

constexpr std::array<std::pair<std::string_view, Attribute::Type>, 6> kPlainTypes{{
    {"text", Attribute::Type::text},
    {"integer", Attribute::Type::integer},
    {"real", Attribute::Type::real},
    {"enum", Attribute::Type::enumeration},
    {"typed", Attribute::Type::typed},
    {"any", Attribute::Type::any},
}};

// What stands before the first `separator`, and what stands after it.
std::pair<std::string_view, std::string_view> cut(std::string_view text, char separator) {
  const std::size_t place = std::min(text.find(separator), text.size());
  return {trim(text.substr(0, place)), trim(text.substr(std::min(place + 1, text.size())))};
}

std::vector<std::string_view> items(std::string_view text, char separator) {
  std::vector<std::string_view> found;
  for (const std::string_view item : split(text, separator)) {
    if (!trim(item).empty()) found.push_back(trim(item));
  }
  return found;
}

bool remove_suffix(std::string_view& text, char suffix) {
  const bool present = text.ends_with(suffix);
  if (present) text.remove_suffix(1);
  return present;
}

Attribute parse_attribute(std::string_view name, std::string_view type, const Entity& owner,
                          const Dictionary& dictionary) {
  Attribute attribute{.name = name, .owner = &owner, .type = Attribute::Type::reference};
  attribute.optional = remove_suffix(type, '?');
  if (remove_suffix(type, '*')) attribute.count = Attribute::Count::any_number;
  if (remove_suffix(type, '+')) attribute.count = Attribute::Count::at_least_one;
  for (const auto& [word, plain] : kPlainTypes) {
    if (word == type) attribute.type = plain;
  }
  if (attribute.type == Attribute::Type::reference) {
    for (const std::string_view target : items(type, '|'))
      attribute.targets.push_back(&dictionary.at(target));
  }
  return attribute;
}

template <typename Item>
void append_new(std::vector<Item>& list, const std::vector<Item>& more) {
  for (const Item& item : more) {
    if (std::find(list.begin(), list.end(), item) == list.end()) list.push_back(item);
  }
}

void inherit(Entity& entity, const Entity& supertype) {
  entity.supertypes.push_back(&supertype);
  append_new(entity.lineage, supertype.lineage);
  append_new(entity.derived, supertype.derived);
}

void take_parameters(Entity& entity, const std::vector<const Entity*>& owners) {
  for (const Entity* owner : owners) {
    for (const Attribute& attribute : owner->attributes) entity.parameters.push_back(&attribute);
  }
}

}  // namespace

bool Attribute::is_named(std::string_view wanted) const {
  if (!wanted.ends_with(name)) return false;
  wanted.remove_suffix(name.size());
  return wanted.empty() || (remove_suffix(wanted, '.') && wanted == owner->name);
}

bool Entity::is(std::string_view other) const {
  return std::any_of(lineage.begin(), lineage.end(), [&](const Entity* each) { return each->name == other; });
}

bool Entity::derives(const Attribute& attribute) const {
  return std::find(derived.begin(), derived.end(), &attribute) != derived.end();
}

Entity combine(const std::vector<const Entity*>& parts) {
  Entity entity{.complex = true};
  for (const Entity* part : parts) {
    entity.name += (entity.name.empty() ? "" : "+") + part->name;
    inherit(entity, *part);
  }
  take_parameters(entity, parts);
  return entity;
}

struct Dictionary::Declaration {
  std::string_view supertypes;
  std::string_view attributes;
};

Dictionary::Dictionary(std::string_view declarations) {
  std::unordered_map<const Entity*, Declaration> pending;
  for (const std::string_view text : items(declarations, ';')) {
    const auto [head, attributes] = cut(text, ':');
    const auto [names, supertypes] = cut(head, '<');
    declare(names, {supertypes, attributes}, pending);
  }
  for (const Entity& entity : entities_) define(entity, pending);
}

void Dictionary::declare(std::string_view names, const Declaration& declaration,
                         std::unordered_map<const Entity*, Declaration>& pending) {
  for (const std::string_view both : items(names, ' ')) {
    const auto [name, short_name] = cut(both, '/');
    Entity& entity = entities_.emplace_back(Entity{.name = std::string(name)});
    by_name_[name] = by_name_[keywords_.emplace_back(ascii_upper(name))] = &entity;
    if (!short_name.empty()) by_name_[short_name] = &entity;
    pending[&entity] = declaration;
  }
}

void Dictionary::define(const Entity& entity, std::unordered_map<const Entity*, Declaration>& pending) {
  const auto declaration = pending.extract(&entity);
  if (!declaration) return;
  Entity& defined = *by_name_.at(entity.name);
  for (const std::string_view name : items(declaration.mapped().supertypes, ' ')) {
    define(at(name), pending);
    inherit(defined, at(name));
  }
  for (const std::string_view text : items(declaration.mapped().attributes, ',')) {
    const auto [name, type] = cut(text, ' ');
    if (type != "derived") {
      defined.attributes.push_back(parse_attribute(name, type, entity, *this));
      continue;
    }
    const auto [owner, inherited] = cut(name, '.');
    for (const Attribute& attribute : at(owner).attributes) {
      if (attribute.name == inherited) defined.derived.push_back(&attribute);
    }
  }
  defined.lineage.push_back(&entity);
  take_parameters(defined, entity.lineage);
}

const Entity* Dictionary::find(std::string_view name) const {
  auto found = by_name_.find(name);
  if (found == by_name_.end() && !name.empty() && (name.front() >= 'a' || name.back() >= 'a')) {
    found = by_name_.find(ascii_upper(name));
  }
  return found == by_name_.end() ? nullptr : found->second;
}

const Entity& Dictionary::at(std::string_view name) const {
  const Entity* entity = find(name);
  if (entity == nullptr) fail(ErrorCode::internal, "the table of entities lacks {}", name);
  return *entity;
}

bool Dictionary::is_subtype(std::string_view entity, std::string_view supertype) const {
  const Entity* above = find(supertype);
  const std::vector<std::string_view> names = split(entity, '+');
  return above != nullptr && std::any_of(names.begin(), names.end(), [&](std::string_view name) {
           const Entity* below = find(name);
           return below != nullptr && below->is(above->name);
         });
}

}  // namespace stepstore::part21
