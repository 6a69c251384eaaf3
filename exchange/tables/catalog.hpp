#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <variant>
#include <vector>

#include "exchange/tables/key_map.hpp"
#include "exchange/tables/load.hpp"
#include "exchange/tables/name_pool.hpp"
#include "store/core/names.hpp"
#include "store/model/products/products.hpp"

namespace stepstore::imports {

// Finds and makes the things that cells name. A cell that refers to a thing matches as a name in a statement
// does, except that two spellings in one file never become one thing: the order of rows would decide which.
// A name that fits several things throws.
class Catalog {
 public:
  // The fields that name a unit.
  struct UnitFields {
    std::size_t serial;
    std::size_t part;
  };

  // `unit_fields` are those of an import that makes units.
  explicit Catalog(Load& load, std::vector<UnitFields> unit_fields = {});

  std::optional<Key> find_part(std::string_view name);
  // Without `part`, a unit of any part will do, but one of none is preferred.
  std::optional<Key> find_unit(std::optional<Key> part, std::string_view name);
  std::optional<Key> find_location(std::string_view name, const Text& category);
  // As the others, but for the id that a row gives its own thing, which must match exactly.
  std::optional<Key> find_by_id(const Naming& naming, std::string_view id);

  // Makes the part if there is none.
  Key part(std::string_view name);

  // Null unless `part` has given a key for this name.
  [[nodiscard]] std::optional<Key> known_part(std::string_view name) const;

  // Says that `name` is like the name of the thing `key`, and whether it is `taken` for it.
  void remark_on_likeness(const Naming& naming, std::string_view name, Key key, bool taken);

  // The unit that the current row names. Throws if the store has none.
  Key existing_unit(std::size_t part_field, std::size_t serial_field);

  // For a serial that `part` does not have yet. If the store has it without a part, and neither the store nor
  // the file has it with another, that unit takes the part and is returned. Other namesakes earn a remark.
  std::optional<Key> give_part_to_namesake(Key part, std::string_view serial);
  // Says so if the serial of a unit is what people write for an unknown one.
  void remark_on_placeholder(std::string_view serial);

  // Notes that this import has made the thing, which the summary counts as a `noun`.
  Key added(Key key, std::string_view noun);
  [[nodiscard]] bool is_new(Key key) const { return new_.contains(key); }

  // A cell holds several categories as the shell prints them, "engine, spare", unless that is itself a
  // category.
  std::vector<std::string> categories(std::size_t field);
  // True if the product lacked any of them.
  bool categorize(Key product, const std::vector<std::string>& categories);

  // The error for a name that matches nothing. Looking for near names reads them all, so it stops after a
  // few.
  Error unknown(const Naming& naming, std::string_view name, const KeyFilter& admits = {});
  KeyFilter units_of(std::optional<Key> part);
  KeyFilter locations_in(const Text& category);

 private:
  std::optional<Key> match(const Naming& naming, std::string_view name, const KeyFilter& admits);
  bool has_one_part_in_file(std::string_view serial);

  Load& load_;
  Database& db_;
  KeyMap<std::monostate> new_;
  std::unordered_map<std::string, Key> parts_;
  std::vector<UnitFields> unit_fields_;
  bool store_had_units_;
  NamePool serials_;                       // of the file, once they are needed
  std::vector<std::size_t> serial_parts_;  // by serial: a hash of its part, or 0 for several
  NamePool unit_names_;                    // a part owns a serial
  std::vector<std::optional<Key>> existing_units_;
  int searches_ = 0;
};

// The items of "a, b".
std::vector<std::string> split_list(std::string_view text);

}  // namespace stepstore::imports
