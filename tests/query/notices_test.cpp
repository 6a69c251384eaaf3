#include <algorithm>
#include <catch2/catch.hpp>
#include <string>
#include <vector>

#include "store/base/text.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/fleet.hpp"

namespace stepstore::test {
namespace {

// Keeps the notices of the last statement.
struct Listener {
  Lines run(const std::string& statement) {
    notices.clear();
    return ask(store, statement);
  }

  Lines notices;
  Scratch scratch;
  Store store{scratch.write("fleet.db", Fleet::bytes()),
              {.on_notice = [this](std::string_view text) { notices.emplace_back(text); }}};
};

constexpr std::string_view kSurprises = R"(begin;
    install E4 in JET-2/RIGHT at 2025-03-03T14:00Z; add unit E9 of CF34; add unit E1 of HMU;
    install HMU/E1 in E2/FUEL at 2020-01-01 until 2020-01-11; commit)";

}  // namespace

TEST_CASE_METHOD(Listener, "a notice gives a statement that answers what was meant, and earns none itself") {
  store.execute(kSurprises);
  const auto [written, answer, meant] = GENERATE(table<std::string, Lines, Lines>({
      {"installations where reason = 'leak' select unit", {}, {"H1"}},
      {"count installations where reason = 'leak'", {"0"}, {"1"}},
      {"engines where not exists installations select id", {"E5", "E9"}, {"E9"}},
      {"engines where count(installations) > 1 select id", {}, {"E1", "E3", "E4"}},
      {"count slots on engines where not exists occupants", {"5"}, {"4"}},
      {"(units in SHOP at 2022-04-01) select id, location",
       {"E1 | SHOP", "H1 | SHOP"},
       {"E1 | OSL", "H1 | SHOP"}},
      {"readings during 2022 where meter = 'hours' select value", {"0", "0", "7400"}, {"7400"}},
      {"moves during 2024 in SHOP select unit", {"E1", "H1", "E3", "E4"}, {"E4"}},
      {"count changes of unit E9 during 2001", {"1"}, {"0"}},
      {"engines ever where host != 'JET-1' select id", {"E1", "E3", "E4", "E5"}, {"E5", "E9"}},
      {"installations ever where from = 2025-03-03 select unit", {}, {"E4"}},
      {"count installations ever where from <= 2025-03-03", {"10"}, {"11"}},
      {"units where part = 'CF43' and id = 'E2' select id", {}, {"E2"}},
      {"count deadlines where meter = 'hour'", {"0"}, {"6"}},
      {"count removals where reason in ('leak', 'overhall')", {"1"}, {"3"}},
      {"removals where unit.id = 'E1' select unit.id, sum(days)",
       {"E1 | 1084"},
       {"E1 | CF34 | 1074", "E1 | HMU | 10"}},
      {"engines during 2022-01-01 to 2024-01-01 where id = 'E1' select host, sum(1)",
       {"JET-1 | 1", "JET-2 | 1"},
       {"JET-1 | 1", "JET-2 | 1"}},
      {"history JET-2 select unit", {}, {"E3", "E5", "E1", "E4"}},
  }));
  const std::string statement = written;
  CAPTURE(statement);
  CHECK(run(statement) == answer);
  CAPTURE(notices);
  REQUIRE(notices.size() == 1);
  constexpr std::string_view kAdvice = "write: ";
  REQUIRE_THAT(notices.front(), Catch::Contains(std::string(kAdvice)));
  const std::string advised = notices.front().substr(notices.front().find(kAdvice) + kAdvice.size());
  CHECK(run(advised) == meant);
  CHECK(notices.empty());
}

TEST_CASE_METHOD(Listener, "a question that means what it says earns no notice") {
  const std::string question = GENERATE(
      as<std::string>(), "engines where not exists host",
      "parts where count(units where not exists host) < 2", "slots where count(occupants) < capacity",
      "installations where reason = 'leak' now", "unit E4.host",
      "installations where reason = 'nothing like it'", "units where not exists plans", "history E1",
      "(engines in SHOP at 2022-04-01) select id, part", "readings during 2019",
      "engines where exists host and host != 'JET-1'",
      "engines where not exists status or status != 'scrapped'",
      "installations ever where from <= 2022-03-10", "installations ever select host, sum(days)",
      "installations ever select unit.id, sum(days)", "engines ever select host, count()",
      "units where category = 'ENGINE'", "removals during 2020", "engines where count(removals) > 1",
      "usages select sum(quantity)");
  CAPTURE(question);
  run(question);
  CHECK_THAT(notices, Catch::Equals(Lines{}));
}

TEST_CASE_METHOD(Listener, "a question that a notice asks adds no notices about meters") {
  run("engines where total(hours) < 0 now");
  const Lines own = notices;
  CHECK_FALSE(own.empty());
  run("engines on aircraft where total(hours) < 0");
  CHECK(notices.size() <= own.size());
  std::ranges::sort(notices);
  CHECK(std::ranges::adjacent_find(notices) == notices.end());
}

TEST_CASE_METHOD(Listener, "a change that is probably a slip is made, with a notice") {
  const auto [change, words] = GENERATE(table<std::string, std::string>({
      {"move E4 to CPH at 2252-03-01", "2252-03-01 is in the future; if that is a slip, write: undo last"},
      {"install E4 in JET-2/RIGHT at 9025-03-01", "in the future"},
      {"move JET-2 to CPH at 0202-03-01", "before 1900"},
      {"correct (installations of unit E2) with from = 1019-04-01", "before 1900"},
      {"move (units in CPH except units on units) to BLL at 2019-01-01", "at 2019-01-01 it was different"},
      {"move (engines where id = 'nothing') to BLL", "changes nothing"},
      {"plan E4 in JET-2/RIGHT at 2252-03-01", ""},
      {"install E4 in JET-2/RIGHT at 2025-03-01 until 2252-03-01", ""},
      {"move (aircraft) to BLL at 2021-01-01", ""},
  }));
  const std::string statement = change;
  CAPTURE(statement);
  run(statement);
  CHECK(notices.empty() == words.empty());
  CHECK_THAT(join(notices, "\n"), Catch::Contains(words));
}

TEST_CASE_METHOD(Listener, "an answer that leaves something out says so, and how to ask for it") {
  store.execute(R"(begin; add part GB; add unit G1 of GB; add unit G2 of GB; add unit G3 of GB;
      mark G1 as "scrapped" at 2020-01-01; mark G2 as "new" at 2020-01-01;
      add task SVC on part GB with days = 365; perform SVC on G2 at 2022-06-01; commit)");
  const auto [written, answer, meant] = GENERATE(table<std::string, Lines, Lines>({
      {"deadlines of unit G2 where status = 'overdue' during 2022 select unit", {}, {"G2"}},
      {"unit G2 select deadlines.status during 2022", {"ok"}, {"overdue"}},
      {"units of part GB where status != 'scrapped' select id", {"G2"}, {"G2", "G3"}},
      {"count (units of part GB where status != 'scrapped' and 'new' != status)", {"0"}, {"1"}},
  }));
  const std::string statement = written;
  CAPTURE(statement);
  CHECK(run(statement) == answer);
  REQUIRE(notices.size() == 1);
  constexpr std::string_view kAdvice = "write: ";
  const std::string advised = notices.front().substr(notices.front().find(kAdvice) + kAdvice.size());
  CHECK(run(advised) == meant);
  CHECK(notices.empty());
  run("deadlines of unit G2 during 2023");
  CHECK(notices.empty());
}

TEST_CASE("the tutorial earns no notice but those that count what a change did") {
  const Scratch scratch;
  Lines notices;
  Store store(scratch.path("wind.db"),
              {.on_notice = [&](std::string_view text) { notices.emplace_back(text); }});
  const std::string page = replace_all(contents(project_file("docs/guides/tutorial.md")), "\n>  ", " ");
  std::size_t answered = 0;
  for (const std::string_view line : split(page, '\n')) {
    if (line.starts_with("> ") && error_of([&] { ask(store, line.substr(2)); }) == "(no error)") ++answered;
  }
  std::erase_if(notices, [](const std::string& text) { return text.starts_with("corrected "); });
  CHECK(answered > 15);
  CHECK_THAT(notices, Catch::Equals(Lines{}));
}

}  // namespace stepstore::test
