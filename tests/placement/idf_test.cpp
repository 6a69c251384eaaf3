#include <algorithm>
#include <catch2/catch.hpp>
#include <map>
#include <pugixml.hpp>
#include <set>

#include "exchange/boards/board_file.hpp"
#include "exchange/idf/reader.hpp"
#include "query/pictures/board_drawing.hpp"
#include "store/base/text.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace stepstore::placement {
namespace {

using Catch::Contains;

struct Notices : Monitor {
  void notice(std::string_view line) override { text += std::string(line) + '\n'; }
  std::string text;
};

std::string sample(std::string_view name) {
  return test::contents(test::project_file("examples/" + std::string(name)));
}

Board read(const std::string& board, const std::string& library, Monitor& monitor) {
  Board result = idf::read_board(
      {"a.emn", board}, library.empty() ? std::nullopt : std::optional(idf::File{"a.emp", library}), monitor);
  boards::report_oddities(result, monitor);
  return result;
}

const Component& component(const Board& board, std::string_view id) {
  const auto found = std::ranges::find(board.components, id, &Component::id);
  REQUIRE(found != board.components.end());
  return *found;
}

constexpr std::string_view kVersion2 = R"(.header
board_file 2.0 "old CAD" 01/02/93.10:00:00 1
"old board" TNM
.end_header
.BOARD_OUTLINE
160000
0 0 0 0
0 1000000 0 180
0 0 0 180
.END_BOARD_OUTLINE
.PLACE_OUTLINE
0 0 0 0
0 1000000 0 0
0 0 1000000 0
0 0 0 0
.END_PLACE_OUTLINE
.PLACE_KEEPOUT
TOP 200000 0
1 0 0 0
1 0 100000 0
1 100000 0 0
1 0 0 0
BOTTOM 0 5
0 0 0 0
0 100000 0 0
0 0 100000 0
0 0 0 0
.END_PLACE_KEEPOUT
.FUTURE
.END_FUTURE
.PLACEMENT
".5 pitch" "" J1
100000 200000 45 bottom
.END_PLACEMENT)";

}  // namespace

TEST_CASE("IDF 3.0 gives arcs, circles, cut-outs, mixed units and both sides") {
  Notices notices;
  const std::string line_end = GENERATE("\n", "\r\n", "\r");
  const Board board = read(replace_all(sample("logger.emn"), "\n", line_end), sample("logger.emp"), notices);
  CHECK(board.id == "LOGGER");
  CHECK(board.thickness == 1.6);
  REQUIRE(board.outline.size() == 3);
  CHECK(describe(board.outline[0]) ==
        "polygon(4 0 90 deg, 76 0, 80 4 90 deg, 80 46, 76 50 90 deg, 4 50, 0 46 90 deg, 0 4)");
  CHECK(describe(board.outline[1]) == describe(circle({5, 45}, 1.6)));
  CHECK(component(board, "J1").height == 8.636);
  CHECK(describe(component(board, "J1").outline[0]) ==
        "polygon(-1.27 -1.27, 13.97 -1.27, 13.97 1.27, -1.27 1.27)");
  CHECK(component(board, "BT1").side == Side::bottom);
  CHECK(component(board, "U2").offset == 0.5);
  CHECK_FALSE(component(board, "R9").position);
  CHECK(std::ranges::count(board.components, "NOREFDES", &Component::id) == 2);
  CHECK(notices.text == "1 component not yet placed will be left out of the checks (first: R9)\n");
}

TEST_CASE("IDF 2.0 has its own units, areas and positions") {
  Notices notices;
  const Board board = read(std::string(kVersion2), "", notices);
  CHECK(board.id == "old board");
  CHECK(describe(board.outline[0]) == "polygon(0 0 180 deg, 10 0 180 deg)");
  REQUIRE(board.restrictions.size() == 3);
  CHECK((board.areas[0].id == "KEEPIN-1" && board.areas[0].side == Side::both));
  CHECK((board.areas[2].id == "KEEPOUT-2" && board.areas[2].side == Side::bottom));
  CHECK(board.restrictions[1].limits.max_height == 2);
  CHECK_FALSE(board.restrictions[2].limits.max_height);
  const Component& only = component(board, "J1");
  CHECK((only.package == ".5 pitch" && only.position == Point{1, 2} && only.rotation == 45 && !only.height));
  CHECK_THAT(notices.text, Contains("line 23: the keep-out's least height is not used") &&
                               Contains("line 29: passed over the unknown section .FUTURE") &&
                               Contains("1 component without an outline"));
  const std::vector<Violation> violations = evaluate(board, notices);
  CHECK(violations.size() == 2);
  CHECK(std::ranges::count(violations, Status::unchecked, &Violation::status) == 2);
}

TEST_CASE("a bad IDF file is refused with its line and cause") {
  const auto [from, to, expected] = GENERATE(table<std::string, std::string, std::string>({
      {"TNM", "INCH", "a.emn, line 3: unknown unit \"INCH\""},
      {"2.0", "4.0", "line 2: IDF 4.0 is not read"},
      {"board_file", "library_file", "line 2: this is a library file"},
      {"0 0 1000000 0\n0 0 0 0", "0 0 1000000 0",
       "line 14: the outline is open: it ends here, and not where it began on line 12"},
      {"0 1000000 0 0\n", "0 1000000 1000000 0\n0 1000000 0 0\n",
       "line 12: the outline crosses itself at (5, 5) mm"},
      {".END_PLACEMENT", "", "line 31: the section .PLACEMENT is cut off"},
      {".END_PLACE_OUTLINE\n", "",
       "line 16: found .PLACE_KEEPOUT, but the section .PLACE_OUTLINE of line 11"},
      {"100000 200000 45 bottom\n", "", "line 32: the component's position is missing"},
      {"45 bottom", "4,5 bottom", "line 33: the rotation is \"4,5\", which is no number"},
      {"45 bottom", "45 both", "line 33: unknown side \"both\""},
      {"\".5 pitch\"", ".5 pitch", "line 32: expected a component"},
      {"\"\" J1", "\" J1", "line 32: a double quote is never closed"},
      {"TOP 200000", "TOP -200000", "line 18: the height is negative"},
      {"TOP 200000 0\n", "", "line 18: expected TOP, BOTTOM or BOTH"},
      {"160000", "1e300", "line 6: the thickness is more than 100 m"},
      {"160000", std::string(5000, '1'), "line 6: the line is longer than 4096 bytes"},
      {"BOARD_OUTLINE", "OTHER_OUTLINE", "has no .BOARD_OUTLINE"},
  }));
  Monitor monitor;
  const std::string text = replace_all(kVersion2, from, to);
  CHECK_THAT(test::error_of([&] { read(text, "", monitor); }), Contains(expected));
}

TEST_CASE("a header may be wrapped, and a board's name may lack its quotes") {
  Monitor monitor;
  const std::string wrapped = replace_all(kVersion2, " 01/02/93", "\n01/02/93");
  const Board board = read(replace_all(wrapped, "\"old board\"", "old  board"), "", monitor);
  CHECK(board.id == "old board");
  CHECK(board.thickness == 1.6);
}

TEST_CASE("the board's edge is its largest loop, wherever that is written") {
  Monitor monitor;
  const Board board =
      read(replace_all(kVersion2, "160000\n", "160000\n1 500000 0 0\n1 600000 0 360\n"), "", monitor);
  REQUIRE(board.outline.size() == 2);
  CHECK(describe(board.outline[0]) == "polygon(0 0 180 deg, 10 0 180 deg)");
  CHECK(board.outline[1] == circle({5, 0}, 1));
}

TEST_CASE("a sunk, a flat and an unlisted component are each read with a notice") {
  Notices notices;
  const std::string library =
      replace_all(replace_all(sample("logger.emp"), "FLASH-64 MM 1.75", "FLASH-64 MM 0"), "coil COIL-10U",
                  "choke COIL-10U");
  const Board board =
      read(replace_all(sample("logger.emn"), "42 5 0 0 TOP", "42 5 -3 0 TOP"), library, notices);
  CHECK(std::ranges::count(board.components, -3, &Component::offset) == 1);
  CHECK_THAT(
      notices.text,
      Contains("1 component with a negative offset") && Contains("1 component of height 0") &&
          Contains(R"(the library has no entry with the package "coil" and the part number "COIL-10U")"));
}

TEST_CASE("a package's only library entry stands in for another part number, and one of two does not") {
  const std::string library = replace_all(sample("logger.emp"), "COIL-10U", "COIL-22U");
  Notices notices;
  CHECK_FALSE(component(read(sample("logger.emn"), library, notices), "L1").outline.empty());
  CHECK_THAT(notices.text, Contains("1 component took the only library entry for the package"));
  const std::string second = ".ELECTRICAL\ncoil COIL-47U MM 9\n0 0 0 0\n0 9 0 360\n.END_ELECTRICAL\n";
  CHECK(component(read(sample("logger.emn"), library + second, notices), "L1").outline.empty());
}

TEST_CASE("a status may stand on a line of its own") {
  Monitor monitor;
  const Board board =
      read(replace_all(replace_all(sample("logger.emn"), " PLACED", "\nPLACED"), " UNPLACED", "\n UNPLACED"),
           "", monitor);
  CHECK(board.components.size() == 17);
  CHECK_FALSE(component(board, "R9").position);
  CHECK(component(board, "R1").position);
}

TEST_CASE("a faulty library entry stops only a board that uses it") {
  const auto [entry, fault] = GENERATE(table<std::string, std::string>({
      {"MM 1\n0 0 0 0\n0 2 2 0\n0 2 0 0\n0 0 2 0\n0 0 0 0", "the outline crosses itself"},
      {"INCH 1", "unknown unit"},
      {"MM 1\n.END_ELECTRICAL\n.ELECTRICAL\ncoil BAD MM 2", "another shape"},
  }));
  const std::string library = sample("logger.emp") + ".ELECTRICAL\ncoil BAD " + entry + "\n.END_ELECTRICAL\n";
  Notices notices;
  CHECK(component(read(sample("logger.emn"), library, notices), "L1").height == 4);
  CHECK_THAT(notices.text, Contains("1 faulty library entry that no component uses") && Contains(fault));
  const std::string user = replace_all(sample("logger.emn"), "COIL-10U", "BAD");
  CHECK_THAT(test::error_of([&] { read(user, library, notices); }),
             Contains("a.emp, line") && Contains(fault));
}

TEST_CASE("skip errors leaves faulty shapes out, and their checks unchecked") {
  const test::Scratch scratch;
  const std::string open_area = ".PLACE_KEEPOUT\nBOTTOM 0\n0 0 0 0\n0 1 0 0\n0 1 1 0\n.END_PLACE_KEEPOUT\n";
  const std::string library =
      scratch.write("a.emp", replace_all(sample("logger.emp"), "COIL-10U MM", "COIL-10U INCH"));
  const std::string statement = "import " + quote(scratch.write("a.emn", sample("logger.emn") + open_area)) +
                                " with library = " + quote(library);
  Store store(scratch.path("store.db"));
  CHECK_THAT(test::error_of([&] { store.execute(statement); }), Contains("unknown unit"));
  store.execute(statement + " skip errors");
  CHECK(test::ask(store, "components where not exists outline select id") == std::vector<std::string>{"L1"});
  CHECK(test::ask(store, "violations of component BT1 select status, area") ==
        std::vector<std::string>{"unchecked | KEEPOUT-4"});
}

TEST_CASE("a picture marks the violations, and its text stays text") {
  Monitor monitor;
  const Board board =
      read(replace_all(sample("logger.emn"), " C2\n", " </text>&\x01\n"), sample("logger.emp"), monitor);
  pugi::xml_document picture;
  REQUIRE(picture.load_string(draw(board, evaluate(board, monitor)).c_str()));
  CHECK(picture.select_nodes("//path[@class='violated'][title]").size() == 3);
  CHECK(picture.select_nodes("//text[@class='label']").size() == 16);
  CHECK(picture.select_nodes(R"(//text[@class='label'][.='</text>&\x01'])").size() == 1);
}

TEST_CASE("IDF is told by its content") {
  CHECK(idf::sniff(sample("logger.emn")) == idf::FileKind::board);
  CHECK(idf::sniff("\xEF\xBB\xBF# note\r\n\r\n.header\r\nlibrary_file 3.0") == idf::FileKind::library);
  CHECK_FALSE(idf::sniff("ISO-10303-21;\n.HEADER\n"));
}

TEST_CASE("real boards have the violations that separate code found", "[.shared]") {
  const auto [name, components, keep_out, keep_in] =
      GENERATE(table<std::string, std::size_t, std::size_t, std::size_t>(
          {{"kicad-video", 182, 0, 0}, {"opencellular-power", 1103, 5, 37}, {"spec3-sample", 11, 1, 2}}));
  const auto board_file = test::shared_file("corpus/idf/" + name + ".emn");
  const auto library_file = test::shared_file("corpus/idf/" + name + ".emp");
  Monitor monitor;
  const Board board = read(test::contents(board_file), test::contents(library_file), monitor);
  std::map<Rule, std::set<Item>> offenders;
  for (const Violation& violation : evaluate(board, monitor))
    offenders[violation.rule].insert(*violation.subject);
  CHECK(board.components.size() == components);
  CHECK(offenders[Rule::keep_out].size() == keep_out);
  CHECK(offenders[Rule::keep_in].size() == keep_in);
}

}  // namespace stepstore::placement
