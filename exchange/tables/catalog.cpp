#include "exchange/tables/catalog.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <utility>

#include "exchange/sheet/cell_text.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/locations/locations.hpp"
#include "store/model/locations/module.hpp"
#include "store/model/products/module.hpp"
#include "store/model/products/unit_part.hpp"
#include "store/model/products/units.hpp"

namespace stepstore::imports {
namespace {

constexpr int kMaxSearches = 10;

constexpr auto kPlaceholders =
    std::to_array<std::string_view>({"unknown", "unk", "?", "??", "???", "tbd", "tba", "missing",
                                     "not available", "no serial", "n.a", "nil"});

}  // namespace

Catalog::Catalog(Load& load, std::vector<UnitFields> unit_fields)
    : load_(load),
      db_(load.db),
      unit_fields_(std::move(unit_fields)),
      store_had_units_(db_.exists("SELECT 1 FROM product WHERE kind = 'unit'")) {}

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

Key Catalog::existing_unit(std::size_t part_field, std::size_t serial_field) {
  const std::string_view part_name = load_.table.text(part_field);
  const std::string_view serial = load_.table.text(serial_field);
  const NamePool::Number name = unit_names_.add(serial, unit_names_.add(part_name) + 1);
  existing_units_.resize(unit_names_.size());
  std::optional<Key>& unit = existing_units_[name];
  if (unit) return *unit;
  const std::optional<Key> part = part_name.empty() ? std::nullopt : find_part(part_name);
  if (!part && !part_name.empty()) throw unknown(part_naming(), part_name);
  unit = find_unit(part, serial);
  if (!unit) throw unknown(unit_naming(), serial, units_of(part));
  return *unit;
}

bool Catalog::has_one_part_in_file(std::string_view serial) {
  if (serials_.size() == 0) {
    load_.table.scan([this](const sheet::Table& table) {
      for (const UnitFields& fields : unit_fields_) {
        if (table.text(fields.part).empty()) continue;
        const std::size_t part = std::hash<std::string_view>()(table.text(fields.part)) | 1U;
        const NamePool::Number number = serials_.add(table.text(fields.serial));
        serial_parts_.resize(serials_.size(), part);
        if (serial_parts_[number] != part) serial_parts_[number] = 0;
      }
    });
  }
  const NamePool::Number number = serials_.add(serial);
  return number < serial_parts_.size() && serial_parts_[number] != 0;
}

std::optional<Key> Catalog::give_part_to_namesake(Key part, std::string_view serial) {
  if (!store_had_units_) return std::nullopt;
  std::vector<Key> namesakes = db_.keys(
      "SELECT key FROM product WHERE kind = 'unit' AND id = ?1 COLLATE NOCASE AND id = ?1 LIMIT 8", {serial});
  std::erase_if(namesakes, [this](Key unit) { return is_new(unit); });
  if (namesakes.empty()) return std::nullopt;
  const std::optional<Key> bare = stepstore::find_unit(db_, std::nullopt, serial);
  if (!bare || is_new(*bare)) {
    load_.remark(
        "other part",
        fmt::format("the store has {}, and this file gives that serial another part, so it is another "
                    "unit; if they are one, use combine",
                    qualified_name(db_, unit_naming(), namesakes.front())));
  } else if (namesakes.size() > 1 || !has_one_part_in_file(serial)) {
    load_.remark(
        "namesake",
        fmt::format("the store's unit {} has no part, and more than one part has that serial, so this "
                    "file's is another; if they are one, use combine",
                    quote_name(serial)));
  } else {
    set_unit_part(load_.writer, *bare, part);
    load_.remark("took part", fmt::format("unit {} had no part, and is now {}", quote_name(serial),
                                          qualified_name(db_, unit_naming(), *bare)));
    return bare;
  }
  return std::nullopt;
}

void Catalog::remark_on_placeholder(std::string_view serial) {
  const auto is_it = [&](std::string_view word) { return equal_ignoring_ascii_case(serial, word); };
  if (!sheet::is_missing_value(serial) && std::ranges::none_of(kPlaceholders, is_it)) return;
  load_.remark("placeholder",
               fmt::format("{} is read as a serial, so all its rows are about one unit; if it means unknown, "
                           "give each unit a serial of its own",
                           quote(serial)));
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
  new_.add(key);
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
