#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <pugixml.hpp>
#include <set>
#include <string>

#include "query/pictures/board_drawing.hpp"
#include "store/model/placement/categories.hpp"

namespace stepstore::placement {

TEST_CASE("a spacing knows the two points that it was measured between") {
  const auto [measure, from, to] = GENERATE(table<Measure, Point, Point>({
      {Measure::nearest_boundary, {2, 2}, {5, 6}},
      {Measure::centroid, {1, 1}, {6, 7}},
      {Measure::furthest_boundary, {0, 0}, {7, 8}},
  }));
  const Party all{.category = std::string(kAnyComponent)};
  Board board;
  for (const Point at : {Point{0, 0}, Point{5, 6}})
    board.components.push_back({.outline = {rectangle({}, {2, 2})}, .position = at});
  board.requirements.push_back({.type = RequirementType::spacing, .spacing = Spacing{all, all, measure, 20}});
  Monitor monitor;
  const std::vector<Violation> violations = evaluate(board, monitor);
  const Segment span = violations.at(0).span.value();
  CHECK(distance(span.first, from) < 1e-9);
  CHECK(distance(span.second, to) < 1e-9);
  CHECK_THAT(draw(board, violations), Catch::Contains(fmt::format(">{} mm<", rounded(distance(from, to)))));
}

TEST_CASE("tiny and stacked components on a large board get readable labels, each in a place of its own") {
  Board board{.outline = {rectangle({}, {900, 900})}};
  for (int i = 0; i < 2; ++i)
    board.components.push_back(
        {.id = fmt::format("R10{}", i), .outline = {rectangle({}, {0.6, 0.3})}, .position = Point{450, 450}});
  pugi::xml_document picture;
  REQUIRE(picture.load_string(draw(board, {}).c_str()));
  std::set<std::string> places;
  for (const pugi::xpath_node& label : picture.select_nodes("//text[@class='label']")) {
    CHECK(label.node().attribute("font-size").as_double() >= 9);
    places.insert(label.node().attribute("transform").value());
  }
  CHECK(places.size() == board.components.size());
}

}  // namespace stepstore::placement
