#include <fmt/format.h>

#include "store/base/text.hpp"
#include "tests/shell/fixture.hpp"

// What keeps a person at the prompt from changing the store by accident, or without knowing.
namespace stepstore::test {
namespace {

using Catch::Contains;

std::string csv_of(const Scratch& directory, std::string_view question) {
  return run_shell_line(directory, fmt::format("stepstore -f csv s.db '{}'", question)).out;
}

TEST_CASE("only a semicolon runs a change") {
  const FleetDirectory directory;
  Shell shell(directory);
  shell.type("remove E2\r\rat 2025-01-01;\r");
  shell.expect("removed E2 at 2025-01-01\n");
  shell.expect("stepstore> ");
  CHECK(csv_of(directory, "history unit E2 select to") == "to\n2025-01-01T00:00:00Z\n");

  shell.enter("count parts; ADD part A", "...> ");
  CHECK_THAT(shell.enter("", "...> "), Contains("only ; runs a change"));
  shell.type("\x04");
  CHECK_THAT(shell.finish().out, Contains("was not run"));
  CHECK(csv_of(directory, "count parts") == "count\n2\n");
}

TEST_CASE("an error drops the rest of a paste, however long, and its group stays open") {
  const FleetDirectory directory;
  Shell shell(directory);
  constexpr int kLines = 400;  // more than a terminal holds
  std::string paste = "begin;\radd part A;\radd part JET;\r";
  for (int i = 0; i < kLines; ++i) paste += fmt::format("add part P{};\r", i);
  shell.type(paste + "commit;");
  shell.expect("error: ");
  CHECK_THAT(shell.expect("stepstore*> "), Contains("dropped: 40") && Contains("still open"));
  shell.enter("", "stepstore*> ");
  CHECK_THAT(shell.enter("count parts;", "stepstore*> "), Contains(" 3\n"));
  CHECK(shell.enter("rollback;") == "dropped the group\n");

  shell.type(".read missing\radd part B;\r");
  shell.expect("dropped: 1 line\n");
  shell.expect("stepstore> ");
  CHECK_THAT(shell.enter("nonsense;"), !Contains("dropped"));
  CHECK(csv_of(directory, "count parts") == "count\n2\n");
}

TEST_CASE("a change confirms itself at the prompt, with the time that it took, and not in a script") {
  const FleetDirectory directory;
  Shell shell(directory);
  const std::string removed = shell.enter("remove E2 because 'leak';");
  const std::string stored = csv_of(directory, "history unit E2 select to");
  CHECK(removed == fmt::format("removed E2 at {} (now)\n", split(stored, '\n')[1]));
  shell.enter("install E1   -- the spare", "...> ");
  CHECK(shell.enter("in N1/RIGHT at 2022-02-02;") == "installed E1 in N1/RIGHT at 2022-02-02\n");
  CHECK(shell.enter("update unit E1 with name = 'x';") == "updated 1 unit\n");
  CHECK(shell.enter("record N1 with hours = 5 at 2022-01-01;") ==
        "recorded N1 with hours = 5 at 2022-01-01\n");
  CHECK_THAT(shell.enter("record N1 with hours = 5 at 2022-01-01;"), Contains("nothing changed\n"));

  directory.write("script", "add part A; begin; add part B; commit");
  CHECK(shell.enter(".read script").empty());
  for (const std::string line : {"stepstore s.db 'add part C'", "echo 'add part D' | stepstore s.db"})
    CHECK(Terminal(directory, line).finish().out.empty());
  CHECK(csv_of(directory, "count parts") == "count\n6\n");
}

TEST_CASE("a guessed word is answered with the real statement") {
  const FleetDirectory directory;
  Shell shell(directory, "NO_COLOR=1", 200);
  const auto [guess, real] = GENERATE(table<std::string, std::string>({
      {"scrap E1;", R"(mark E1 as "scrapped")"},
      {"scrap unit E1 at 2024-01-01;", R"(mark E1 as "scrapped")"},
      {"rename E1 to E9;", "update unit E1 with id"},
      {"units never installed;", "not exists"},
      {"slots where never filled;", "not exists"},
      {"delete units never installed;", "not exists"},
      {"update E1 set name = 'x';", "update unit E1 with name"},
      {"delete from units;", "leave from out"},
      {"due;", "deadlines where"},
      {".tables", "overview"},
      {".undo", "without the dot"},
      {".help scrap", R"(mark E1 as "scrapped")"},
  }));
  CHECK_THAT(shell.enter(guess), Contains(real) && !Contains("quote"));
}

}  // namespace
}  // namespace stepstore::test
