#pragma once

#include <string_view>
#include <vector>

#include "query/vocabulary/vocabulary.hpp"
#include "store/model/locations/representations.hpp"

namespace stepstore {

inline constexpr Hop kRepresentationToLocation{"applied_location_representation_assignment", "key",
                                               "represented_location", "$.continues IS NULL"};

Kind representation_kind();

// What a representation says. A location has these too, through its representations.
std::vector<Attribute> representation_attributes();

// The fields of a global position, then those of an address.
std::vector<std::string_view> position_fields();
std::vector<std::string_view> address_fields();

// `base` with the given fields changed. Without a base, latitude and longitude must be given.
GlobalPosition position_from(const Assignments& fields, const std::optional<GlobalPosition>& base = {});
Address address_from(const Assignments& fields, Address base = {});

// Changes the location's position and its address as far as `fields` speak of them, adding either if it has
// none.
void update_whereabouts(Writer& writer, Key location, const Assignments& fields);

}  // namespace stepstore
