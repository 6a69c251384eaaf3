#pragma once

#include <optional>
#include <string_view>

#include "store/model/products/products.hpp"

// Units: the serialised individuals.
namespace stepstore {

enum class Stage { design, planned, realized };

// Part and serial together identify a unit. A unit may have no part.
std::optional<Key> find_unit(Database& db, std::optional<Key> part, std::string_view id);
// The unit gets each slot of its part.
Key add_unit(Writer& writer, std::optional<Key> part, const Label& label, Stage stage = Stage::realized);
// The part of `add_unit` that is left for a caller who knows that the unit is new and its part has no slots.
Key add_bare_unit(Writer& writer, std::optional<Key> part, const Label& label, Stage stage = Stage::realized);
// The key that a new unit gets, unless it is taken.
Key key_for_unit(std::optional<Key> part, std::string_view id);
// That of its planned version and view.
Key planned_view_key(Key unit);
// Gives a planned unit, and each of its slots, a realized version.
void realize_unit(Writer& writer, Key unit);

bool is_realized(Database& db, Key unit);
// The realized view, which has the unit's key, or else the planned one.
Key unit_view(Database& db, Key unit);

// Refuses a planned unit, which therefore `lacks` something: "has no meters yet".
void require_realized_unit(Database& db, Key unit, std::string_view lacks);

}  // namespace stepstore
