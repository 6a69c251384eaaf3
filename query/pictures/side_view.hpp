#pragma once

#include <cstddef>
#include <vector>

#include "query/pictures/svg.hpp"
#include "store/model/placement/violation.hpp"

// The picture of one side of a board, in the styles that board_drawing.cpp defines.
namespace stepstore::placement {

// Holds all that is drawn, on either side.
Box extent_of(const Board& board);

// Where `extent` lies on the sheet.
struct Viewport {
  Box extent;
  Point corner;      // at its top left
  double scale = 1;  // pixels to the millimetre
};

// Returns how many components had no room for their labels.
std::size_t draw_side(Svg& svg, const Board& board, const std::vector<Violation>& violations, Side side,
                      const Viewport& viewport);

}  // namespace stepstore::placement
