#include <fmt/format.h>

#include <cmath>
#include <random>

#include "bench/harness.hpp"
#include "stepstore/stepstore.hpp"
#include "store/connection.hpp"
#include "store/model/placement/bans.hpp"
#include "store/model/placement/categories.hpp"
#include "store/model/placement/requirements.hpp"

namespace stepstore::bench {
namespace {

using namespace placement;

constexpr std::size_t kComponentCount = 10'000;
constexpr std::size_t kAreaCount = 500;
constexpr double kPitch = 4;

// Both sides hold a grid of components, each a little out of place and turned by a multiple of 45 degrees, so
// that many neighbours come too near. One in ten is round. A larger board has the same density.
class BoardMaker {
 public:
  BoardMaker(Writer& writer, std::size_t components)
      : writer_(writer),
        columns_(static_cast<std::size_t>(std::ceil(std::sqrt(static_cast<double>(components) / 2)))),
        width_(static_cast<double>(columns_) * kPitch),
        board_(add_board(writer, add_part(writer, {"B"}), 1.6, {rectangle({}, {width_, width_})})) {
    for (std::size_t i = 0; i < components; ++i) add_component(writer, board_, component(i));
    add_limited_area({.id = "ALL", .side = Side::both, .outline = {rectangle({}, {width_, width_})}}, {});
    for (std::size_t i = 1; i < kAreaCount; ++i)
      add_limited_area(area(i), {.permitted = i % 2 == 0, .max_height = 3});
    const SpacingSide all{.category = std::string(kAnyComponent)};
    set_spacing(writer, requirement_called(writer, board_, "GAP"), {all, all, Measure::nearest_boundary, 1});
    forbid(writer, board_, Clash::overlap);
    forbid(writer, board_, Clash::overhang);
  }

 private:
  double below(double limit) { return limit * static_cast<double>(random_() % 1000) / 1000; }

  Component component(std::size_t number) {
    const std::size_t row = number / 2 / columns_;
    const Point cell{static_cast<double>(number / 2 % columns_), static_cast<double>(row)};
    return {.id = fmt::format("U{}", number),
            .outline = {random_() % 10 == 0 ? circle({}, 1.2) : rectangle({-1.4, -0.8}, {1.4, 0.8})},
            .position = cell * kPitch + Point{1.5 + below(1), 1.5 + below(1)},
            .rotation = 45 * std::floor(below(8)),
            .side = static_cast<Side>(number % 2),
            .height = below(4)};
  }

  Area area(std::size_t number) {
    const Point corner{below(width_), below(width_)};
    const double size = width_ / 40;
    return {.id = fmt::format("A{}", number),
            .side = static_cast<Side>(number % 3),
            .outline = {number % 4 == 0 ? circle(corner, size / 2)
                                        : rectangle(corner, corner + Point{size, size})}};
  }

  void add_limited_area(const Area& area, const Limits& limits) {
    add_restriction(writer_, add_area(writer_, board_, area), requirement_called(writer_, board_, area.id),
                    limits);
  }

  Writer& writer_;
  std::size_t columns_;
  double width_;
  Key board_;
  std::mt19937 random_{1};
};

struct Timing {
  double seconds = 0;
  std::string detail;
};

// From opening the store to having the count.
Timing time_check(const Setting& setting, std::size_t components) {
  const std::string path = setting.fresh_path("board.db");
  Monitor monitor;
  Connection(path, {}, monitor).write("add a board", {}, [&](Writer& writer) {
    BoardMaker(writer, components);
  });
  std::string violations;
  const double taken = median_seconds(3, [&] {
    Store store(path);
    for (Result result = store.execute("count violations"); result.next();)
      violations = to_string(result.row().front());
  });
  return {taken, fmt::format("{} components, {} areas, {} violations", components, kAreaCount, violations)};
}

}  // namespace

void run(const Setting& setting) {
  const Timing small = time_check(setting, setting.scaled(kComponentCount));
  const Timing large = time_check(setting, 10 * setting.scaled(kComponentCount));
  report_at_most("check a board for spacing, overlap and overhang", small.seconds, 0.3, "s", small.detail);
  report_at_most("check ten times the components", large.seconds / small.seconds, 15, "×",
                 fmt::format("{} in {}", large.detail, duration(large.seconds)));
}

}  // namespace stepstore::bench
