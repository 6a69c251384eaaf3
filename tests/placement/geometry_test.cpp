#include "store/model/placement/geometry.hpp"

#include <catch2/catch.hpp>
#include <cmath>

#include "store/model/placement/validate.hpp"
#include "tests/support/errors.hpp"

namespace stepstore::placement {
namespace {

using Catch::Contains;

Loop polygon(std::initializer_list<Point> points) {
  Loop loop;
  for (const Point point : points) loop.push_back({point});
  return loop;
}

Loop box(double left, double low, double right, double high) { return rectangle({left, low}, {right, high}); }

bool lies_within(const Loop& body, const std::vector<Outline>& areas, const Pose& pose) {
  std::vector<Region> regions;
  std::vector<const Region*> pointers;
  regions.reserve(areas.size());
  pointers.reserve(areas.size());
  for (const Outline& area : areas) pointers.push_back(&regions.emplace_back(placed(area, pose)));
  return Region(placed({body}, pose)).lies_within(pointers);
}

const Loop& keyhole() {
  static const Loop loop =
      polygon({{0, 0}, {9, 0}, {9, 9}, {0, 9}, {0, 3}, {3, 3}, {3, 6}, {6, 6}, {6, 3}, {0, 3}});
  return loop;
}

Pose any_pose() { return GENERATE(Pose{}, Pose{{731.7, -12.3}, 33.3, false}, Pose{{-5, 7}, 211, true}); }

}  // namespace

TEST_CASE("touching is not overlapping, to a micrometre") {
  const Pose pose = any_pose();
  const auto [name, body, area, expected] = GENERATE(table<std::string, Loop, Outline, bool>({
      {"a shared edge", box(0, 0, 1, 1), {box(1, 0, 2, 1)}, false},
      {"1 um in", box(0, 0, 1.001, 1), {box(1, 0, 2, 1)}, false},
      {"2 um in", box(0, 0, 1.002, 1), {box(1, 0, 2, 1)}, true},
      {"the same shape", box(0, 0, 1, 1), {box(0, 0, 1, 1)}, true},
      {"around the area", box(0, 0, 9, 9), {box(4, 4, 5, 5)}, true},
      {"a cross, with no corner inside", box(0, 4, 9, 5), {box(4, 0, 5, 9)}, true},
      {"a corner on a slope", box(15, 15, 25, 25), {polygon({{0, 0}, {30, 0}, {0, 30}})}, false},
      {"tangent circles", circle({3, 4}, 2), {circle({0, 0}, 3)}, false},
      {"circles 2 um into each other", circle({3, 4}, 2.002), {circle({0, 0}, 3)}, true},
      {"filling a round cut-out", circle({5, 5}, 2), {box(0, 0, 9, 9), circle({5, 5}, 2)}, false},
      {"too large for the cut-out", circle({5, 5}, 2.002), {box(0, 0, 9, 9), circle({5, 5}, 2)}, true},
      {"in an arc's bulge", box(4.5, 1, 5, 3), {{{{0, 0}}, {{4, 0}}, {{4, 4}, 180}, {{0, 4}}}}, true},
      {"in an arc's hollow", box(3, 1.5, 5, 2.5), {{{{0, 0}}, {{4, 0}}, {{4, 4}, -180}, {{0, 4}}}}, false},
      {"in a keyhole", box(3, 3, 6, 6), {keyhole()}, false},
  }));
  CAPTURE(name, pose.rotation);
  CHECK(Region(placed({body}, pose)).overlaps(Region(placed(area, pose))) == expected);
}

TEST_CASE("a body lies within the union of areas, to a micrometre") {
  const Pose pose = any_pose();
  const auto [name, body, areas, expected] = GENERATE(table<std::string, Loop, std::vector<Outline>, bool>({
      {"the same shape", box(0, 0, 2, 2), {{box(0, 0, 2, 2)}}, true},
      {"1 um out", box(0, 0, 2.001, 2), {{box(0, 0, 2, 2)}}, true},
      {"2 um out", box(0, 0, 2.002, 2), {{box(0, 0, 2, 2)}}, false},
      {"out of two equal areas", box(1, 1, 3, 2), {{box(0, 0, 2, 2)}, {box(0, 0, 2, 2)}}, false},
      {"over a seam", box(1, 0, 3, 2), {{box(0, 0, 2, 2)}, {box(2, 0, 4, 2)}}, true},
      {"over a gap of 3 um", box(1, 0, 3, 2), {{box(0, 0, 2, 2)}, {box(2.003, 0, 4, 2)}}, false},
      {"where four meet",
       box(1, 1, 3, 3),
       {{box(0, 0, 2, 2)}, {box(2, 0, 4, 2)}, {box(0, 2, 2, 4)}, {box(2, 2, 4, 4)}},
       true},
      {"where three meet", box(1, 1, 3, 3), {{box(0, 0, 2, 2)}, {box(2, 0, 4, 2)}, {box(0, 2, 2, 4)}}, false},
      {"over a cut-out", box(1, 1, 8, 8), {{box(0, 0, 9, 9), box(4, 4, 5, 5)}}, false},
      {"over a plugged cut-out",
       box(1, 1, 8, 8),
       {{box(0, 0, 9, 9), circle({4, 4}, 0.2)}, {circle({4, 4}, 0.2)}},
       true},
      {"a circle touching from inside", circle({0.6, 0.8}, 1), {{circle({0, 0}, 2)}}, true},
      {"a circle 2 um out", circle({0.6, 0.8}, 1.002), {{circle({0, 0}, 2)}}, false},
      {"over a keyhole's slit", box(1, 2, 2, 4), {{keyhole()}}, true},
      {"far away", box(7, 7, 8, 8), {{box(0, 0, 2, 2)}}, false},
  }));
  CAPTURE(name, pose.rotation);
  CHECK(lies_within(body, areas, pose) == expected);
}

TEST_CASE("distances follow true outlines") {
  const Region disc({circle({0, 0}, 1)});
  const Region small_disc({circle({6, 8}, 0.5)});
  const Region ell({polygon({{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}})});
  const std::vector<const Region*> discs{&disc, &small_disc};
  CHECK(rounded(disc.distance_to(small_disc)) == 8.5);
  CHECK(rounded(Region::furthest_span({&discs[0], 1}, {&discs[1], 1}).length()) == 11.5);
  CHECK(rounded(Region::centroid(discs).y) == Approx(1.6).margin(kTolerance));
  CHECK(Region::centroid(std::vector{&ell}).x == Approx(5.0 / 6));
  const Region frame({box(0, 0, 4, 4), box(1, 1, 2, 3)});
  CHECK(Region::centroid(std::vector{&frame}).x == Approx(29.0 / 14));
  CHECK(disc.distance_to(Region({box(-5, -5, 5, 5)})) == 0);
  CHECK(rounded(disc.distance_to(Region({box(-5, -5, 5, 5)}, Region::Fill::edge_only))) == 4);
  CHECK(rounded(disc.distance_to(Region({box(-5, -5, 5, 5), box(-3, -3, 3, 3)}))) == 2);
}

TEST_CASE("distances between discs are right in every direction") {
  const Region disc({circle({0, 0}, 2)});
  for (int degrees = 0; degrees < 360; degrees += 23) {
    CAPTURE(degrees);
    const Region other({circle(turned({3.5, 0}, degrees), 1)});
    CHECK(disc.distance_to(other) == Approx(0.5).margin(2 * kArcError));
    CHECK(Region::furthest_span(std::vector{&disc}, std::vector{&other}).length() ==
          Approx(6.5).margin(2 * kArcError));
  }
}

TEST_CASE("the bottom side mirrors a component, which then turns clockwise seen from above") {
  const Loop loop = placed({{{{2, 1}, 90}}}, {{10, 10}, 90, true}).front();
  CHECK(loop.front() == Corner{{11, 12}, -90});
}

TEST_CASE("a bad outline is refused with its place") {
  const auto [outline, expected] = GENERATE(table<Outline, std::string>({
      {{polygon({{0, 0}, {2, 2}, {2, 0}, {0, 2}})}, "crosses itself at (1, 1) mm"},
      {{polygon({{0, 0}, {1, 1}, {3, 3}, {3, -1}, {1, 1}, {0, 2}})}, "crosses itself at (1, 1) mm"},
      {{{{{0, 0}}, {{4, 0}}, {{4, 1}}, {{0, 1}, -180}}}, "crosses itself"},
      {{polygon({{0, 0}, {1, 1}, {2, 2}})}, "encloses nothing"},
      {{polygon({{0, 0}, {9, 0}, {9, 9}, {9, 0}})}, "encloses nothing"},
      {{{{{0, 0}, -90}, {{9, 0}, 90}}}, "encloses nothing"},
      {{Loop{}}, "encloses nothing"},
      {{{{{0, 0}}, {{1, 0}, 360}}}, "an arc of a full turn or more at (1, 0) mm"},
      {{box(0, 0, 1e6, 1)}, "more than 100 m"},
      {{{{{0, 0}}, {{9e4, 0}, 359.9}}}, "too intricate"},
      {{box(0, 0, 4, 4), box(3, 1, 5, 2)}, "a cut-out meets another edge"},
      {{box(0, 0, 4, 4), box(6, 1, 7, 2)}, "a cut-out lies outside"},
      {{box(0, 0, 9, 9), box(1, 1, 8, 8), box(3, 3, 4, 4)}, "a cut-out lies inside another"},
      {{box(0, 0, 9, 9), circle({3, 3}, 1), box(6, 6, 7, 7)}, "(no error)"},
      {{keyhole()}, "(no error)"},
      {{polygon({{0, 0}, {0, 0}, {1, 0}, {2, 0}, {2, 2}, {0, 0}})}, "(no error)"},
  }));
  const Outline& tried = outline;
  CHECK_THAT(test::error_of([&] { validate(tried); }), Contains(expected));
}

}  // namespace stepstore::placement
