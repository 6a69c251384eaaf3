#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "store/core/writer.hpp"

// Parts, their categories and their assemblies, and the versions and views that all products have.
namespace stepstore {

inline constexpr std::string_view kVersions = "product_definition_formation";
inline constexpr std::string_view kSuccessions = "product_definition_formation_relationship";

// What a person calls a thing.
struct Label {
  std::string id;
  Text name = {};
  Text description = {};
};

// Refuses an id that is empty or only blanks.
void require_id(std::string_view id, std::string_view noun);

// Among the parts that came from no file: those of files may repeat an id.
std::optional<Key> find_part(Database& db, std::string_view id);
Key add_part(Writer& writer, const Label& label);
// The key that a new part gets, unless it is taken.
Key key_for_part(std::string_view id);

// Adds a version and its first view, which share the key that is returned.
Key add_version(Writer& writer, Key key, Key product, const Text& type, const Text& id = {});
// The version with this id, or of a unit the "planned" or "realized" one. Throws if there is none.
Key find_version(Database& db, Key product, std::string_view version);
// Relates an earlier version to a later one.
Key add_succession(Writer& writer, const Text& type, Key earlier, Key later);

// The view that a part's slots and children hang on. Made if the part has none.
Key part_view(Writer& writer, Key part);
// 0 if there is no such view.
Key product_of_view(Database& db, Key view);

// A category is identified by its name, whatever the case. This is its key among those of products, and
// among those of locations.
Key category_key(std::string_view name);
// False if the product is in the category already.
bool categorize(Writer& writer, Key product, std::string_view category);
void uncategorize(Writer& writer, Key product, std::string_view category);

struct Usage {
  Key parent = 0;
  Key child = 0;
  Text id = {};
  Text name = {};
  Text designator = {};
  std::optional<double> quantity = {};
};
Key add_usage(Writer& writer, const Usage& usage);
void set_quantity(Writer& writer, Key usage, std::optional<double> quantity);

}  // namespace stepstore
