// A question about a whole fleet reads in bulk, partly on a second thread. Its answers must be those that
// come row by row.
#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <filesystem>
#include <string>
#include <vector>

#include "query/statements/left_out.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {
namespace {

constexpr int kLoggedEngines = 1200;
constexpr int kLoggedHosts = 30;

// Each engine is on three hosts in turn, and the last stay is open.
std::string log_of_whole_fleet() {
  std::string log = "unit,part,host,slot,from,to\n";
  for (int engine = 0; engine < kLoggedEngines; ++engine) {
    for (int year = 0; year < 3; ++year) {
      log += fmt::format("E{0},P{1},H{2},S{0},202{3}-{4:02}-01,{5}\n", engine, engine % 3,
                         (engine + year) % kLoggedHosts, year, 1 + engine % 9,
                         year < 2 ? fmt::format("202{}-12-{:02}", year, 1 + engine % 28) : "");
    }
  }
  return log;
}

}  // namespace

TEST_CASE("answers about a whole fleet are those that come row by row") {
  if (kIsCore) {
    fmt::print(stderr, "SKIPPED: the whole fleet is imported, which needs exchange/\n");
    return;
  }
  const Scratch scratch;
  Store store(scratch.path("fleet.db"));
  store.execute("import installations from ?", {scratch.write("log.csv", log_of_whole_fleet())});
  store.execute("begin");
  for (int host = 1; host < kLoggedHosts; ++host) {
    for (const char* day : {"2020-03-01", "2020-04-01", "2022-06-01", "2023-01-01"}) {
      store.execute(
          fmt::format("record H{} with hours = {}{}{}{} at {}", host, host, day[3], day[5], day[6], day));
    }
  }
  store.execute(R"(record E7 with hours = 5 at 2020-02-01; record E7 with hours = 90 at 2022-02-01;
                   record H3 with cycles = 0 at 2020-01-01; record H3 with cycles = 70 at 2023-01-01;
                   update part P1 with runs_with_host = true; add task T on part P0 with hours = 900, days = 800;
                   add unit SHIP; add slot DECK on unit SHIP; install H0 in SHIP/DECK at 2021-01-01;
                   record SHIP with hours = 0 at 2020-01-01; record SHIP with hours = 999 at 2023-01-01;
                   commit because "readings")");
  REQUIRE(std::filesystem::file_size(scratch.path("fleet.db")) > 2'100'000);  // or there is no second thread

  // Under a limit, a column is a subquery.
  const std::string stays = "installations ever select unit, host, slot, from, to";
  CHECK(ask(store, stays) == ask(store, stays + " limit 9999"));

  const std::string columns = " at 2024-01-01 select id, used(hours), total(cycles), deadlines.remaining";
  const std::vector<std::string> fleet = ask(store, "units" + columns);
  for (int engine = 7; engine < kLoggedEngines; engine += 37)
    CHECK(std::ranges::count(fleet, ask(store, fmt::format("unit E{}{}", engine, columns)).at(0)) == 1);

  // The file lacks what an open group has done, and has what `as of` takes back.
  store.execute("begin; delete installations of unit E998 ever");
  const std::vector<std::string> changed = ask(store, "units" + columns);
  CHECK(changed != fleet);
  store.execute("commit");
  CHECK(ask(store, "units" + columns) == changed);
  CHECK(ask(store, R"(as of (changes where reason = "readings") units)" + columns) == fleet);
}

TEST_CASE("the overview counts a unit once in each category that it or its part has") {
  const Scratch scratch;
  Store store(scratch.path("fleet.db"));
  store.execute(R"(add part P with category = "engine"; add part R with category = "rotor"; add unit B of P;
                   add unit A of P with category = ("Engine", "spare"); add unit C with category = "leased")");
  CHECK(ask(store, "overview").at(1) == "units | 3 | engine (2), leased (1), spare (1)");
}

}  // namespace stepstore::test
