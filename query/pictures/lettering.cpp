#include "query/pictures/lettering.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace stepstore::placement {
namespace {

constexpr double kLargestLabel = 14;
constexpr double kGridSquare = 64;
constexpr std::array<Point, 9> kWays{
    {{1, 0}, {0, -1}, {0, 1}, {-1, 0}, {0, 0}, {1, -1}, {-1, -1}, {1, 1}, {-1, 1}}};

double size_along(std::string_view text, double length, double width) {
  return std::min(0.92 * length / text_width(text), 0.85 * width);
}

int square_of(double coordinate) { return static_cast<int>(std::floor(coordinate / kGridSquare)); }

}  // namespace

double fitting_size(std::string_view text, Point size) {
  return std::max(size_along(text, size.x, size.y), size_along(text, size.y, size.x));
}

bool Lettering::label(const Box& box, std::string_view text, std::string_view style, Prefer prefer) {
  const Point centre = box.centre();
  const Point half = box.size() * 0.5;
  const double level = std::min(kLargestLabel, size_along(text, box.size().x, box.size().y));
  const double upright = std::min(kLargestLabel, size_along(text, box.size().y, box.size().x));
  const double size = std::max({level, upright, kSmallestLabel});
  const Svg::Font inner{size, Svg::Anchor::middle, level < kSmallestLabel + 1 && upright > 1.1 * level};
  const Point across =
      inner.upwards ? Point{std::max(0.0, half.x - size), 0} : Point{0, std::max(0.0, half.y - size)};
  // One that sticks out a little is still plainly this thing's.
  if (prefer != Prefer::beside && std::max(level, upright) > 0.6 * kSmallestLabel) {
    for (const double shift : {prefer == Prefer::top ? -1.0 : 0.0, -1.0, 1.0, 0.0, -0.5, 0.5}) {
      if (put(centre + across * shift, text, style, inner)) return true;
    }
  }
  const Point away = half + Point{kSmallestLabel * text_width(text) / 2 + 2, kSmallestLabel * 0.7};
  return std::ranges::any_of(kWays, [&](Point way) {
    return put(centre + Point{way.x * away.x, way.y * away.y}, text, style,
               {kSmallestLabel, Svg::Anchor::middle});
  });
}

bool Lettering::put(Point centre, std::string_view text, std::string_view style, Svg::Font font) {
  Point half{font.size * text_width(text) / 2, font.size / 2};
  if (font.upwards) std::swap(half.x, half.y);
  const Box box{centre - half, centre + half};
  std::vector<std::vector<Box>*> squares;
  for (int x = square_of(box.low.x); x <= square_of(box.high.x); ++x) {
    for (int y = square_of(box.low.y); y <= square_of(box.high.y); ++y) {
      const std::vector<Box>& others = *squares.emplace_back(&taken_[{x, y}]);
      if (std::ranges::any_of(others, [&](const Box& other) { return gap(box, other) == 0; })) return false;
    }
  }
  for (std::vector<Box>* square : squares) square->push_back(box);
  svg_.text(centre, text, style, font);
  return true;
}

}  // namespace stepstore::placement
