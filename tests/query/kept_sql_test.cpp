#include <catch2/catch.hpp>
#include <chrono>
#include <string>
#include <thread>
#include <vector>

#include "tests/support/cases.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/fleet.hpp"

namespace stepstore::test {

TEST_CASE("a prepared question answers, fails and gives notices as one that is parsed anew") {
  const auto [question, choices] = GENERATE(table<std::string, std::vector<Parameters>>({
      {"history unit ? select host, from, to", {{"E1"}, {"e3"}, {"JET-1"}, {"nobody"}, {"E4"}}},
      {"history slot ?", {{"JET-1/LEFT"}, {"JET-2/LEFT"}, {"LEFT"}, {"RIGHT"}, {"JET-1/RIGHT"}}},
      {"unit ? on unit ? ever", {{"E1", "JET-1"}, {"E2", "JET-2"}, {"E3", "JET-2"}}},
      {"units on unit ? at ? select id, used(hours)",
       {{"JET-1", "2021-01-01"}, {"JET-1", "2022-03-10"}, {"JET-2", "2020-09-14"}, {"JET-2", "soon"}}},
      {"removals at ? - 1 day select unit", {{"2022-03-11"}, {"2022-03-10"}, {"2024-01-01"}}},
      {"removals during ? select unit", {{"2022"}, {"2023"}}},
      {"unit ? select id, (location at ?)", {{"E1", "2022-04-01"}, {"E1", "2021-01-01"}}},
      {"unit ? ever where host != 'JET-1'", {{"E5"}, {"E1"}, {"E2"}}},
      {"units where id = ? limit ?", {{"E1", 1}, {"E2", 1}, {"E2", 0}}},
      {"installations of unit ?", {{"E1"}, {"E4"}, {"E2"}}},
      {"units within 300 km of location ?", {{"CPH"}, {"OSL"}, {"EU"}}},
  }));
  const std::string text = question;
  const Fleet fleet;
  Lines said;
  Store store(fleet.path, {.on_notice = [&](std::string_view notice) { said.emplace_back(notice); }});
  const auto outcome = [&](const auto& run) {
    said.clear();
    Lines rows;
    const std::string error = error_of([&] { rows = lines_of(run()); });
    return std::vector<Lines>{rows, said, {error}};
  };
  Statement prepared = store.prepare(text);
  for (std::size_t i = 0; i < 2 * choices.size(); ++i) {
    const Parameters& parameters = choices[i % choices.size()];
    CAPTURE(text, i);
    const auto expected = outcome([&] { return store.execute(text, parameters); });
    CHECK(outcome([&] { return prepared.execute(parameters); }) == expected);
  }
}

TEST_CASE("a prepared question follows the store and the clock") {
  const Fleet fleet;
  Store store(fleet.path);
  Statement prepared = store.prepare("engines on unit JET-2 select id");
  const auto fitted = [&] { return lines_of(prepared.execute()); };
  CHECK(fitted() == Lines{"E1"});

  // The word "engines" comes to stand for a second category.
  Store(fleet.path)
      .execute("add unit A with category = 'engines'; add slot BAY on unit JET-2; install A in JET-2/BAY");
  CHECK(fitted() == Lines{"A", "E1"});
  store.execute("begin; update unit JET-2 with id = 'OLD'; update unit JET-1 with id = 'JET-2'");
  CHECK(fitted() == Lines{"E2", "E3"});
  store.execute("rollback");
  CHECK(fitted() == Lines{"A", "E1"});
  store.execute("update unit JET-2 with id = 'OLD'; update unit JET-1 with id = 'JET-2'");
  CHECK(fitted() == Lines{"E2", "E3"});

  Statement age = store.prepare("installations of unit E2 select days");
  const auto days = [&] {
    Result result = age.execute();
    REQUIRE(result.next());
    return std::get<double>(result.row().front());
  };
  const double before = days();
  std::this_thread::sleep_for(std::chrono::milliseconds(3));
  CHECK(days() > before);
}

}  // namespace stepstore::test
