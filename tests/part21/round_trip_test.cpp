#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <map>
#include <random>
#include <set>

#include "query/words/words.hpp"
#include "store/base/text.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {
namespace {

// In a template, each {word} is one of that word's choices.
const std::map<std::string_view, std::vector<std::string_view>> kChoices{
    {"part", {"P1", "P2", "P3", "\"p'4\\\""}},
    {"unit", {"U1", "U2", "U3", "U4", "U5", "Ü6"}},
    {"slot", {"A", "B", "\"\""}},
    {"position", {"U1/A", "U2/A", "U5/A", "U1/B", "U2/B", "U4/B", "\"U2/\""}},
    {"place", {"L1", "L2", "L3", "L4"}},
    {"text",
     {"\"plain\"", "\"it's \\X\\41 \\S\\'\"", "\"Ось 轴 🔧\"", "\"two\nlines; #1=X(); /*\"", "\" \""}},
    {"category", {"\"engine\"", "\"Fuel Pump\"", "\"part\"", "\"tool\"", "\"attachment slot\""}},
    {"time",
     {"0001-01-01", "1969-12-31T23:59:59.999Z", "2020-02-29", "2021-06-01T10:20:30.040+02:00", "2023-01-01",
      "9999-12-31"}},
    {"number", {"1", "2", "0.1", "1234567.125", "3e-12"}},
    {"count", {"1", "2", "3"}},
    {"angle", {"0", "-33.8688", "0.5 rad", "89.99999999999 deg"}},
    {"length", {"0 m", "-3.5 mm", "364 ft", "2 km", "7 mil", "1 in", "2 cm", "3 mi", "4 nmi"}},
    {"link", {"\"contains\"", "\"same as\"", "\"next to\""}},
};

const std::vector<std::string_view> kFirstTemplates{
    "add part P1 with name = {text}, description = {text}, category = {category}",
    "add part P2; add part P3; add part \"p'4\\\" with category = {category}",
    "add slot A on part P1 with name = {text}, capacity = {count}, version = \"1\"",
    "add slot A on part P2; add slot B on part {part}",
    "add unit U1 of P1 with name = {text}; add unit U2 of P2; add unit U3 of {part}; add unit U4",
    "add unit U5 of P1 with stage = \"planned\", category = {category}",
    "add unit Ü6 of {part} with stage = \"planned\"",
    "add location L1 with name = {text}, description = {text}, category = {category}",
    "add location L2; add location L3 with name = \"L3\"; add location L4 with category = {category}",
    "add location TWIN with category = \"bay\"; add location TWIN with category = \"hall\"",
    "install U3 in U1/A at {time}; install U4 in U2/A at 1900-01-01",
};

const std::vector<std::string_view> kLaterTemplates{
    "add unit N{unit} of {part}",
    "add usage of {part} in {part} with quantity = {number}, designator = {text}, name = {text}",
    "add usage U{count} of {part} in {part}",
    "add slot {slot} on part {part} with accepts = (part {part} union part {part})",
    "add slot {slot} on unit {unit} with capacity = {count}, description = {text}",
    "add slot C on unit {unit} with version = \"own\", accepts = (part {part})",
    "revise (slots on part {part} where id = \"A\") with version = \"{count}\", capacity = {count}",
    "update slots on unit {unit} where id = \"A\" with design = \"{count}\"",
    "realize {unit}",
    "install {unit} in {position} at {time}",
    "install {unit} in {position} at 1800-01-01 until 1899-12-31T23:59:59.999Z",
    "plan {unit} in {position} at {time} until {time}",
    "plan {unit} in {position} at {time}",
    "remove {unit} at {time} because {text}",
    "correct (installations of unit {unit} ever) with from = null",
    "move {unit} to {place} at {time}",
    "record {unit} with hours = {number}, capacity = {number} at {time}",
    "classify unit {unit} as {category}",
    "classify location {place} as {category}",
    "classify links as {category}",
    "link {place} to {place} as {link} with description = {text}",
    "locate {place} by global with latitude = {angle}, longitude = {angle}, altitude = {length}",
    "locate {place} by global with latitude = {angle}, longitude = {angle}, area = {text}",
    "locate {place} by address with street = {text}, town = {text}, internal_location = {text}",
    "locate {place} by address with country = {text}, addressee = {text}, url = {text}",
    "locate {place} by organization with organization = {text}, codes = ('room' {text}, 'desk' {text})",
    "locate {place} by organization with organization = {text}",
    "locate {place} by product with product = (unit {unit}), code = \"{count}\", name = {text}",
    "locate {place} by product with product = (part {part}), code = \"{count}\"",
    "locate {place} by grid with grid = \"G{count}\", coordinates = (\"x\" {length}, \"bearing\" 0.5 rad)",
};

std::string fill(std::string_view text, std::mt19937& random) {
  std::string statement;
  for (const std::string_view piece : split(text, '}')) {
    const std::size_t open = piece.find('{');
    statement += piece.substr(0, open);
    if (open == std::string_view::npos) continue;
    const std::vector<std::string_view>& choices = kChoices.at(piece.substr(open + 1));
    statement += choices[random() % choices.size()];
  }
  return statement;
}

// Most random statements break a rule or name nothing. `successes` counts those that do not.
void change_at_random(Store& store, const std::vector<std::string_view>& templates, int rounds,
                      std::mt19937& random, std::map<std::string_view, int>& successes) {
  for (int round = 0; round < rounds; ++round) {
    for (const std::string_view each : templates) {
      int& count = successes[each];
      const std::string statement = fill(each, random);
      try {
        store.execute(statement);
        ++count;
      } catch (const Error& error) {
        INFO(statement << ": " << error.what());
        REQUIRE((error.code() != ErrorCode::syntax && error.code() != ErrorCode::internal));
      }
    }
  }
}

// Every attribute and step of every kind that an export holds, so that new words are covered too.
std::vector<std::string> all_questions() {
  std::vector<std::string> questions;
  const auto is_left_out = [](std::string_view kind) {
    return kind == "source" || kind == "leftover" || kind == "change" || kind == "edit" || kind == "conflict";
  };
  for (const Kind& kind : vocabulary().kinds) {
    if (is_left_out(kind.name)) continue;
    std::set<std::string> columns;  // an attribute and a step may share a name
    for (const auto& each : kind.attributes) {
      if (each.arguments.empty() && each.name != "distance") columns.emplace(each.name);
    }
    for (const Step& each : kind.steps) {
      // A raw instance is shown by its key, which is no answer.
      if (!is_left_out(each.target) && !each.target.starts_with("entities of")) columns.emplace(each.name);
    }
    for (const std::string_view time : {"during 0001-01-01 to 2025-01-01", "at 2022-01-01"}) {
      questions.push_back(
          fmt::format("{} {} select {}", kind.plural, time, join({columns.begin(), columns.end()}, ", ")));
    }
  }
  questions.emplace_back("installations ever select unit, slot, host, from, to, reason");
  questions.emplace_back("plans ever select unit, slot, host, from, to, fulfilled");
  return questions;
}

std::vector<std::string> sorted_rows(Store& store, const std::string& question) {
  std::vector<std::string> rows;
  for (Result result = store.execute(question); result.next();) {
    std::string& row = rows.emplace_back();
    for (const Value& value : result.row())
      row += (value.index() == 0 ? "null" : quote(to_string(value))) + " ";
  }
  std::ranges::sort(rows);
  return rows;
}

TEST_CASE("export and import keep every answer") {
  const std::vector<std::string> questions = all_questions();
  std::map<std::string_view, int> successes;
  for (unsigned seed = 1; seed <= 5; ++seed) {
    const Scratch scratch;
    std::mt19937 random(seed);
    Store original(scratch.path("original.db"));
    original.execute("begin");
    change_at_random(original, kFirstTemplates, 1, random, successes);
    change_at_random(original, kLaterTemplates, 6, random, successes);
    original.execute("commit");
    for (const std::string model : {"mim", "arm"}) {
      CAPTURE(seed, model);
      const std::string file = scratch.path(model + ".stp");
      original.execute(fmt::format("export ? as {0}; export ? as {0}", model), {file, file + "2"});
      CHECK(contents(file) == contents(file + "2"));
      CHECK(std::ranges::all_of(contents(file),
                                [](char each) { return each == '\n' || (each >= ' ' && each <= '~'); }));

      Store copy(scratch.path(model + ".db"));
      copy.execute("import ?", {file});
      CHECK_THAT(join(ask(copy, "check"), "\n"), Catch::Equals(""));
      for (const std::string& question : questions) {
        CAPTURE(question);
        std::vector<std::string> in_one_only;
        std::ranges::set_symmetric_difference(sorted_rows(copy, question), sorted_rows(original, question),
                                              std::back_inserter(in_one_only));
        CHECK_THAT(join(in_one_only, "\n"), Catch::Equals(""));
      }
    }
  }
  for (const auto& [statement, count] : successes) {
    CAPTURE(statement);
    CHECK(count > 0);
  }
}

}  // namespace
}  // namespace stepstore::test
