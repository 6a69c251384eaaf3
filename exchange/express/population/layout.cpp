#include "exchange/express/population/layout.hpp"

#include <algorithm>

namespace stepstore::express {
namespace {

std::vector<const Entity*> leaves_among(std::vector<const Entity*> entities) {
  std::unordered_set<const Entity*> supertypes;
  for (const Entity* entity : entities) supertypes.insert(entity->lineage.begin(), entity->lineage.end() - 1);
  std::erase_if(entities, [&](const Entity* entity) { return supertypes.contains(entity); });
  std::sort(entities.begin(), entities.end(),
            [](const Entity* a, const Entity* b) { return a->name < b->name; });
  entities.erase(std::unique(entities.begin(), entities.end()), entities.end());
  return entities;
}

void add_fields(Layout& layout, const Entity& entity) {
  for (const Attribute* attribute : entity.attributes) {
    if (attribute->original == attribute) {
      layout.fields.push_back({attribute, attribute, {attribute}});
      continue;
    }
    Layout::Field& field = layout.fields[layout.find(*attribute->original) - layout.fields.data()];
    field.declarations.push_back(attribute);
    if (attribute->kind == Attribute::Kind::derived || field.latest->kind != Attribute::Kind::derived)
      field.latest = attribute;
  }
}

void fill(Layout& layout) {
  for (const Entity* leaf : layout.leaves) {
    layout.name += (layout.name.empty() ? "" : "+") + leaf->name;
    for (const Entity* entity : leaf->lineage) {
      if (layout.is(*entity)) continue;
      layout.by_ordinal[entity->ordinal] = true;
      layout.entities.push_back(entity);
      add_fields(layout, *entity);
    }
  }
  const auto others =
      std::stable_partition(layout.fields.begin(), layout.fields.end(),
                            [](const Layout::Field& field) { return field.original->is_parameter(); });
  layout.parameters = static_cast<std::size_t>(others - layout.fields.begin());
  for (std::size_t position = 0; position < layout.fields.size(); ++position)
    layout.fields[position].position = position;
  layout.selects = selects_around({layout.entities.begin(), layout.entities.end()});
}

}  // namespace

const Layout::Field* Layout::find(const Attribute& original) const {
  for (const Field& field : fields) {
    if (field.original == &original) return &field;
  }
  return nullptr;
}

const Layout& Layouts::of(const Entity& entity) {
  const Layout*& layout = simple_[entity.ordinal];
  if (layout == nullptr) layout = &of(entity.lineage);
  return *layout;
}

const Layout& Layouts::of(const std::vector<const Entity*>& entities) {
  std::vector<const Entity*> leaves = leaves_among(entities);
  std::vector<std::size_t> key;
  key.reserve(leaves.size());
  for (const Entity* leaf : leaves) key.push_back(leaf->ordinal);
  const auto [entry, is_new] = by_leaves_.try_emplace(std::move(key));
  Layout& layout = entry->second;
  if (is_new) {
    layout.leaves = std::move(leaves);
    layout.by_ordinal.resize(simple_.size());
    fill(layout);
  }
  return layout;
}

const Layout& Layouts::of(const Layout& left, const Layout& right) {
  const Layout*& layout = combined_[{&left, &right}];
  if (layout == nullptr) {
    std::vector<const Entity*> both = left.leaves;
    both.insert(both.end(), right.leaves.begin(), right.leaves.end());
    layout = &of(both);
  }
  return *layout;
}

}  // namespace stepstore::express
