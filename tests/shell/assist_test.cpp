#include "stepstore/assist.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <filesystem>
#include <pugixml.hpp>
#include <set>

#include "stepstore/time_axis.hpp"
#include "store/base/text.hpp"
#include "store/base/time.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/fleet.hpp"

namespace stepstore::test {
namespace {

using Catch::Contains;

// The example fleet, in a group that is never committed.
struct OpenFleet : Fleet {
  OpenFleet() { store.execute("begin"); }

  std::string rows(const std::string& statement) {
    std::string text;
    for (Result result = store.execute(statement); result.next();) text += to_string(result.row()) + '\n';
    return text;
  }

  Store store{path};
};

// Works in a scratch directory that holds examples/ and its files.
class AmongExamples {
 public:
  AmongExamples() {
    for (const std::string& copy : {scratch_.directory(), scratch_.path("examples")})
      std::filesystem::copy(project_file("examples"), copy, std::filesystem::copy_options::recursive);
    std::filesystem::current_path(scratch_.directory());
  }
  AmongExamples(const AmongExamples&) = delete;
  AmongExamples& operator=(const AmongExamples&) = delete;
  ~AmongExamples() {
    std::error_code ignored;
    std::filesystem::current_path(before_, ignored);
  }

 private:
  Scratch scratch_;
  std::filesystem::path before_ = std::filesystem::current_path();
};

std::string offered(Store& store, std::string_view text) {
  std::vector<std::string> texts;
  const Completions completions = complete(store, text);
  texts.reserve(completions.candidates.size());
  for (const Candidate& candidate : completions.candidates) texts.push_back(candidate.text);
  return join(texts, " ") + (completions.file ? "(file)" : "");
}

TEST_CASE("completion offers what fits at the cursor") {
  OpenFleet fleet;
  fleet.store.execute(R"(add location "Åre 1"; add location "ÅS"; add location "a""b")");
  const std::vector<std::pair<std::string, std::string>> cases{
      {"ins", "install installations"},
      {"count units; ALL Eng", "engines"},
      {"fuel", "fuel_controls"},
      {"all engines ever in co", "continents countries"},
      {"slots on p", "part parts"},
      {"engines in uni", "unit units"},
      {"slots o", "on order"},
      {"unit e", "E1 E2 E3 E4 E5"},
      {"unit CF34/", "CF34/E1 CF34/E2 CF34/E3 CF34/E4 CF34/E5"},
      {"slot ", "FUEL LEFT RIGHT"},
      {"slot J", "JET-1/ JET-2/"},
      {"region Den", "Denmark"},
      {"location 'engine s", "\"Engine shop\""},
      {"location å", "\"Åre 1\" ÅS"},
      {"location \"a\"\"", R"("a""b")"},
      {"airport \"C", "\"CPH\""},
      {"unit E1.sl", "slot slots"},
      {"unit E1.slot.o", "occupants"},
      {"(slots on unit JET-1).occ", "occupants"},
      {"units in (slots where em", "empty"},
      {"engines in slot LEFT where st", "stage status statuses"},
      {"units in (slots where empty) where location.lat", "latitude"},
      {"units where part.n", "name"},
      {"units where (name = 'x' or host.fi", "fitted"},
      {"units where stage = ", R"("planned" "realized" null)"},
      {"units where category = ", R"("aircraft" "engine" "fuel control" null)"},
      {"units where host in ('J", R"("JET-1" "JET-2")"},
      {"slots where empty = ", "false null true"},
      {"history unit E1 select unit, su", "sum( summary supplier"},
      {"engines select max(us", "used("},
      {"engines select used(", "hours) landings)"},
      {"engines group ", "by"},
      {"airports within 50 km of po", "point("},
      {"entities of product_definition select formation.of", "of_product"},
      {"entities of attachment_slot_on", "attachment_slot_on_product"},
      {"add u", "unit usage"},
      {"add unit X of C", "CF34"},
      {"add unit X of CF34 with name = 'x', s", "stage supplier"},
      {"add part X with category = \"air", R"("aircraft" "airport")"},
      {"install unit H", "H1 H2"},
      {"install E5 ", "in"},
      {"install E5 in JET-2/R", "JET-2/RIGHT"},
      {"install E5 in JET-2/RIGHT at 2025-01-01 ", "because until with"},
      {"move (engines where lo", "location"},
      {"update slot JET-1/LEFT with c", "capacity"},
      {"classify part HMU as \"f", "\"fuel control\""},
      {"timeline engines to \"pic", "(file)"},
      {"units -- uni", ""},
      {"nonsense.", ""},
  };
  for (const auto& [text, expected] : cases) {
    INFO(text);
    CHECK(offered(fleet.store, text) == expected);
    for (std::size_t length = 0; length < text.size(); length += 3)
      REQUIRE(complete(fleet.store, text.substr(0, length)).begin <= length);
  }
}

TEST_CASE("completion stops at a hundred names, and needs no store") {
  const Scratch scratch;
  Store store(scratch.path("new.db"));
  CHECK(offered(store, "add pa") == "part");
  CHECK(offered(store, "unit ").empty());
  store.execute("begin");
  for (int i = 100; i < 250; ++i) store.execute(fmt::format("add part P{}", i));
  CHECK(complete(store, "part P").more);
  CHECK_FALSE(complete(store, "part P1").more);
  CHECK(complete(store, "part P1").candidates.size() == 100);
}

// One copy renames what it added, and another adds the same original.
void make_identity_conflict(Store& store, const Scratch& scratch) {
  const std::string peer = scratch.write("peer.db", Fleet::bytes());
  Store(peer).execute("add unit E6 of CF34");
  store.execute("add unit E6 of CF34 because 'delivery'; update unit E6 with id = 'E7'; merge ?", {peer});
}

TEST_CASE("every topic has help, and its examples run on the example fleet") {
  std::set<std::string> examples;
  for (const std::string& topic : help_topics()) {
    const Help page = help(topic);
    CHECK_FALSE(page.sections.empty());
    examples.insert(page.examples.begin(), page.examples.end());
  }
  const AmongExamples directory;
  for (const std::string& example : examples) {
    INFO(example);
    const Fleet fleet;
    // The example of archive sorts first, and has left what restore needs.
    const bool fills_a_store = example.starts_with("restore") || example.starts_with("recover");
    if (example.starts_with("recover")) {
      for (const char* copy : {"damaged.db", "office.db"})
        std::filesystem::copy_file(fleet.path, copy, std::filesystem::copy_options::overwrite_existing);
    }
    Store store(fills_a_store ? fleet.scratch.path("new.db") : fleet.path);
    if (example.starts_with("split")) make_identity_conflict(store, fleet.scratch);
    CHECK_NOTHROW(ask(store, example));
  }
}

TEST_CASE("a keyword or an attribute leads to help, and a slip to the nearest topic") {
  CHECK_THAT(help("where").sections.front().title, Contains("conditions"));
  CHECK(help("capacity").sections.front().entries.front().term == "of slots");
  CHECK_THAT(error_of([] { help("instal"); }), Contains("did you mean install"));
}

TEST_CASE("help gives the rule as well as the word") {
  const auto [topic, rule] = GENERATE(table<std::string, std::string>({
      {"time", "holds its start and not its end"},
      {"hours", "runs as the unit that it is fitted in"},
      {"remove", "the time is now"},
      {"installations", "Add ever"},
      {"record", "never falls"},
      {"days", "inside the period"},
      {"as of", "two pasts"},
  }));
  std::string text;
  for (const HelpSection& section : help(topic).sections) {
    for (const HelpEntry& entry : section.entries) text += entry.text;
  }
  CHECK_THAT(text, Contains(rule));
}

TEST_CASE("a tree has a row for each slot, and shows each thing under its parents") {
  OpenFleet fleet;
  CHECK(fleet.rows("tree unit JET-2") ==
        "0, , JET-2, E190, , \n"
        "1, LEFT, E1, CF34, , 2023-08-21T00:00:00Z\n"
        "2, FUEL, H2, HMU, , 2022-05-02T00:00:00Z\n"
        "1, RIGHT, , , , \n");
  CHECK(fleet.rows("tree (unit H1 union unit E1) at 2020-01-01") ==
        "0, , E1, CF34, , \n1, FUEL, H1, HMU, , 2019-02-15T00:00:00Z\n");
  CHECK(fleet.rows("tree location BLL at 2022-04-01") ==
        "0, BLL, Billund, airport, , \n1, SHOP, Engine shop, workshop, E1, \n");
  fleet.store.execute(
      R"(add part A; add part B; add part C; add usage of B in A; add usage U1 of C in A with quantity = 2;
                         add usage U2 of C in A; add usage of C in B)");
  CHECK(fleet.rows("tree parts where id in ('A', 'B')") ==
        "0, A, , , \n1, B, , 1, \n2, C, , 1, \n1, C, , 3, \n");
  CHECK_THAT(error_of([&] { fleet.rows("tree unit E1 ever"); }), Contains("one instant"));
  CHECK_THAT(error_of([&] { fleet.rows("tree slots"); }), Contains("not of slots"));

  fleet.store.execute("add location L0");
  for (int i = 1; i <= 200; ++i) fleet.store.execute(fmt::format("add location L{} in L{}", i, i - 1));
  CHECK_THAT(error_of([&] { fleet.rows("tree location L0"); }), Contains("200 levels"));
}

TEST_CASE("a tree shows locations that are the same place as one") {
  OpenFleet fleet;
  fleet.store.execute(
      R"(add location X with name = "z"; add location XA; add location A in X; add location B in X;
                         add location C; link A to B as "same as"; link C to B as "same as";
                         add location GATE in C; move E5 to C at 2026-01-01)");
  CHECK(fleet.rows("tree locations where id in ('XA', 'X', 'C')") ==
        "0, X, z, , , \n1, A, , , E5, B, C\n2, GATE, , , , \n0, XA, , , , \n");
  CHECK(fleet.rows("tree location B") == "0, B, , , E5, A, C\n1, GATE, , , , \n");
}

TEST_CASE("a timeline keeps to its period, and draws text as text") {
  OpenFleet fleet;
  CHECK(fleet.rows("timeline unit E1 during 2024") == "E1, JET-2, LEFT, 2023-08-21T00:00:00Z, , \n");
  CHECK_THAT(error_of([&] { fleet.rows("timeline parts"); }), Contains("not of parts"));

  fleet.store.execute("update unit E4 with id = '</text>&'");
  const std::string path = fleet.scratch.path("left.svg");
  const std::string draw = fmt::format("timeline slot JET-1/LEFT to {}", quote(path));
  fleet.store.execute(draw);
  pugi::xml_document svg;
  REQUIRE(svg.load_file(path.c_str()));
  std::vector<std::string> labels;
  for (const pugi::xpath_node label : svg.select_nodes("//text[@class='label']"))
    labels.emplace_back(label.node().child_value());
  CHECK(join(labels, " ") == "E1 </text>& E3");
  CHECK_THAT(error_of([&] { fleet.store.execute(draw); }), Contains("overwrite"));
  CHECK_NOTHROW(fleet.store.execute(draw + " overwrite"));
}

TEST_CASE("a drawn timeline marks today, and has a lane for each slot of a unit") {
  OpenFleet fleet;
  const std::string path = fleet.scratch.path("fuel.svg");
  const auto drawn = [&](std::string_view set, const char* style) {
    fleet.store.execute(fmt::format("timeline {} to {} overwrite", set, quote(path)));
    pugi::xml_document svg;
    REQUIRE(svg.load_file(path.c_str()));
    std::vector<std::string> texts;
    for (const pugi::xpath_node text : svg.select_nodes(fmt::format("//text[@class='{}']", style).c_str()))
      texts.emplace_back(text.node().child_value());
    return join(texts, " ");
  };
  fleet.store.execute("install H1 in E3/FUEL at 2024-01-01");
  CHECK(drawn("slot FUEL", "lane") == "E1/FUEL E2/FUEL E3/FUEL E4/FUEL E5/FUEL");
  CHECK(drawn("slot E2/FUEL", "empty") == "never filled");
  CHECK(drawn("slot E3/FUEL during 2020", "empty") == "empty throughout");
  CHECK_THAT(drawn("unit E5", "today"), Catch::StartsWith("today, 20"));
  CHECK(drawn("unit E5 during 2021", "today").empty());
}

TEST_CASE("an axis has ticks at round times") {
  const auto ticks = [](std::string_view from, std::string_view to) {
    const auto instant = [](std::string_view text) {
      return Instant(std::chrono::milliseconds(parse_instant(text).value()));
    };
    std::vector<std::string> labels;
    for (const auto& tick : TimeAxis({{instant(from), instant(to)}}).ticks(40)) labels.push_back(tick.label);
    return join(labels, " ");
  };
  CHECK(ticks("1961-04-12", "2003-02-01") == "1970 1980 1990 2000");
  CHECK(ticks("2021-02-10", "2021-11-01") == "2021-04 2021-07 2021-10");
  CHECK(ticks("1969-12-30T01:00", "1970-01-02") == "1969-12-31 1970-01-01");
  CHECK(ticks("0001-01-01", "9998-01-01") == "2000 4000 6000 8000");
  CHECK(TimeAxis({TimeAxis::Bar()}).ticks(40).empty());
}

}  // namespace
}  // namespace stepstore::test
