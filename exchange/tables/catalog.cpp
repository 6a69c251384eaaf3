#include "exchange/tables/catalog.hpp"

#include <algorithm>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/locations/locations.hpp"
#include "store/model/locations/module.hpp"
#include "store/model/products/module.hpp"
#include "store/model/products/units.hpp"

namespace stepstore::imports {
namespace {

constexpr int kMaxSearches = 10;

}  // namespace

std::optional<Key> Catalog::match(const Naming& naming, std::string_view name, const KeyFilter& admits) {
  Matches matches = match_name(db_, naming, name, admits);
  if (matches.keys.empty()) return std::nullopt;
  const Key first = matches.keys.front();
  if (matches.likeness == Likeness::id_without_case)
    std::erase_if(matches.keys, [&](Key key) { return is_new(key); });
  if (matches.keys.empty()) {
    remark_on_likeness(naming, name, first, false);
    return std::nullopt;
  }
  const Key key = matches.keys.size() == 1 ? matches.keys.front() : resolve_name(db_, naming, name, admits);
  if (matches.likeness != Likeness::id && matches.likeness != Likeness::qualified)
    remark_on_likeness(naming, name, key, true);
  return key;
}

void Catalog::remark_on_likeness(const Naming& naming, std::string_view name, Key key, bool taken) {
  const std::string thing = fmt::format("{} {}", naming.noun, qualified_name(db_, naming, key));
  if (taken) return load_.remark("taken for", fmt::format("{} is taken for {}", quote(name), thing));
  load_.remark("kept apart",
               fmt::format("{} differs from {} only in case, and is kept apart", quote(name), thing));
}

void Catalog::remark_on_namesake(std::string_view serial) {
  if (!stepstore::find_unit(db_, std::nullopt, serial)) return;
  load_.remark("namesake",
               fmt::format("the store's unit {} has no part, so this file's is another", quote_name(serial)));
}

std::optional<Key> Catalog::known_part(std::string_view name) const {
  const auto known = parts_.find(std::string(name));
  return known == parts_.end() ? std::nullopt : std::optional(known->second);
}

KeyFilter Catalog::units_of(std::optional<Key> part) {
  if (!part) return {};
  return [this, part](Key unit) {
    return db_.integer("SELECT relating_product FROM product_design_to_individual WHERE key = ?1", {unit}) ==
           part;
  };
}

KeyFilter Catalog::locations_in(const Text& category) {
  if (!category) return {};
  return [this, assigned = category_key(*category)](Key location) {
    return db_.exists(
        "SELECT 1 FROM applied_classification_assignment WHERE location = ?1 AND assigned_class = ?2",
        {location, assigned});
  };
}

std::optional<Key> Catalog::find_part(std::string_view name) {
  const auto exact = stepstore::find_part(db_, name);
  return exact ? exact : match(part_naming(), name, {});
}

std::optional<Key> Catalog::find_unit(std::optional<Key> part, std::string_view name) {
  const auto exact = stepstore::find_unit(db_, part, name);
  return exact ? exact : match(unit_naming(), name, units_of(part));
}

std::optional<Key> Catalog::find_location(std::string_view name, const Text& category) {
  const auto exact = stepstore::find_location(db_, name, category);
  return exact ? exact : match(location_naming(), name, locations_in(category));
}

std::optional<Key> Catalog::find_by_id(const Naming& naming, std::string_view id) {
  if (match_any_id(db_, naming, id) != Likeness::id) return std::nullopt;
  const KeyFilter old = [this](Key key) { return !is_new(key); };
  if (match_name(db_, naming, id, old).likeness != Likeness::id) return std::nullopt;
  return resolve_name(db_, naming, id, old);
}

Key Catalog::part(std::string_view name) {
  if (const auto known = known_part(name)) return *known;
  const std::optional<Key> part = find_part(name);
  return parts_[std::string(name)] =
             part ? *part : added(add_part(load_.writer, {std::string(name)}), "part");
}

Key Catalog::added(Key key, std::string_view noun) {
  new_.insert(key);
  load_.count("added", noun);
  return key;
}

std::vector<std::string> Catalog::categories(std::size_t field) {
  const std::string_view text = load_.table.text(field);
  if (text.empty()) return {};
  const bool one = text.find(", ") == std::string_view::npos || load_.table.is_constant(field) ||
                   db_.exists(R"(SELECT 1 FROM product_related_product_category WHERE key = ?1
                                 UNION ALL SELECT 1 FROM class WHERE key = ?1)",
                              {category_key(text)});
  return one ? std::vector{std::string(text)} : split_list(text);
}

bool Catalog::categorize(Key product, const std::vector<std::string>& categories) {
  return std::ranges::count_if(categories, [&](const std::string& category) {
           return stepstore::categorize(load_.writer, product, category);
         }) > 0;
}

Error Catalog::unknown(const Naming& naming, std::string_view name, const KeyFilter& admits) {
  try {
    if (++searches_ <= kMaxSearches) resolve_name(db_, naming, name, admits);
  } catch (const Error& error) {
    return error;
  }
  return {ErrorCode::name, fmt::format("there is no {} {}", naming.noun, quote(name))};
}

std::vector<std::string> split_list(std::string_view text) {
  std::vector<std::string> items;
  for (const std::string_view item : split(text, ',')) {
    if (!trim(item).empty()) items.emplace_back(trim(item));
  }
  return items;
}

}  // namespace stepstore::imports
