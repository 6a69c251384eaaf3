#pragma once

#include <optional>
#include <string_view>

#include "store/model/products/products.hpp"

// Locations, their links and categories, and the places of units.
namespace stepstore {

inline constexpr std::string_view kContains = "contains";
inline constexpr std::string_view kSameAs = "same as";

// Id and identifying category together identify a location. It may have no category.
std::optional<Key> find_location(Database& db, std::string_view id, const Text& category);
Key add_location(Writer& writer, const Label& label, const Text& category);
// The part of `add_location` that is left for a caller who knows that no location has the id.
Key add_first_location(Writer& writer, const Label& label, const Text& category);
void set_identifying_category(Writer& writer, Key location, const Text& category);
bool is_identified_by(Database& db, Key location, std::string_view category);

// `item` is a location or a location_relationship. False if it has the category already.
bool classify(Writer& writer, RowRef item, std::string_view category);
// Leaves an identifying category alone.
void unclassify(Writer& writer, RowRef item, std::string_view category);

// The two names above are known in any case. 'same as' has no direction.
std::optional<Key> find_link(Database& db, Key relating, Key related, std::string_view name);
Key add_link(Writer& writer, Key relating, Key related, std::string_view name, const Text& description = {});
void rename_link(Writer& writer, Key link, std::string_view name);
// Makes these its parents, and no others.
void set_parents(Writer& writer, Key location, const std::vector<Key>& parents);

// `period` starts at kDawn for a place that has always held, and ends only where a file says so. A second
// move of a unit at one instant replaces the first. False if the store has this move already.
bool move_unit(Writer& writer, Key unit, Key location, Period period);
// The key that a new move gets, unless it is taken.
Key key_for_move(Key unit, Millis at);

}  // namespace stepstore
