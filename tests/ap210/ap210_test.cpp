#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <catch2/catch.hpp>
#include <random>

#include "store/base/text.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {
namespace {

// An outline's key is a hash of its corners, so these compare shapes and numbers to the last bit.
constexpr std::array kExactly{
    "SELECT quote(thickness), outline FROM assembly_module_design_view",
    R"(SELECT id, package, category, outline, quote(x), quote(y), quote(rotation), side, quote(height),
              quote(mounting_offset), round(depth, 6), usage IS NULL FROM assembly_component)",
    "SELECT type, id, category, outline, mounting_surface, quote(bottom), quote(top) FROM shape_aspect",
    R"(SELECT type, id, description, of_spacing_type, quote(lower_limit), quote(upper_limit), reference_category,
              dependent_category, definition IS NULL FROM predefined_requirement_view_definition)",
    "SELECT assigned_to_type FROM arm_requirement_assignment",
    "SELECT role, component IS NULL FROM applied_group_assignment",
    "SELECT rule, fingerprint, reason FROM violation_waiver",
    "SELECT kind, id, name FROM product",
    "SELECT id, name, reference_designator FROM next_assembly_usage_occurrence",
};

constexpr std::array kQuestions{
    "components select id, board.id, part.id, x, groups.id",
    "features select id, component.id, part.id, groups.id",
    "restrictions select area.id, requirement.id, permitted, max_height, max_depth, clearance",
    "groups select id, board.id, areas.id",
    "requirements select id, board.id, basis.id",
    "violations select rule, status, requirement.id, measured, allowed, message",
};

std::vector<std::string> answers(Store& store) {
  std::vector<std::string> all;
  const auto add = [&](std::string_view question, std::vector<std::string> rows) {
    std::ranges::sort(rows);
    all.emplace_back(question);
    all.insert(all.end(), rows.begin(), rows.end());
  };
  for (const char* sql : kExactly) add(sql, lines_of(store.sql(sql)));
  for (const char* question : kQuestions) add(question, ask(store, question));
  return all;
}

// Returns the file.
std::string check_round_trip(Store& store, const Scratch& scratch) {
  const std::string path = scratch.path("first.stp");
  store.execute(fmt::format("export {}; export {}", quote(path), quote(scratch.path("second.stp"))));
  std::string file = contents(path);
  CHECK((file == contents(scratch.path("second.stp"))));

  Store copy(scratch.path("copy.db"));
  copy.execute("import " + quote(path));
  CHECK(lines_of(copy.sql("SELECT message FROM source_finding")).empty());
  const std::vector<std::string> expected = answers(store);
  const std::vector<std::string> found = answers(copy);
  for (std::size_t i = 0; i < std::min(found.size(), expected.size()); ++i) {
    if (found[i] != expected[i]) REQUIRE(found[i] == expected[i]);
  }
  CHECK(found.size() == expected.size());
  return file;
}

class RandomBoards {
 public:
  explicit RandomBoards(unsigned seed) : random_(seed) {}

  std::string board(const std::string& id) {
    script_ =
        fmt::format("add board {} with outline = rect(0, 0, 60, 40){};", id, maybe(", thickness = 62 mil"));
    board_ = id;
    add("add cutout in board $ with outline = " + outline(10, 10));
    for (int i = 0; i < kComponents; ++i) add_component(i);
    add("add feature T on $C0 with category = \"packaged component join terminal\", outline = " +
        outline(0, 0));
    add("add feature T on $C1");
    add("add requirement $WORDS on $ with description = \"it's \\\\ häßlich\"");
    add("add requirement $ONLY on $ with basis = (feature SHAFT)");
    add_areas();
    add("add group $G on $ with members = (components on board $ where id like \"$C%\" and height > 2 or id "
        "= \"$C0\")");
    add("add group $H on $ with requirement = \"$WORDS\", members = (features of component $C0)");
    add(fmt::format("confine $G to $A{}; confine $H to $V", below(3)));
    add(fmt::format("assign $ONLY to {}", pick({"component $C2", "group $G", "requirement $WORDS"})));
    add_spacing("$S1", "(group $G)", "(group $H)");
    add_spacing("$S2", "\"packaged component\"",
                pick({"\"cutout\"", "\"interconnect module edge\"", "\"via\""}));
    add_spacing("$S3", "(features on board $)", "(components on board $ where id like \"$C%\")");
    return script_;
  }

 private:
  static constexpr int kComponents = 6;

  std::size_t below(std::size_t bound) { return random_() % bound; }
  double number(double least, double most) {
    return least + (most - least) * static_cast<double>(below(9973)) / 9973;
  }
  std::string maybe(const std::string& text) { return below(3) == 0 ? "" : text; }
  std::string pick(std::initializer_list<const char*> choices) {
    return std::data(choices)[below(choices.size())];
  }
  std::string maybe_length(std::string_view field) {
    return maybe(fmt::format(", {} = {}", field, number(0, 4)));
  }
  // `$` is the board's id.
  void add(const std::string& statement) { script_ += replace_all(statement, "$", board_) + ";\n"; }

  std::string outline(double x, double y, double size = 3) {
    const double width = number(size, 2 * size);
    switch (below(3)) {
      case 0:
        return fmt::format("circle({}, {}, {})", x, y, width);
      case 1:
        return fmt::format("rect({}, {}, {}, {})", x - size, y - size, x + width, y + size);
      default:
        return fmt::format("polygon({0} {1}, {2} {1} {4} deg, {2} {3} {5} deg, {0} {3})", x - size, y - size,
                           x + width, y + size, -number(1, 30), number(1, 200));
    }
  }

  void add_component(int i) {
    std::string fields = "side = " + pick({"\"top\"", "\"bottom\""});
    if (below(6) != 0) fields += fmt::format(", x = {}, y = {}", number(-5, 60), number(0, 40));
    const bool has_outline = below(6) != 0;
    if (has_outline) fields += ", outline = " + outline(0, 0);
    fields +=
        ", rotation = " + (below(2) == 0 ? pick({"0", "90", "-90", "450"}) : format_number(number(0, 360)));
    for (const char* field : {"height", "offset", "depth"}) fields += maybe_length(field);
    fields += pick({"", ", part = MOTOR", ", part = MOTOR, package = \"SO'8\""});
    fields +=
        pick({"", "", ", category = \"via\"", ", category = \"cable component\"", ", category = \"odd\""});
    add(fmt::format("add component $C{} on $ with {}", i, fields));
    if (has_outline && below(3) == 0)
      add(fmt::format("add cutout in component $C{} with outline = circle(0, 0, 0.5)", i));
  }

  std::string limits() {
    std::string fields = pick({"permitted = true", "permitted = false"});
    for (const char* field : {"max_height", "max_depth", "clearance"}) fields += maybe_length(field);
    return fields;
  }

  std::string region() {
    const double x = number(10, 50);
    const std::string shape = outline(x, 20, 12);
    return fmt::format("outline = {}, side = \"{}\"", shape, pick({"top", "bottom", "both"}));
  }

  void add_areas() {
    add("add area $A0 on $ with " + limits());
    add("add area $A1 on $ with " + region());
    add("restrict $A1 with " + limits());
    add("restrict $A1 with requirement = \"$ONLY\", " + limits());
    add("add area $A2 on $ with outline = rect(0, 0, 50, 30), " + limits());
    add("add cutout in area $A2 with outline = " + outline(20, 15));
    add(fmt::format("add volume $V on $ with bottom = 0.1, top = 3, {}", region()));
    add("restrict $V with " + limits());
  }

  void add_spacing(std::string_view id, std::string_view reference, std::string_view dependent) {
    const std::string range = pick({"min = 9.1", "max = 1 in", "min = 0.3, max = 20"});
    add(fmt::format("add spacing {} on $ with reference = {}, dependent = {}, {}, measure = \"{}\"", id,
                    reference, dependent, range,
                    pick({"nearest boundary", "centroid", "furthest boundary"})));
  }

  std::mt19937 random_;
  std::string board_;
  std::string script_;
};

}  // namespace

TEST_CASE("files in other layouts give their boards") {
  run_case(project_file("tests/ap210/files/reading.case"));
}

TEST_CASE("export and import keep every answer about random boards") {
  const unsigned seed = GENERATE(range(0U, 4U));
  CAPTURE(seed);
  const Scratch scratch;
  Store store(scratch.path("store.db"));
  RandomBoards random(seed);
  std::string script = "begin; add part MOTOR; add feature SHAFT on part MOTOR;" + random.board("P");
  if (seed % 4 >= 2) script += random.board("Q");
  const bool has_fleet = seed % 2 == 1;
  if (has_fleet) script += "add unit N1 of P; add location HANGAR;";
  store.execute(
      script +
      R"(waive (violations where component.side = "top" or measured > 10) because "so be it"; commit)");
  REQUIRE_FALSE(ask(store, R"(violations where status = "waived")").empty());

  const std::string file = check_round_trip(store, scratch);
  CHECK((file.find("AP239") != std::string::npos) == has_fleet);
  CHECK((file.find("DATA('boards',('AP210") != std::string::npos) == has_fleet);
}

TEST_CASE("a waiver stays with its own one of two components with the same designator") {
  const Scratch scratch;
  Store store(scratch.path("store.db"));
  store.execute("import " + quote(project_file("tests/ap210/files/sensor.stp")));
  store.execute(R"(waive (violations where component.id = "R1" and component.x < 30) because "seen")");
  REQUIRE(ask(store, R"(violations where component.id = "R1" and rule = "keep-out" select status)").size() ==
          2);
  check_round_trip(store, scratch);
}

TEST_CASE("a bare board that its location puts out of range has no outline") {
  const Scratch scratch;
  const std::string file =
      replace_all(contents(project_file("tests/ap210/files/sensor.stp")), "#44=",
                  "#200=PRODUCT_DEFINITION_SHAPE('',$,#28);"
                  "#201=COMPONENT_2D_LOCATION(*,#200,'component 2d location',$,#30,#23,#202);"
                  "#202=CARTESIAN_TRANSFORMATION_OPERATOR_2D('','',$,$,$,#203,$);"
                  "#203=CARTESIAN_POINT('',(99999000.,0.));#44=");
  Store store(scratch.path("store.db"));
  store.execute("import " + quote(scratch.write("far.stp", file)));
  CHECK(ask(store, "boards where not exists outline select id") == std::vector<std::string>{"SENSOR"});
}

TEST_CASE("a section of boards can be read without the fleet's") {
  const Scratch scratch;
  Store store(scratch.path("store.db"));
  const std::string path = scratch.path("both.stp");
  store.execute("add board B; add part P; add component C on B with part = P; add unit N of B; export " +
                quote(path));
  std::string file = contents(path);
  file.erase(file.find("DATA('fleet'"), file.find("DATA('boards'") - file.find("DATA('fleet'"));
  Store copy(scratch.path("copy.db"));
  copy.execute("import " + quote(scratch.write("boards.stp", file)));
  CHECK(ask(copy, "components select id, board.id, part.id") == std::vector<std::string>{"C | B | P"});
}

TEST_CASE("export and import keep every answer about real boards", "[.shared]") {
  const std::string name = GENERATE("idf/spec3-sample.emn", "idf/kicad-video.emn",
                                    "idf/opencellular-power.emn", "step/ap210e2_cable_db.stp");
  CAPTURE(name);
  const auto path = shared_file("corpus/" + name);
  const Scratch scratch;
  Store store(scratch.path("store.db"));
  store.execute("import " + quote(path) + R"(; waive (violations where component.x < 50) because "known")");
  REQUIRE_FALSE(ask(store, "components where placed").empty());
  check_round_trip(store, scratch);
}

}  // namespace stepstore::test
