#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <tao/pegtl/contrib/analyze.hpp>

#include "query/syntax/grammar.hpp"
#include "query/words/words.hpp"
#include "store/base/text.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/fleet.hpp"

template <typename Name, auto length>
struct tao::pegtl::analyze_traits<Name, stepstore::syntax::grammar::Scanned<length>> : analyze_any_traits<> {
};

namespace stepstore::test {
namespace {

using Catch::Contains;

struct OpenFleet : Fleet {
  Store store{path};
};

std::string repeated(std::string_view text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) all += text;
  return all;
}

}  // namespace

TEST_CASE("no rule of the grammar can loop") {
  CHECK(tao::pegtl::analyze<tao::pegtl::sor<syntax::grammar::Question, syntax::grammar::Assignments>>() == 0);
}

TEST_CASE_METHOD(OpenFleet, "every word of the vocabulary compiles to SQL that runs") {
  const auto runs = [&](const std::string& question) {
    CAPTURE(question);
    CHECK(error_of([&] { ask(store, question); }) == "(no error)");
  };
  for (const Kind& kind : vocabulary().kinds) {
    runs(fmt::format("all {}", kind.plural));
    for (const Attribute& attribute : kind.attributes) {
      if (!attribute.arguments.empty() || attribute.name == "distance") continue;
      runs(fmt::format("all {0} ever where exists {1} select {1}", kind.plural, attribute.name));
    }
    for (const Step& step : kind.steps) {
      runs(fmt::format("all {}.{} ever", kind.plural, step.name));
      runs(fmt::format("all {0} select {1}", kind.plural, step.name));
      runs(fmt::format("count {0} ever group by {1}", kind.plural, step.name));
    }
  }
  for (const Preposition& p : vocabulary().prepositions) {
    runs(fmt::format("all {} ever {} {}", vocabulary().singular(p.left)->plural, p.word,
                     vocabulary().singular(p.right)->plural));
  }
}

TEST_CASE_METHOD(OpenFleet, "a question about one thing scans no table") {
  const std::string question =
      GENERATE(as<std::string>(), "history slot JET-1/LEFT", "history unit E1 select host, used(hours)",
               "all engines ever in slot LEFT on unit JET-1", "units within unit JET-1 at 2021-01-01",
               "unit H1.location", "locations within region EU select id, latitude, town",
               "units ever within country 'DK'", "slots on unit JET-1 where empty ever",
               "installations ever where slot.id = 'LEFT' and host = 'JET-1'", "units where id = 'E1'",
               "unit E1 ever within region EU", "plans ever in slot JET-1/LEFT",
               "engines within 50 km of location CPH", "slot JET-1/LEFT select accepts, capacity, version",
               "parts within part E190", "engines", "installations ever where unit in ('E1', 'E2')",
               "(units where id = 'E1') ever in slots", "(unit E1 union unit E2) ever on units of part E190",
               "slots where id in ('LEFT', 'RIGHT') and host = 'JET-1'");
  CAPTURE(question);
  const std::string plan = join(ask(store, "explain " + question), "\n");
  CAPTURE(plan);
  for (const std::string_view line : split(plan, '\n')) {
    const std::string_view step = trim(line);
    CHECK_FALSE(step.ends_with("(kind=?)"));
    CHECK_THAT(std::string(step), !Contains("AUTOMATIC"));
    if (!step.starts_with("SCAN ") || step.find("VIRTUAL TABLE INDEX 2:") != std::string_view::npos) continue;
    if (step.ends_with("VIRTUAL TABLE INDEX 1:") && plan.find("unit_and_hosts(") != std::string::npos)
      continue;
    // Only what the statement has computed itself may be read from end to end.
    const std::string scanned(step.substr(5));
    CAPTURE(scanned);
    CHECK((scanned == "CONSTANT ROW" || plan.find("CO-ROUTINE " + scanned) != std::string::npos ||
           plan.find("MATERIALIZE " + scanned) != std::string::npos));
  }
}

TEST_CASE_METHOD(OpenFleet, "a report on all installations reads their table in its own order") {
  const std::string plan =
      join(ask(store, "explain installations ever select unit, host, slot, from, to"), "\n");
  CHECK_THAT(plan, Contains("SCAN t1\n"));
}

TEST_CASE_METHOD(OpenFleet, "input past a limit is refused as such") {
  const auto [text, reason] = GENERATE(table<std::string, std::string>({
      {repeated("(", 10'000) + "units" + repeated(")", 10'000), "nested 20 deep"},
      {"units where " + repeated("(", 10'000), "nested 20 deep"},
      {"units" + repeated(".host", 10'000), "100 phrases and steps"},
      {"units" + repeated(" on units", 10'000), "100 phrases and steps"},
      {"units" + repeated(" union units", 10'000), "100 phrases and steps"},
      {"units select host" + repeated(".host", 10'000), "100 steps"},
      {"units where id = 'a'" + repeated(" or id = 'a'", 10'000), "too complex"},
      {"units select 1" + repeated(" + 1", 10'000), "200 operators"},
      {"units select " + repeated("abs(", 10'000), "nested 20 deep"},
      {"units where id = '" + std::string(2'000'000, 'x') + "'", "1048576 bytes"},
  }));
  const std::string question = text;
  CHECK_THAT(error_of([&] { ask(store, question); }), Contains(reason));
}

TEST_CASE_METHOD(OpenFleet, "input at a limit is answered") {
  CHECK(ask(store, "count " + repeated("(", 20) + "units" + repeated(")", 20)) ==
        std::vector<std::string>{"9"});
  CHECK(ask(store, "count units where " + repeated("not ", 10'000) + "id = 'E1'") ==
        std::vector<std::string>{"1"});
  CHECK(ask(store, "count unit E2" + repeated(".host.fitted", 49) + " ever") ==
        std::vector<std::string>{"4"});
  CHECK(ask(store, "unit E1 select 1" + repeated(" + 1", 200)) == std::vector<std::string>{"201"});
  CHECK(ask(store, "count units where id in ('E1'" + repeated(", 'E2'", 50'000) + ")") ==
        std::vector<std::string>{"2"});
  CHECK(ask(store, "count units" + repeated(" union units", 99)) == std::vector<std::string>{"9"});
}

TEST_CASE_METHOD(OpenFleet, "an error underlines its place") {
  const auto [text, place] = GENERATE(table<std::string, std::string>({
      {"units select id, serail", "serail"},
      {"units in slot LEFT on unit JET-9 ever", "JET-9"},
      {"units at 2021-02-30", "2021-02-30"},
      {"add part X; install E5 in JET-2/RIGHT at soon", "soon"},
      {"add location X with latitude = 3 m, longitude = 0", "3 m"},
      {"locations on units", "on"},
  }));
  try {
    store.execute(text);
    FAIL(text);
  } catch (const Error& error) {
    const Span span = error.span().value();
    CHECK(text.substr(span.begin, span.end - span.begin) == place);
  }
}

}  // namespace stepstore::test
