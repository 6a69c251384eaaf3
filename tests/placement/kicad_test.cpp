#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <string>
#include <vector>

#include "exchange/kicad/reader.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/violation.hpp"
#include "tests/support/files.hpp"

namespace stepstore::kicad {
namespace {

using Catch::Contains;
using namespace placement;

struct Heard : Monitor {
  void notice(std::string_view line) override { text += std::string(line) + '\n'; }
  std::string text;
};

constexpr std::string_view kEdge = R"((gr_rect (start 0 0) (end 100 100) (layer "Edge.Cuts")))";

// The items start on line 2.
Board board_of(std::string_view items, Monitor& monitor, int version = 20241229) {
  return read_board({"a.kicad_pcb", fmt::format("(kicad_pcb (version {})\n{})", version, items)}, monitor);
}

Board board_of(std::string_view items, int version = 20241229) {
  Monitor monitor;
  return board_of(items, monitor, version);
}

std::string footprint(std::string_view id, std::string_view layer, std::string_view at,
                      std::string_view items) {
  return fmt::format(R"((footprint "L:P" (layer "{}") (at {}) (property "Reference" "{}") {}))", layer, at,
                     id, items);
}

std::string courtyard(std::string_view layer, std::string_view from, std::string_view to) {
  return fmt::format(R"((fp_rect (start {}) (end {}) (layer "{}")))", from, to, layer);
}

std::string corners_of(const Outline& outline) {
  const Box box = box_of(outline.front());
  return fmt::format("{} {} to {} {}", rounded(box.low.x), rounded(box.low.y), rounded(box.high.x),
                     rounded(box.high.y));
}

std::vector<std::string> messages_of(Board board) {
  board.bans.push_back({Clash::overhang, 0});
  Monitor monitor;
  std::vector<std::string> messages;
  for (const Violation& violation : evaluate(board, monitor)) messages.push_back(describe(board, violation));
  return messages;
}

}  // namespace

TEST_CASE("a footprint's courtyard and holes lie where KiCad has them, on either side") {
  const auto [layer, yard] =
      GENERATE(table<std::string, std::string>({{"F.Cu", "F.CrtYd"}, {"B.Cu", "B.CrtYd"}}));
  const std::string pad = R"((pad "1" thru_hole oval (at 3 1 90) (drill oval 2 1)))";
  const Board board = board_of(footprint("U1", layer, "10 20 90", courtyard(yard, "1 0", "5 2") + pad));
  const Component& component = board.components.at(0);
  CHECK(component.position == Point{10, -20});
  CHECK(corners_of(placed(component.outline, component.pose())) == "10 -19 to 12 -15");
  CHECK(corners_of(outline_on(board, board.obstacles.at(0))) == "10.5 -18 to 11.5 -16");
  CHECK_FALSE(component.depth);
}

TEST_CASE("KiCad 5 has modules, bare words, renamed layers and arcs by their centres") {
  const Board board = board_of(R"((layers (0 Front signal) (31 Back signal))
      (module Lib:R locked (layer Back) (at 5 5) (fp_text reference R1 (at 0 0)) (fp_text value "1 \"k\"" (at 0 0)))
      (gr_line (start 0 0) (end 10 0) (layer Edge.Cuts)) (gr_line (start 0 10) (end 0 0) (layer Edge.Cuts))
      (gr_arc (start 0 0) (end 10 0) (angle 90) (layer Edge.Cuts)))",
                               20171130);
  CHECK(describe(board.outline.at(0)) == "polygon(0 -10, 10 0 90 deg, 0 0)");
  const Component& component = board.components.at(0);
  CHECK(component.id == "R1");
  CHECK(component.part == "1 \"k\"");
  CHECK(component.side == Side::bottom);
}

TEST_CASE("each kind of shape can be an edge") {
  const auto [shapes, corners] = GENERATE(table<std::string, std::string>({
      {"(gr_circle (center 5 5) (end 5 0) @)", "0 -10 to 10 0"},
      {"(gr_rect (start 10 4) (end 0 0) (radius 2) @)", "0 -4 to 10 0"},
      {"(gr_poly (pts (xy 0 0) (arc (start 4 0) (mid 6 2) (end 4 4)) (xy 0 4)) @)", "0 -4 to 6 0"},
      {"(gr_curve (pts (xy 0 0) (xy 0 4) (xy 8 4) (xy 8 0)) @) (gr_line (start 0 0) (end 8 0) @)",
       "0 -3 to 8 0"},
      // A gap that KiCad bridges, a line that is drawn twice, one of no length, and a text.
      {"(gr_line (start 0 0) (end 4 0) @) (gr_line (start 4 0.01) (end 0 3) @) (gr_line (start 0 3) (end 0 "
       "0) @)"
       "(gr_line (start 4 0) (end 0 0) @) (gr_line (start 9 9) (end 9 9) @) (gr_text x (at 1 1) @)",
       "0 -3 to 4 0"},
  }));
  const Board board = board_of(replace_all(shapes, "@", "(layer Edge.Cuts)"));
  REQUIRE(board.outline.size() == 1);
  CHECK(replace_all(corners_of(board.outline), "-0.01", "0") == corners);
}

TEST_CASE("a courtyard may have several pieces and holes, and lie on both sides") {
  const std::string small = courtyard("F.CrtYd", "-1 -1", "1 1");
  const Board board =
      board_of(std::string(kEdge) +
               footprint("J1", "F.Cu", "50 50",
                         courtyard("F.CrtYd", "-9 -9", "9 9") + courtyard("F.CrtYd", "-5 -5", "5 5") +
                             courtyard("F.CrtYd", "20 0", "24 4") + courtyard("B.CrtYd", "-3 -3", "3 3")) +
               footprint("INSIDE", "F.Cu", "50 50", small) + footprint("BESIDE", "F.Cu", "72 52", small) +
               footprint("UNDER", "B.Cu", "52 52", courtyard("B.CrtYd", "-1 -1", "1 1")));
  CHECK(messages_of(board) ==
        std::vector<std::string>{"BESIDE overlaps a piece of J1", "UNDER overlaps the far side of J1"});
}

TEST_CASE("a footprint is spared by its own keep-out and its own cut-out") {
  const std::string own = courtyard("F.CrtYd", "-5 -5", "5 5") + courtyard("Edge.Cuts", "-2 -2", "2 2") + R"(
      (zone (layers "F&B.Cu") (keepout (footprints not_allowed)) (polygon (pts (xy 40 40) (xy 60 40) (xy 60 60))))
      (zone (layer "In1.Cu") (keepout (footprints not_allowed)) (polygon (pts (xy 0 0) (xy 99 0) (xy 99 99))))
      (zone (layer "B.Cu") (keepout (footprints allowed)) (polygon (pts (xy 0 0) (xy 99 0) (xy 99 99)))))";
  const Board board = board_of(std::string(kEdge) + footprint("U1", "F.Cu", "50 50", own) +
                               footprint("R1", "B.Cu", "51 49", courtyard("B.CrtYd", "-1 -1", "1 1")));
  CHECK(board.outline.size() == 2);
  CHECK(messages_of(board) ==
        std::vector<std::string>{"R1 overlaps the keep-out U1-KEEPOUT", "R1 is over a hole of U1"});
}

TEST_CASE("a component may lie on any piece of a panel") {
  const std::string yard = courtyard("F.CrtYd", "-1 -1", "1 1");
  Heard heard;
  const Board board =
      board_of(std::string(kEdge) + R"((gr_rect (start 110 0) (end 150 40) (layer "Edge.Cuts")))" +
                   footprint("R1", "F.Cu", "120 20", yard) + footprint("R2", "F.Cu", "110 20", yard),
               heard);
  CHECK_THAT(heard.text, Contains("the board is in 2 pieces"));
  CHECK(messages_of(board) == std::vector<std::string>{"R2 reaches 1 mm past the board's edge"});
}

TEST_CASE("a malformed courtyard is unchecked, and a later version is read with a notice") {
  Heard heard;
  const Board board =
      board_of(std::string(kEdge) + "\n(novelty 1 (of 2))" +
                   footprint("U1", "F.Cu", "5 5", R"((fp_line (start 0 0) (end 1 0) (layer "F.CrtYd")))"),
               heard, 20300101);
  CHECK_THAT(heard.text, Contains("line 3: the courtyard of U1 is malformed: it is open") &&
                             Contains("newer than KiCad 9"));
  CHECK(messages_of(board).at(0) == "U1 cannot be checked for overlap: its outline is unknown");
}

TEST_CASE("a faulty KiCad file is refused with its name and line") {
  const auto [items, fault] = GENERATE(table<std::string, std::string>({
      {"(gr_line (start 0 0) (end 9 0) (layer Edge.Cuts))",
       "line 2: the board's edge is malformed: it is open at ("},
      {"\n(gr_poly (pts (xy 0 0) (xy 4 4) (xy 4 0) (xy 0 4)) (layer Edge.Cuts))",
       "line 3: the board's edge is malformed: the outline crosses itself"},
      {"(gr_ellipse (layer Edge.Cuts))", "line 2: the shape (gr_ellipse is not read"},
      {"(footprint x (layer F.Cu) (at 1,5 2))", "line 2: (at has \"1,5\", which is no number"},
      {"(footprint x (layer F.Cu) (at 1e9 2))", "line 2: a length is more than 100 m"},
      {"(footprint x (layer F.Cu))", "line 2: (footprint has no (at"},
      {"(footprint x (layer In1.Cu) (at 1 2))", "line 2: the footprint is on neither F.Cu nor B.Cu"},
      {"(net 1 \"GND)\n", "line 2: a double quote is never closed"},
      {")\n(net 1", "line 3: there is more after the bracket that ends the board"},
      {std::string(kMaxNesting, '('), "line 2: lists are nested more than 64 deep"},
  }));
  CHECK_THROWS_WITH(board_of(items), Contains("a.kicad_pcb, " + fault));
}

TEST_CASE("a KiCad file that is cut off anywhere is refused") {
  const std::string text = test::contents(test::project_file("examples/sensor.kicad_pcb"));
  Monitor monitor;
  for (std::size_t size = 12; size < text.rfind(')'); size += 37) {
    CAPTURE(size);
    CHECK_THROWS_WITH(read_board({"a.kicad_pcb", std::string_view(text).substr(0, size)}, monitor),
                      Contains("the file is cut off"));
  }
}

}  // namespace stepstore::kicad
