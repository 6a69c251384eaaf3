#include <fmt/format.h>

#include <algorithm>
#include <cstdint>

#include "store/base/text.hpp"
#include "tests/shell/fixture.hpp"

namespace stepstore::test {
namespace {

using Catch::Contains;

TEST_CASE("a statement runs at its semicolon, and a question also at a blank line") {
  const FleetDirectory directory;
  Shell shell(directory);
  shell.enter("units -- all; of them", "...> ");
  shell.enter("where id = 'E", "\"...> ");
  shell.enter(";' or id = 'N1'", "...> ");
  CHECK_THAT(shell.enter("select part;"), Contains("JET\n(1 row)"));
  shell.enter("count parts", "...> ");
  CHECK_THAT(shell.enter(""), Contains("2\n"));
  CHECK_THAT(shell.enter("nonsense;"), Contains("error: "));
  CHECK_THAT(shell.enter("HELP;"), Contains(".format"));
  shell.enter("begin; add part A;", "stepstore*> ");
  shell.type("\x04");
  const Outcome outcome = shell.finish();
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, Contains("rolled back"));
}

TEST_CASE("Tab completes, and lists where it cannot choose") {
  const FleetDirectory directory;
  directory.write("stock list.csv", "id\nBOLT\n");
  Shell shell(directory);
  CHECK_THAT(shell.enter("all eng\t"
                         "ever in slot N1/L\t"
                         "sel\t"
                         "part.na\t;"),
             Contains("Turbofan\nTurbofan\n"));
  shell.enter("imp\tparts fr\tsto\t;");
  CHECK_THAT(shell.enter("part bo\t;"), Contains("BOLT"));
  shell.enter(
      ".form\t"
      "cs\t");
  shell.enter("unit", "...> ");
  shell.type("E\t");
  CHECK_THAT(shell.expect("...> E"), Contains("E1") && Contains("E2  予備"));
  CHECK_THAT(shell.enter("2 select host;"), Contains("host\nN1\n"));
}

TEST_CASE("history outlives the shell, keeps the lines of a statement, and can be searched") {
  const FleetDirectory directory;
  {
    Shell first(directory, "LC_ALL=C");
    first.enter("units where name = '予備'", "...> ");
    first.enter("  select host;");
    first.enter("count parts;");
  }
  CHECK(contents(directory.path(".stepstore_history")) ==
        "units where name = '予備'\x1F  select host;\ncount parts;\n");
  Shell second(directory);
  second.type("\x1b[A\x1b[A");
  second.expect("予備'");
  CHECK_THAT(second.expect("select host;"), Contains("\n"));
  CHECK_THAT(second.enter(""), Contains("N1\n"));
  second.type(
      "\x12"
      "t par\r");
  second.expect("count\n");
}

TEST_CASE("the keys of vi keep completion and the search") {
  const FleetDirectory directory;
  directory.write(".editrc", "bind -v\n");
  Shell shell(directory);
  CHECK_THAT(shell.enter("count airp\t;"), Contains(" 2\n"));
  CHECK_THAT(shell.enter("xcount units;\x1b"
                         "0x"),
             Contains(" 3\n"));
  for (const std::string mode : {"", "\x1b"}) {
    shell.type(mode +
               "\x12"
               "airp\r");
    shell.expect("count\n");
    CHECK_THAT(shell.expect("stepstore> "), Contains(" 2\n"));
  }
}

TEST_CASE("Ctrl-C drops what is typed, stops what runs, and keeps the shell") {
  const FleetDirectory directory;
  run_shell_line(directory, "(echo id; seq 1000000) >many.csv");
  Shell shell(directory);
  shell.enter("add part", "...> ");
  shell.type("\x03");
  shell.expect("stepstore> ");

  shell.type(".sql with t(n) as (select 1 union all select n + 1 from t) select n from t\r");
  CHECK_THAT(shell.expect("stepstore> "), Contains("\n  28\n") && !Contains("error"));  // the pager left

  shell.enter(".pager off");
  shell.type(".sql with t(n) as (select 1 union all select n + 1 from t) select n from t\r");
  shell.expect("\n   1\n");
  shell.type("\x03");
  shell.expect("cancelled");
  shell.expect("stepstore> ");

  shell.type("import parts from 'many.csv';\r");
  shell.expect("% ");
  shell.type("\x03");
  CHECK_THAT(shell.expect("stepstore> "), Contains("error: ") && Contains("cancelled"));
  CHECK_THAT(shell.enter("count parts;"), Contains(" 2\n"));
}

TEST_CASE("colour needs a terminal, and no NO_COLOR") {
  const FleetDirectory directory;
  const auto shown = [&](const std::string& line) { return Terminal(directory, line).finish().out; };
  CHECK_THAT(shown("stepstore s.db 'units; x'"), Contains("\x1b[1mid") && Contains("\x1b[1;31merror:"));
  CHECK_THAT(shown("NO_COLOR=1 stepstore s.db 'units; x'"), !Contains("\x1b"));
  CHECK_THAT(shown("stepstore s.db 'units; x' 2>&1 | cat"), !Contains("\x1b"));
  CHECK_THAT(shown("stepstore -f csv s.db '.sql select char(27) a'"), Contains("\\x1B"));
}

TEST_CASE("output fits the terminal") {
  const FleetDirectory directory;
  const auto shown = [&](const std::string& statement, unsigned short width) {
    return Terminal(directory,
                    fmt::format(R"(NO_COLOR=1 PAGER='sed s/^/paged:/' stepstore s.db "{}")", statement),
                    width, 12)
        .finish()
        .out;
  };
  const std::string wide = ".sql select 12345 a, 'one two three four five' b";
  CHECK(shown(wide, 21) ==
        "    a  b\n─────  ──────────────\n12345  one two three\n       four five\n(1 row)\n");
  CHECK(shown(wide, 16) == "────────────────\na  12345\nb  one two three\n   four five\n(1 row)\n");
  CHECK_THAT(shown(".sql select 'a-long-serial-number' a, 'one two three four five' b", 36),
             Contains("a-long-serial-number  one two three\n"));
  CHECK_THAT(shown(".schema location", 80), Contains("paged:CREATE TABLE"));
  for (const unsigned short width : {std::uint16_t{40}, std::uint16_t{60}}) {
    const std::string timeline = shown("timeline slots", width);
    CHECK_THAT(timeline, Contains("host  slot") && Contains("▶") && Contains("today"));
    for (const std::string_view line : split(timeline, '\n')) CHECK(display_width(line) <= width);
  }
}

TEST_CASE("an error wraps at words, and keeps its caret under its place") {
  const FleetDirectory directory;
  const std::string line =
      "NO_COLOR=1 stepstore s.db 'units where name = \"予備\" or name = \"x\" select id, prat, host'";
  const std::string piped = run_shell_line(directory, line).err;
  for (unsigned short width = 24; width <= 64; width += 5) {
    const std::string shown = Terminal(directory, line, width).finish().out;
    INFO(shown);
    const std::vector<std::string_view> lines = split(shown, '\n');
    for (const std::string_view each : lines) CHECK(display_width(each) <= width);
    const auto carets =
        std::ranges::find_if(lines, [](std::string_view each) { return each.ends_with(" ^^^^"); });
    REQUIRE(carets != lines.end());
    const std::string_view quoted = *std::prev(carets);
    CHECK(display_width(quoted.substr(0, quoted.find("prat"))) == carets->find('^'));
    CHECK_THAT(replace_all(shown, "\n", " "), Catch::StartsWith(piped.substr(0, piped.find('\n'))));
  }
}

TEST_CASE("on a terminal, a timeline runs to today and has a lane for a slot that was never filled") {
  const FleetDirectory directory;
  Shell shell(directory, "NO_COLOR=1", 120);
  const std::string shown = shell.enter("timeline slots;");
  INFO(shown);
  const std::vector<std::string_view> lines = split(shown, '\n');
  REQUIRE(lines.size() == 7);
  const auto cell_of = [&](std::size_t line, std::string_view mark) {
    return display_width(lines[line].substr(0, lines[line].find(mark)));
  };
  CHECK_THAT(std::string(lines[4]), Catch::Matches("N1 +RIGHT +never filled +│"));
  CHECK(lines[5].ends_with("today ┘"));
  CHECK(cell_of(2, "│") == cell_of(5, "┘"));
  CHECK(cell_of(3, "╋") == cell_of(5, "┘"));

  CHECK_THAT(shell.enter("timeline slot N1/RIGHT;"), Contains("never filled"));
  CHECK_THAT(shell.enter("timeline slots during 2020-06;"),
             Contains("◀■") && Contains("■▶") && Contains("empty throughout") && !Contains("today"));
  CHECK_THAT(
      run_shell_line(directory, "stepstore s.db 'timeline slots'; stepstore -f csv s.db 'timeline slots'")
          .out,
      Contains("LEFT") && !Contains("RIGHT") && !Contains("today"));
}

}  // namespace
}  // namespace stepstore::test
