#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "exchange/tables/catalog.hpp"
#include "exchange/tables/name_pool.hpp"

namespace stepstore::imports {

inline constexpr int kMaxPathLevels = 64;

// What the cells of a row say of a place. Any may be empty.
struct PlaceName {
  std::string_view location;
  std::string_view category = {};
  std::string_view parent = {};
};

// Finds and makes the places that rows name. A place that is named under a parent, or as a level of a path,
// has a local id: PARENT/ID, with the cell as its name.
class Places {
 public:
  enum class Missing { is_refused, is_made };

  Places(Load& load, Catalog& catalog) : load_(load), catalog_(catalog) {}

  // Null if the row names none. With a category or a `path`, a missing place is always made.
  std::optional<Key> find(const PlaceName& name, Missing missing);

  // A dash is no place, unless the store has one of that id.
  [[nodiscard]] bool is_nowhere(std::string_view cell) const;
  // The levels of a cell, of which there is one without a `path`.
  [[nodiscard]] std::vector<std::string> levels(std::string_view cell) const;
  // The one with exactly this id, whatever its category. Throws if there are several.
  std::optional<Key> with_id(std::string_view id);
  [[nodiscard]] std::string id_of(Key location) const;
  Key add(const Label& label, const Text& category, std::string_view noun);

 private:
  Key resolve(const PlaceName& name, Missing missing);
  Key level(std::optional<Key> parent, const std::string& cell, const Text& category, Missing missing);

  Load& load_;
  Catalog& catalog_;
  NamePool names_;  // a category owns a parent, which owns a location
  std::vector<std::optional<Key>> keys_;
};

// A unit was seen at a place.
struct Sighting {
  Key unit = 0;
  Millis at = 0;
  RowNumber row = 0;
  Key location = 0;

  auto operator<=>(const Sighting&) const = default;
};

// Moves each unit that was not there already. `field` holds the place.
void record_sightings(Load& load, std::vector<Sighting> sightings, std::size_t field);

}  // namespace stepstore::imports
