#include <algorithm>
#include <catch2/catch.hpp>
#include <random>

#include "tests/sheets/importer.hpp"

namespace stepstore::test {
namespace {

using Catch::Contains;

TEST_CASE_METHOD(Importer, "marks for a missing value are none in a date or a number, and text elsewhere") {
  log("1,P,H,A,2024-03-01,nan,\n2,P,H,B,2024-03-01,NaT,\n3,P,H,C,2024-03-01,0000-00-00 00:00:00,NA\n");
  CHECK(ask("installations select unit, reason") == "1 | -\n2 | -\n3 | NA");
  CHECK_THAT(log("4,P,H,D,N/A,,\n"), Contains("\"N/A\" is no value, and the row needs one") &&
                                         Contains("would seem not to have been fitted"));
  load("locations", "id,parent,latitude,longitude\nTop,-,NA,None\n");
  CHECK(ask("locations select id, latitude") == "Top | -");
}

TEST_CASE_METHOD(Importer, "comments and placeholder serials are loaded, with a notice") {
  const std::string rows = "#1,P,H,A,2020-01-01,,\nunknown,P,H,B,2020-01-01,,\n";
  CHECK_THAT(log(rows, "dry run"), Contains("add comment \"#\"") &&
                                       Contains("\"unknown\" is read as a serial") &&
                                       Contains("2 installations"));
  CHECK_THAT(log(rows + "# a note, with, more, commas, than, the, header, has, columns\n", "comment \"#\""),
             !Contains("add comment"));
  CHECK(ask("units on unit H select id") == "unknown");
  CHECK_THAT(log(rows, "encoding \" \""), Contains("the encoding is blank"));
}

TEST_CASE_METHOD(Importer, "a stay of one date has that day, or shares it in the order of the rows") {
  const std::string rows =
      "B,P,H,S,2020-01-01,2020-01-01,\nA,P,H,S,2020-01-01,2020-01-01,\nC,P,H,S,2020-01-01,,\n"
      "D,P,H,T,2020-02-01,2020-02-01,\n";
  CHECK_THAT(log(rows), Contains("row 2 starts and ends on one date"));
  CHECK(ask(kAllStays) ==
        "B | H | S | 2020-01-01 | 2020-01-01T08:00:00Z | -\n"
        "A | H | S | 2020-01-01T08:00:00Z | 2020-01-01T16:00:00Z | -\n"
        "C | H | S | 2020-01-01T16:00:00Z | - | -\n"
        "D | H | T | 2020-02-01 | 2020-02-02 | -");
  CHECK_THAT(log(rows), Contains("nothing new"));
  log("D,P,K,T,2020-02-01,,\n"
      "D,P,H,T,2020-02-01,2020-02-01,\n");
  CHECK(ask("history unit D select host, from") == "H | 2020-02-01\nK | 2020-02-01T12:00:00Z");
  CHECK_THAT(log("E,P,H,U,2020-01-01 10:00,2020-01-01 10:00,\n"), Contains("a stay ends after it starts"));
}

TEST_CASE("a log with stays of one day loads as it grows, and then again without a change") {
  const auto seed = GENERATE(range(0U, 6U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  std::vector<std::string> rows;
  Importer importer;
  for (int day = 1, unit = 0; unit < 12; ++unit) {
    const std::string start = fmt::format("U{},P,H,S,2020-01-{:02},", unit, day);
    rows.push_back(start + ",\n");
    REQUIRE_THAT(importer.log(join(rows, "")), !Contains("error"));
    day += static_cast<int>(random() % 3) / 2;
    rows.back() = fmt::format("{}2020-01-{:02},\n", start, day);
  }
  REQUIRE_THAT(importer.log(join(rows, "")), !Contains("error"));
  CHECK_THAT(importer.log(join(rows, "")), Contains("nothing new"));
  CHECK(importer.ask("history slot H/S select unit") == "U0\nU1\nU2\nU3\nU4\nU5\nU6\nU7\nU8\nU9\nU10\nU11");
  CHECK(importer.ask("check").empty());
}

TEST_CASE_METHOD(Importer, "a row of units, a month and a year are read, with a notice") {
  CHECK_THAT(load("locations", "id,latitude,longitude,altitude\n,degrees_north,degrees_east,ft\nA,1,2,100\n"),
             Contains("row 2 gives the units"));
  CHECK(ask("location A select altitude") == "30.48");
  CHECK_THAT(load("units", "id,Cost\n,$\nV,5\n", "keep columns"), Contains("row 2 gives the units"));
  CHECK_THAT(load("readings", "unit,at,Used\n,,kWh\nV,2020-01-01,5\n", R"(meters energy = "Used")"),
             Contains("added 1 reading"));
  CHECK_THAT(load("locations", "id,altitude\n,yd\nB,100\n"), Contains("it has 1 bad row"));
  CHECK_THAT(load("units", "id,Maker\n,Acme\nV,Acme\n"), Contains("it has 1 bad row"));
  CHECK_THAT(log("1,P,H,S,2019,March 2021,\n2,P,H,S,2021-03,2021-03,\n"), Contains("\"2019\" names no day"));
  CHECK(ask(kAllStays) == "1 | H | S | 2019-01-01 | 2021-03-01 | -\n2 | H | S | 2021-03-01 | 2021-04-01 | -");
  load("moves", "unit,location,UTC_START,end_utc\n,,,UTC\n9,A,2020-01-01 10:00,2020-01-01 11:00\n",
       R"(columns at = "UTC_START", until = "end_utc" zone "Asia/Tokyo")");
  CHECK(ask("moves ever select at") == "2020-01-01T10:00:00Z");
}

TEST_CASE_METHOD(Importer, "under replacing, a fitting ends the one before it") {
  const std::string rows = "unit,host,slot,from\nB,H,S,2021-01-01\nA,H,S,2020-01-01\nB,K,S,2023-01-01\n";
  CHECK_THAT(load("installations", rows), Contains("add replacing"));
  load("installations", rows, "replacing");
  CHECK_THAT(load("installations", rows, "replacing"), Contains("nothing new"));
  load("installations", "unit,host,slot,from\nC,K,S,2024-01-01\nD,H,S,2020-06-01\n", "replacing");
  CHECK(ask(kAllStays) ==
        "A | H | S | 2020-01-01 | 2020-06-01 | -\nD | H | S | 2020-06-01 | 2021-01-01 | -\n"
        "B | H | S | 2021-01-01 | 2023-01-01 | -\nB | K | S | 2023-01-01 | 2024-01-01 | -\n"
        "C | K | S | 2024-01-01 | - | -");
}

TEST_CASE_METHOD(Importer, "fittings without serials are each a unit, which the next import finds again") {
  const std::string rows = "host,slot,from\nH,S,2020-01-01\nH,S,2021-01-01\n";
  CHECK_THAT(load("installations", rows, "replacing"), Contains("each row is a unit of its own"));
  CHECK_THAT(load("installations", rows, "replacing"), Contains("nothing new"));
  CHECK(ask("history slot H/S select unit, to") == "H-S-2020-01-01 | 2021-01-01\nH-S-2021-01-01 | -");
}

TEST_CASE_METHOD(Importer, "columns are joined or left unread, and some fields wait to be named") {
  const std::string rows =
      "unit,part,host,slot,Day,Time,zone,capacity,host_location\n"
      "1,P,H,S,2020-07-01,14:30,Europe/Berlin,2,Yard\n2,P,H,S,2020-07-02,,,2,Yard\n";
  CHECK_THAT(load("installations", rows, R"(columns from = ("Day", "Time") skip errors dry run)"),
             Contains(R"(not read: "zone", "capacity", "host_location"; to store them, add keep columns)") &&
                 Contains("the slot holds 1 unit"));
  load("installations", rows,
       R"(columns from = ("Day", "Time"), part = null, zone = "zone", capacity = "capacity",
                                         host_location = "host_location")");
  CHECK(ask("installations select unit, unit.part, from, unit.location order by from") ==
        "1 | - | 2020-07-01T12:30:00Z | Yard\n2 | - | 2020-07-02 | Yard");
}

TEST_CASE_METHOD(Importer, "several files are one import, each with its own layout") {
  scratch.write("log-a.csv", "unit,host,slot,from\n1,H,S,2020-01-01\n");
  scratch.write("log-b.csv", "Title\nfrom;slot;host;unit;Note\n25.03.2021;S;H;2;new\nsoon;S;H;3;\n");
  const std::string statement = "import installations from " + quote(scratch.path("log-*.csv"));
  CHECK_THAT(run(statement + " replacing"), Contains(R"(row 4 of "log-b.csv", column "from")"));
  run(statement + " replacing keep columns skip errors");
  CHECK(ask("history slot H/S select unit, to, note") == "1 | 2021-03-25 | -\n2 | - | new");
  CHECK(ask("count changes") == "1");
  scratch.write("log-c.csv", "a,b\n");
  CHECK_THAT(run(statement + " keep columns"), Contains(R"(in "log-c.csv": it has no column "unit")"));
  CHECK_THAT(run("import parts from " + quote(scratch.path("*.ods"))), Contains("no file has a name like"));
}

TEST_CASE_METHOD(Importer, "a host that has the id of a location earns a notice, whichever came first") {
  load("locations", "id\nWEL\n");
  CHECK_THAT(log("1,P,WEL,S,2020-01-01,,\n2,P,AKL,S,2020-01-01,,\n"),
             Contains("import moves") && Contains("host_location"));
  CHECK_THAT(load("locations", "id\nAKL\n"), Contains("the store's host AKL is a unit"));
  CHECK_THAT(log("1,P,WEL,S,2020-01-01,,\n", R"(columns host_location = "host")"), Contains("added 1 move"));
  CHECK(ask("units in location WEL select id") == "1\nWEL");
}

TEST_CASE_METHOD(Importer, "moves make units and places, end at until, and keep a position that differs") {
  const std::string rows =
      "unit,part,location,at,until,latitude,longitude\n"
      "1,P,A,2021-01-01,,51.5,4.5\n1,P,A,2020-01-01,2020-06-01,51,4\n2,P,B,2020-01-01,2020-01-01,,\n";
  CHECK_THAT(load("moves", rows), Contains("added 2 locations, 1 part, 2 units, 1 position, 3 moves"));
  CHECK(ask("locations select id, latitude") == "A | 51\nB | -");
  CHECK(ask("moves of unit P/1 ever select at, latitude, longitude") ==
        "2020-01-01 | - | -\n2021-01-01 | 51.5 | 4.5");
  CHECK(ask("units at 2020-01-01T12:00:00Z select location") == "A\nB");
  CHECK(ask("units at 2020-07-01 select location") == "-\n-");
  CHECK(ask("locations within 5 km of point(51, 4) select id") == "A");
  CHECK_THAT(load("moves", rows), Contains("nothing new"));
  CHECK_THAT(load("moves", "unit,location,at,until\n1,A,2021-01-01,2022-01-01\n"),
             Contains("updated 1 move"));
  CHECK_THAT(load("moves", rows), Contains("nothing new"));
  CHECK_THAT(load("moves", "unit,location,at,latitude\n3,A,2020-01-01,\n3,B,2020-01-01,\n4,A,2020-01-01,1\n"),
             Contains("row 3: row 2 moves that unit at the same time"));
  CHECK_THAT(load("moves", "unit,location,at,latitude\n4,A,2020-01-01,1\n"),
             Contains("only one coordinate") && Contains("1 move"));
  CHECK(ask("check").empty());
}

TEST_CASE_METHOD(Importer, "an imported move can be corrected") {
  load("moves",
       "unit,location,at,until,latitude,longitude\n1,A,2020-01-01,,1,1\n2,A,2020-02-01,2020-03-01,2,2\n");
  CHECK_THAT(run("update (moves of unit 2 ever) with at = 2020-04-01"),
             Contains("a move ends after it starts"));
  CHECK_THAT(run("update (moves of unit 2 ever) with latitude = 3"), Contains("longitude"));
  store.execute("update (moves of unit 2 ever) with latitude = 3, longitude = 4");
  CHECK(ask("moves of unit 2 ever select latitude, longitude") == "3 | 4");
  CHECK_THAT(run("export " + quote(scratch.path("a.stp"))), Contains("the coordinates of moves"));
  store.execute("add location B; move 2 to B at 2020-02-01");
  CHECK(ask("moves of unit 2 ever select location, latitude") == "B | -");
}

TEST_CASE_METHOD(Importer, "a removal ends the stay that holds then") {
  store.execute("add location Shop");
  log("1,P,H,S,2020-01-01,,\n2,P,H,T,2020-01-01,,\n");
  const std::string rows = "unit,at,reason,location\n1,2021-01-01,worn,Shop\n2,2020-01-01,,\n";
  CHECK_THAT(load("removals", "unit,at\n1,2022-01-01\n1,2021-01-01\n2,2019-01-01\n3,2021-01-01\n"),
             Contains("row 3: row 2 ends the same stay at 2022-01-01") && Contains("it has 3 bad rows"));
  load("removals", rows);
  CHECK(ask(kAllStays) ==
        "1 | H | S | 2020-01-01 | 2021-01-01 | worn\n2 | H | T | 2020-01-01 | 2020-01-02 | -");
  CHECK(ask("units in location Shop select id") == "1");
  CHECK_THAT(load("removals", rows), Contains("nothing new"));
}

TEST_CASE_METHOD(Importer, "jobs and statuses are imported under their rules") {
  log("1,P,H,S,2020-01-01,,\n");
  store.execute("add task WASH on part P with days = 30");
  const std::string jobs = "unit,task,at,reason\n1,wash,2020-02-01,order 7\n1,WASH,2020-03-01,\n";
  CHECK_THAT(load("jobs", jobs + "1,WAX,2020-02-01,\n"), Contains("row 4") && Contains("WAX"));
  CHECK_THAT(load("jobs", jobs), Contains("added 2 jobs"));
  CHECK_THAT(load("jobs", jobs), Contains("nothing new"));
  CHECK(ask("deadlines select date") == "2020-03-31");

  const std::string statuses = "unit,status,at\n1,serviceable,2019-12-01\n1,unserviceable,2019-06-01\n";
  CHECK_THAT(load("statuses", statuses + "1,scrapped,2019-12-15\n"),
             Contains("it has 1 bad row") && Contains("row 4"));
  CHECK_THAT(load("statuses", statuses), Contains("2 statuses"));
  CHECK_THAT(load("statuses", statuses), Contains("nothing new"));
  CHECK(ask("unit P/1 select status") == "serviceable");
}

TEST_CASE_METHOD(Importer,
                 "a logbook has a column for each meter, and the highest reading of a date is kept") {
  store.execute("add unit N");
  const std::string rows = "at,Hobbs,Tach\n2024-01-01,100,90\n2024-02-01,NA,95\n2024-03-01,120,105\n";
  const std::string clauses = R"(with unit = "N" meters hours = "Hobbs", tach = "Tach")";
  CHECK_THAT(load("readings", rows, clauses), Contains("added 5 readings"));
  CHECK_THAT(load("readings", rows + "2024-03-01,125,111\n", clauses), Contains("the highest of several"));
  CHECK_THAT(load("readings", rows + "2024-03-01,125,111\n", clauses), Contains("nothing new"));
  CHECK(ask("unit N select used(hours), used(tach)") == "25 | 21");
}

TEST_CASE_METHOD(Importer, "under resets, a fall is a replaced meter") {
  store.execute("add unit G");
  const std::string rows = "value,at\n4000,2022-01-01\n5000,2023-01-01\n0,2023-01-02\n900,2023-10-01\n";
  const std::string clauses = R"(with unit = "G", meter = "hours")";
  CHECK_THAT(load("readings", rows, clauses), Contains("add resets"));
  CHECK_THAT(load("readings", rows, clauses + " resets"), Contains("row 4 is read as a new meter"));
  CHECK_THAT(load("readings", rows, clauses + " resets"), Contains("nothing new"));
  CHECK_THAT(load("readings", rows, clauses), Contains("nothing new"));
  load("readings", "value,at\n10,2024-01-01\n60,2024-02-01\n", clauses + " resets");
  CHECK(ask("unit G select used(hours)") == "1950");
}

}  // namespace
}  // namespace stepstore::test
