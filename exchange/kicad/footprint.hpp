#pragma once

#include <string>
#include <vector>

#include "exchange/kicad/graphics.hpp"
#include "store/model/placement/board.hpp"

namespace stepstore::kicad {

struct Footprint {
  placement::Component component;
  // Its holes, and the pieces of its courtyard beyond the largest on its own side.
  std::vector<placement::Obstacle> obstacles;
  std::vector<std::string> faults;  // why a courtyard is malformed, with the line
};

// Where the shapes of a footprint lie on the board. The file has those of one on the bottom flipped already.
placement::Pose frame_of(const List& footprint);

// Empty if it has none.
std::string layer_of(const List& item);

Footprint read_footprint(const List& footprint, placement::Side side);

}  // namespace stepstore::kicad
