#include "exchange/tables/log_names.hpp"

#include <algorithm>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/model/locations/module.hpp"
#include "store/model/products/module.hpp"
#include "store/model/products/slots.hpp"

namespace stepstore::imports {
namespace {

// The numbers below `count`, in the order of `rank`.
template <typename Rank>
std::vector<NamePool::Number> ranked(NamePool::Number count, Rank rank) {
  std::vector<std::pair<decltype(rank(0)), NamePool::Number>> ranks;
  ranks.reserve(count);
  for (NamePool::Number number = 0; number < count; ++number) ranks.emplace_back(rank(number), number);
  std::sort(ranks.begin(), ranks.end());
  std::vector<NamePool::Number> numbers;
  numbers.reserve(count);
  for (const auto& one : ranks) numbers.push_back(one.second);
  return numbers;
}

}  // namespace

LogNames::LogNames(Load& load, std::vector<Catalog::UnitFields> unit_fields)
    : load_(load), serial_field_(unit_fields.front().serial), catalog_(load, std::move(unit_fields)) {}

LogNames::Number LogNames::add_unit_name(std::string_view part, std::string_view serial) {
  const Number unit = units_.add(serial, parts_.add(part));
  is_occupant_.resize(units_.size());
  return unit;
}

LogNames::Number LogNames::unit(std::string_view part, std::string_view serial,
                                std::optional<std::size_t> category_field) {
  const Number unit = add_unit_name(part, serial);
  is_occupant_[unit] = true;
  if (!category_field) return unit;
  for (const std::string& category : catalog_.categories(*category_field)) {
    part.empty() ? unit_categories_.add(category, unit) : part_categories_.add(category, units_.owner(unit));
  }
  return unit;
}

LogNames::Number LogNames::slot(std::string_view host_part, std::string_view host, std::string_view id) {
  return slots_.add(id, add_unit_name(host_part, host));
}

void LogNames::resolve() {
  resolve_units();
  resolve_slots();
  categorize();
}

// A serial without a part may be that of a unit which another row names in full, so those come last. Within
// each half the order is that of the keys, which fills the tables from one end to the other.
void LogNames::resolve_units() {
  std::vector<std::optional<Key>> likely_parts;
  for (Number part = 0; part < parts_.size(); ++part) {
    likely_parts.push_back(parts_.text(part).empty() ? std::nullopt
                                                     : std::optional(key_for_part(parts_.text(part))));
  }
  const std::vector<Number> order = ranked(units_.size(), [&](Number unit) {
    const std::optional<Key> part = likely_parts[units_.owner(unit)];
    return std::pair(!part, key_for_unit(part, units_.text(unit)));
  });
  unit_keys_.resize(units_.size());
  for (std::size_t done = 0; const Number unit : order) {
    load_.advance("adding units", done++, order.size());
    try {
      unit_keys_[unit] = resolve_unit(unit);
    } catch (const Error& error) {
      unit_faults_[unit] = Load::cause_of(error);
    }
  }
}

Key LogNames::resolve_unit(Number unit) {
  const std::string_view part_name = parts_.text(units_.owner(unit));
  const std::optional<Key> part = part_name.empty() ? std::nullopt : std::optional(catalog_.part(part_name));
  const Label label{std::string(units_.text(unit))};
  const std::string_view noun = is_occupant_[unit] ? "unit" : "host";
  catalog_.remark_on_placeholder(label.id);
  const bool part_is_new = part && catalog_.is_new(*part);
  std::optional<Key> known = part_is_new ? std::nullopt : catalog_.find_unit(part, label.id);
  if (!known && part) {
    known = catalog_.give_part_to_namesake(*part, label.id);
    if (known) load_.count("updated", "unit");
  }
  if (known) {
    if (is_realized(load_.db, *known)) return *known;
    throw Error(ErrorCode::rule, describe_row(load_.db, {"product", *known}) + " is only planned",
                "realize it first");
  }
  if (part_is_new) {
    const Key added = catalog_.added(add_bare_unit(load_.writer, part, label), noun);
    if (const Key first = first_spellings_.add(key_for_unit(part, fold(label.id)), added); first != added)
      catalog_.remark_on_likeness(unit_naming(), label.id, first, false);
    return added;
  }
  if (!part && is_occupant_[unit] && load_.table.has_had(serial_field_))
    load_.remark("no part", fmt::format("unit {} is new and has no part", quote_name(label.id)));
  return catalog_.added(add_unit(load_.writer, part, label), noun);
}

void LogNames::remark_on_hosts_that_are_places() {
  if (!load_.db.exists("SELECT 1 FROM location")) return;
  for (Number unit = 0; unit < units_.size(); ++unit) {
    if (is_occupant_[unit] || has_failed(unit) || !catalog_.is_new(unit_keys_[unit])) continue;
    if (match_any_id(load_.db, location_naming(), units_.text(unit)) == Likeness::none) continue;
    load_.remark(
        "host is place",
        fmt::format(
            "host {} is a new unit, and is not at the location of that id; if the hosts are places, use "
            "import moves, or name their column again as host_location",
            quote_name(units_.text(unit))));
  }
}

void LogNames::resolve_slots() {
  const std::vector<Number> order = ranked(slots_.size(), [&](Number slot) {
    return std::pair(unit_keys_[slots_.owner(slot)], slots_.text(slot));
  });
  slot_keys_.resize(slots_.size());
  std::optional<Key> host;
  HostSlots present;
  for (std::size_t done = 0; const Number slot : order) {
    load_.advance("adding slots", done++, order.size());
    if (unit_faults_.contains(slots_.owner(slot))) continue;
    if (const Key owner = unit_keys_[slots_.owner(slot)]; owner != host)
      present = read_slots(host.emplace(owner));
    slot_keys_[slot] = resolve_slot(*host, slots_.text(slot), present);
  }
}

LogNames::HostSlots LogNames::read_slots(Key host) {
  HostSlots slots;
  for (const auto& [key, id] : slots_on(load_.db, host)) slots.emplace(fold(id), HostSlot{id, key, false});
  return slots;
}

Key LogNames::resolve_slot(Key host, std::string_view id, HostSlots& present) {
  std::string folded = fold(id);
  const auto [first, last] = present.equal_range(folded);
  for (auto slot = first; slot != last; ++slot) {
    if (slot->second.id == id) return slot->second.key;
  }
  if (first != last) {
    const bool same = !first->second.is_new && std::next(first) == last;
    catalog_.remark_on_likeness(slot_naming(), id, first->second.key, same);
    if (same) return first->second.key;
  }
  const Key slot = add_own_slot(load_.writer, host, id);
  load_.count("added", "slot");
  present.emplace(std::move(folded), HostSlot{std::string(id), slot, true});
  return slot;
}

void LogNames::categorize() {
  const auto add = [&](Key product, std::string_view category, std::string_view noun) {
    if (stepstore::categorize(load_.writer, product, category) && !catalog_.is_new(product))
      load_.count("updated", noun);
  };
  for (Number category = 0; category < part_categories_.size(); ++category) {
    // A part that could not be found has had its rows refused.
    if (const auto part = catalog_.known_part(parts_.text(part_categories_.owner(category)))) {
      add(*part, part_categories_.text(category), "part");
    }
  }
  for (Number category = 0; category < unit_categories_.size(); ++category) {
    const Number unit = unit_categories_.owner(category);
    if (!unit_faults_.contains(unit)) add(unit_keys_[unit], unit_categories_.text(category), "unit");
  }
}

Key LogNames::unit_key(Number unit) const {
  if (const auto fault = unit_faults_.find(unit); fault != unit_faults_.end())
    throw Error(ErrorCode::name, fault->second);
  return unit_keys_[unit];
}

Key LogNames::slot_key(Number slot) const {
  (void)unit_key(slots_.owner(slot));
  return slot_keys_[slot];
}

}  // namespace stepstore::imports
