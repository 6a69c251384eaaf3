#include <fmt/format.h>

#include "tests/shell/fixture.hpp"

namespace stepstore::test {
namespace {

using Catch::Contains;

// `out` is exact. `err` is a part of standard error, which must be silent if it is empty.
struct Case {
  std::string line;
  int status;
  std::string out;
  std::string err;
  std::string input;
};

void check(const std::vector<Case>& cases) {
  for (const Case& expected : cases) {
    const FleetDirectory directory;
    const Outcome outcome = run_shell_line(directory, expected.line, expected.input);
    INFO(expected.line << "\n" << expected.input.substr(0, 200) << "\n" << outcome.err);
    CHECK(outcome.status == expected.status);
    CHECK(outcome.out == expected.out);
    CHECK(outcome.err.empty() == expected.err.empty());
    CHECK_THAT(outcome.err, Contains(expected.err));
  }
}

// A line that shows one row of SQL values, which can be any text or number.
std::string show(std::string_view format, std::string_view values) {
  return fmt::format(R"(stepstore -f {} s.db ".sql select {}")", format, values);
}

std::string count_to(int last, std::string_view value = "n") {
  return fmt::format(
      ".sql with t(n) as (select 1 union all select n + 1 from t where n < {}) select {} as n from t", last,
      value);
}

TEST_CASE("options and exit statuses") {
  check({
      {"stepstore --version | cut -d' ' -f1", 0, "stepstore\n"},
      {"stepstore --help | head -1", 0, "Usage: stepstore [OPTION]... STORE ['STATEMENT; ...']\n"},
      {"stepstore", 2, "", "no store is named"},
      {"stepstore --colour s.db", 2, "", "no option --colour"},
      {"stepstore s.db --format", 2, "", "--format needs a value"},
      {"stepstore --format xml s.db", 2, "", "table, csv or json"},
      {"stepstore s.db all units", 2, "", "one pair of quotes"},
      {"stepstore s.db 'count units' --format=csv", 0, "count\n3\n"},
      {"stepstore -f csv s.db '-- how many = ?\ncount units'", 0, "count\n3\n"},
      {"cp s.db ./-s.db; stepstore -f csv -- -s.db 'count units'", 0, "count\n3\n"},
      {"stepstore --readonly s.db 'add part X'", 1, "", "error: "},
      {"stepstore new.db units || test -e new.db", 1, "", "new.db"},
      {"LOGNAME=kim stepstore -f csv new.db 'add part X;\n.sql select author from change'", 0,
       "author\nkim\n"},
      {"stepstore -f csv --author 'Line 2' new.db 'add part X;\n.sql select author from change'", 0,
       "author\nLine 2\n"},
      {"stepstore s.db check", 0, "no problems found\n"},
      {R"(cp .in log.csv; stepstore s.db 'import installations from "log.csv" keep conflicts; check; .x' >/dev/null)",
       1, "", "error: ", "unit,host,slot,from\nE1,N1,LEFT,2022-01-01\n"},
      {R"(cp .in log.csv; stepstore s.db 'import installations from "log.csv" keep conflicts; check; units' >/dev/null 2>&1)",
       3, "", "", "unit,host,slot,from\nE1,N1,LEFT,2022-01-01\n"},
      {"stepstore s.db units >/dev/full", 1, "", "cannot write the output: No space left"},
      {fmt::format("stepstore -f csv s.db '{}' | head -2", count_to(1'000'000)), 0, "n\n1\n"},
  });
}

TEST_CASE("scripts") {
  const std::string run = "stepstore -f csv s.db";
  const std::string then_count = run + "; " + run + " 'count parts'";
  check({
      {run, 0, "count\n3\ncount\n2\n", "",
       "\xEF\xBB\xBF"
       "count\r\nunits; -- a; b\r\ncount parts"},
      {run, 0, "id\nN1\n", "", "unit E2\n  .host\n  select id;\n"},
      {run, 0, "it's; here\n[{\"count\":2}]\n", "",
       "-- first\n.print it's; here\n.format json\ncount parts;\n.quit\nnonsense"},
      {run, 1, "", " 4 |   where colour = 1;\n   |         ^^^^^^",
       "add part A;\n\nunits\n  where colour = 1;\n"},
      {run, 1, "", " 70002 | add part JET;", std::string(70'000, '\n') + "-- again\nadd part JET;\n"},
      {run, 1, "", " 2 | .nothing", "\n.nothing\n"},
      {run, 1, "", "UTF-16", std::string("\xFF\xFEu\0", 4)},
      {"head -c 20000000 /dev/zero | " + run, 1, "", "longer than 16 MiB"},
      {then_count, 0, "count\n3\n", "error: ", "add part A; add part A; add part B;"},
      {then_count, 0, "count\n2\n", "`begin` has no `commit`", "begin; add part A;"},
      {run + " 'begin; add part A'", 1, "", "rolled back"},
  });
}

TEST_CASE("dot commands") {
  const std::string run = "stepstore -f csv s.db";
  check({
      {"echo 'count parts' >'a b'; " + run, 0, "count\n2\n", "", ".read \"a b\"\n"},
      {"printf '\\nunits of' >a; " + run, 1, "", "error: a: ", ".read a\n"},
      {"echo .read a >a; " + run, 1, "", "more than 16 deep", ".read a\n"},
      {run + " '.read none'", 1, "", "cannot open none"},
      {run + "; cat a", 0, "count\n3\ncount\n2\n", "", ".output a\ncount parts;\n.output\ncount units"},
      {"echo old >a; " + run + " '.output a'; cat a", 0, "old\n", "overwrite"},
      {"echo old >a; " + run + " '.output a overwrite'; cat a", 0, ""},
      {run + " '.output ./s.db overwrite'", 1, "", "is the open store"},
      {run, 0, "count\n1\n", "", ".open t.db\nadd part A; count parts"},
      {run, 1, "", "still open", "begin;\n.open t.db\n"},
      {run, 0, "count\n3\n", "time: ", ".timer on\ncount units"},
      {run + " .timer", 1, "", "usage: .timer on|off"},
      {run + " '.schema location' | head -1", 0, "CREATE TABLE location (\n"},
      {run + " '.help statements' | awk 'length > 100'", 0, ""},
      {run + " '.sql delete from location'", 1, "", "error: "},
  });
}

TEST_CASE("CSV and JSON keep values, and text stays text") {
  check({
      {show("csv", "'=1+1' a, '''-x' b, '''x' c, -1 d, 2.0 e, 0.1 + 0.2 f, '@' as '+g'"), 0,
       "a,b,c,d,e,f,'+g\n'=1+1,''-x,'x,-1,2,0.30000000000000004,'@\n"},
      {show("csv", "'a,b' a, char(34) b, char(9) c, '' d, null e, 'x;=1' f"), 0,
       "a,b,c,d,e,f\n\"a,b\",\"\"\"\",\"'\t\",\"\",,\"x;=1\"\n"},
      {show("csv", "null a"), 0, "a\n\"\"\n"},
      {show("json", "char(34, 92, 10, 27, 155, 233, 8238) a, null a, 1e999 b, cast(x'41ff' as text) c"), 0,
       R"([{"a":"\"\\\n\u001B\u009Bé\u202E","a_2":null,"b":null,"c":"A\uFFFD"}])"
       "\n"},
      {"stepstore -f json s.db 'history slot N1/LEFT select unit, to'", 0,
       "[{\"unit\":\"E1\",\"to\":\"2021-01-01T00:00:00Z\"},\n {\"unit\":\"E2\",\"to\":null}]\n"},
      {"stepstore -f json s.db 'unit N1 select slots; units where id = \"\"; add part A'", 0,
       "[{\"slots\":[\"LEFT\",\"RIGHT\"]}]\n[]\n"},
      {fmt::format("stepstore -f json s.db '{}'", count_to(3, "iif(n < 3, n, json(char(123)))")), 1,
       "[{\"n\":1},\n", "the output is incomplete"},
  });
}

TEST_CASE("tables align, round, and show units and a count") {
  check({
      {"stepstore s.db 'airports select id, latitude, longitude'", 0,
       "id   latitude (deg)  longitude (deg)\n"
       "───  ──────────────  ───────────────\n"
       "FRA       50.033333            8.500\n"
       "LIS       38.750000           -9.125\n"
       "(2 rows)\n"},
      {show("table", "'予備機' a, char(27, 10) b, 0.00001234 c, 2.0004 d"), 0,
       "a       b             c  d\n"
       "──────  ──────  ───────  ─\n"
       "予備機  \\x1B\\n  1.2e-05  2\n"
       "(1 row)\n"},
      {fmt::format("stepstore s.db '{}' | grep -v '^ *[0-9]*$'", count_to(10'000)), 0,
       "   n\n────\n    n\n─────\n(10000 rows)\n"},
  });
}

}  // namespace
}  // namespace stepstore::test

TEST_CASE("a slow reader of the output does not block a writer") {
  const stepstore::test::Scratch scratch;
  std::string ids = "id,description\n";
  for (int i = 0; i < 300; ++i) ids += "P" + std::to_string(i) + "," + std::string(20'000, 'x') + "\n";
  scratch.write("parts.csv", ids);
  // The reader takes one line, has a change made, and only then takes the rest of the 6 MB.
  const auto outcome = stepstore::test::run_shell_line(scratch, R"(
      stepstore s.db 'import parts from "parts.csv"' &&
      stepstore --format csv s.db 'parts select id, description' |
        { read header && stepstore s.db 'add part LATE' && wc -l; })");
  CHECK(outcome.status == 0);
  CHECK(std::stoi(outcome.out) == 300);
}

TEST_CASE("output never replaces a store") {
  const stepstore::test::Scratch scratch;
  const auto outcome = stepstore::test::run_shell_line(scratch,
                                                       "stepstore a.db 'add part P'; stepstore b.db '.output "
                                                       "a.db overwrite'; stepstore a.db 'parts select id'");
  CHECK_THAT(outcome.err, Catch::Contains("a.db is a store"));
  CHECK_THAT(outcome.out, Catch::Contains("P"));
}
