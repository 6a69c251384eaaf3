#pragma once

#include <optional>
#include <string_view>

#include "store/model/placement/board.hpp"
#include "store/model/placement/tables.hpp"
#include "store/model/products/products.hpp"

// Writes a board and what is on it. Each operation returns the key of the row that it adds. None refuses a
// repeated id, since files repeat them. Values are checked by the rules, when the statement ends.
namespace stepstore::placement {

// The key of a valid outline, stored unless it is there already; null for an empty one. Throws for any other.
std::optional<Key> store_outline(Writer& writer, const Outline& outline);
// The same, but a cut-out may break through the edge.
std::optional<Key> store_board_outline(Writer& writer, const Outline& outline);

// Makes a board of a part's view. The board has the view's key.
Key add_board(Writer& writer, Key view, std::optional<double> thickness, const Outline& outline);

struct ComponentLinks {
  std::optional<Key> part_view = {};
  std::optional<Key> usage = {};
};
// `links` stands in for `component.part`, which is not read.
Key add_component(Writer& writer, Key board, const Component& component, const ComponentLinks& links = {});

// `feature.component` is not read.
Key add_component_feature(Writer& writer, Key component, const Feature& feature);
Key add_part_feature(Writer& writer, Key part_view, std::string_view id);

// An area, or with an extent a volume. `area.origin` is not read.
Key add_area(Writer& writer, Key board, const Area& area);
// `owner` stands in for `origin.owner`.
void set_origin(Writer& writer, Key area, const AreaOrigin& origin, std::optional<Key> owner);

// `component` stands in for `obstacle.component`. The key is made of all that it is, and one of a layout is
// added only if it is not there.
Key ensure_obstacle(Writer& writer, Key board, const Obstacle& obstacle, std::optional<Key> component);

// The board that a component, area, component's feature, obstacle, group or requirement is on.
std::optional<Key> board_of(Database& db, RowRef thing);

}  // namespace stepstore::placement
