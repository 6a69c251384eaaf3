#include "exchange/tables/places.hpp"

#include <algorithm>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/locations/locations.hpp"
#include "store/model/locations/module.hpp"

namespace stepstore::imports {

std::optional<Key> Places::find(const PlaceName& name, Missing missing) {
  if (is_nowhere(name.location)) return std::nullopt;
  const NamePool::Number parent = names_.add(name.parent, names_.add(name.category) + 1);
  const NamePool::Number number = names_.add(name.location, parent + 1);
  keys_.resize(names_.size());
  const bool always_made = !name.category.empty() || !load_.options.path.empty();
  if (!keys_[number]) keys_[number] = resolve(name, always_made ? Missing::is_made : missing);
  return keys_[number];
}

bool Places::is_nowhere(std::string_view cell) const {
  return cell.empty() || (cell == "-" && match_any_id(load_.db, location_naming(), cell) == Likeness::none);
}

std::vector<std::string> Places::levels(std::string_view cell) const {
  const std::string_view mark = load_.options.path;
  std::vector<std::string> found;
  for (std::string_view rest = cell; !rest.empty();) {
    const std::size_t end = mark.empty() ? rest.size() : std::min(rest.find(mark), rest.size());
    if (const std::string_view one = trim(rest.substr(0, end)); !one.empty()) found.emplace_back(one);
    rest.remove_prefix(std::min(end + mark.size(), rest.size()));
    if (std::ssize(found) > kMaxPathLevels)
      fail(ErrorCode::invalid, "a path has at most {} levels", kMaxPathLevels);
  }
  if (found.empty()) fail(ErrorCode::invalid, "{} names no place", quote(cell));
  return found;
}

std::optional<Key> Places::with_id(std::string_view id) {
  const std::vector<Key> keys =
      load_.db.keys("SELECT key FROM location WHERE id = ?1 COLLATE NOCASE AND id = ?1", {id});
  if (keys.empty()) return std::nullopt;
  return keys.size() == 1 ? keys.front() : resolve_name(load_.db, location_naming(), id);
}

std::string Places::id_of(Key location) const {
  return load_.db.text("SELECT id FROM location WHERE key = ?1", {location}).value_or("");
}

Key Places::add(const Label& label, const Text& category, std::string_view noun) {
  if (category && find_location(load_.db, label.id, std::nullopt)) {
    load_.remark("namesake",
                 fmt::format("location {} has no category of its own, so the {} of that id is another",
                             quote_name(label.id), *category));
  }
  return catalog_.added(add_location(load_.writer, label, category), noun);
}

Key Places::resolve(const PlaceName& name, Missing missing) {
  const Text category = name.category.empty() ? Text() : Text(name.category);
  std::optional<Key> place = find({name.parent}, missing);
  if (place || !load_.options.path.empty()) {
    const std::vector<std::string> cells = levels(name.location);
    for (const std::string& cell : cells)
      place = level(place, cell, &cell == &cells.back() ? category : Text(), missing);
    return place.value();
  }
  if (const std::optional<Key> known = catalog_.find_location(name.location, category)) return *known;
  if (missing == Missing::is_made) return add({std::string(name.location)}, category, "location");
  const Error unknown = catalog_.unknown(location_naming(), name.location);
  throw Error(
      unknown.code(), unknown.what(),
      unknown.hint().empty() ? R"(to have it made, add with location_category = "place")" : unknown.hint());
}

// A level is known by its id alone, since another row may name it on the way to a place below it.
Key Places::level(std::optional<Key> parent, const std::string& cell, const Text& category, Missing missing) {
  const std::string id = parent ? concat({id_of(*parent), "/", cell}) : cell;
  std::optional<Key> place = find_location(load_.db, id, category);
  if (!place) place = with_id(id);
  if (!place && parent) {
    place = load_.db.integer(R"(SELECT l.key FROM location AS l CROSS JOIN location_relationship AS link
                                WHERE l.id = ?1 COLLATE NOCASE AND link.related_location = l.key
                                  AND link.name = 'contains' AND link.relating_location = ?2)",
                             {cell, *parent});
  }
  if (place) {
    if (category) classify(load_.writer, {"location", *place}, *category);
    return *place;
  }
  if (missing == Missing::is_refused) throw catalog_.unknown(location_naming(), id);
  const Key made = add({id, parent ? Text(cell) : Text()}, category, "location");
  if (parent) add_link(load_.writer, *parent, made, kContains);
  return made;
}

void record_sightings(Load& load, std::vector<Sighting> sightings, std::size_t field) {
  std::ranges::sort(sightings);
  const Sighting* last = nullptr;
  for (std::size_t done = 0; const Sighting& seen : sightings) {
    load.advance("moving units", done++, sightings.size());
    if (last != nullptr && last->unit == seen.unit && last->at == seen.at) {
      if (last->location != seen.location)
        load.refuse(seen.row, field, load.table.row_name(last->row) + " has that unit at another place then");
      continue;
    }
    last = &seen;
    const bool was_there = load.db.exists(
        "SELECT 1 FROM unit_place WHERE unit = ?1 AND +location = ?2 AND start <= ?3 AND finish > ?3",
        {seen.unit, seen.location, seen.at});
    if (!was_there && move_unit(load.writer, seen.unit, seen.location, {seen.at}))
      load.count("added", "move");
  }
}

}  // namespace stepstore::imports
