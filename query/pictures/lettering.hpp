#pragma once

#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include "query/pictures/svg.hpp"

namespace stepstore::placement {

inline constexpr double kSmallestLabel = 9;  // in pixels, like all here

// The largest font in which `text` fits into a box of that size, level or upright.
double fitting_size(std::string_view text, Point size);

// Labels things on a sheet, never too small to read and never over another label. Those that are asked for
// first get the best places.
class Lettering {
 public:
  explicit Lettering(Svg& svg) : svg_(svg) {}

  enum class Prefer { middle, top, beside };
  // Inside `box` if it fits there, and else next to it. False if there is no room at all.
  bool label(const Box& box, std::string_view text, std::string_view style, Prefer prefer);

 private:
  bool put(Point centre, std::string_view text, std::string_view style, Svg::Font font);

  Svg& svg_;
  std::map<std::pair<int, int>, std::vector<Box>> taken_;  // by the squares of a grid that they touch
};

}  // namespace stepstore::placement
