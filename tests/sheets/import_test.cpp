#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <random>

#include "store/base/files.hpp"
#include "store/base/text.hpp"
#include "store/connection.hpp"
#include "store/db/bulk_insert.hpp"
#include "tests/sheets/importer.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace stepstore {
namespace {

using Catch::Contains;
using test::Importer;
using test::kAllStays;

// Enough rows for the bulk path: 100 slots, each filled 25 times.
std::vector<std::string> long_log() {
  std::vector<std::string> rows;
  for (int year = 2000; year < 2025; ++year) {
    for (int slot = 0; slot < 100; ++slot) {
      rows.push_back(fmt::format("U{},P,H{},S{},{}-01-01,{}-01-01,\n", (slot + 7 * year) % 150, slot / 10,
                                 slot % 10, year, year + 1));
    }
  }
  return rows;
}

TEST_CASE_METHOD(Importer, "a log makes what it names, once") {
  const std::string rows = "P1,Pump,E1,,2021-01-01,,\nE1,Engine,Jet,L,2020-01-01,9999-01-01,\n";
  CHECK(log(rows, R"(with category = "spare, used")") ==
        "row 2 names no slot, so its slot is \"\"\n"
        "imported \"file.csv\": 2 rows; added 2 parts, 2 units, 1 host, 2 slots, 2 installations");
  CHECK(ask("units within unit Jet select part, id, category") ==
        "Engine | E1 | spare, used\nPump | P1 | spare, used");
  CHECK_THAT(log(rows), Catch::EndsWith("2 rows; nothing new"));
  CHECK(test::lines_of(store.sql("SELECT count(*) FROM change")).front() == "1");
}

TEST_CASE_METHOD(Importer, "a newer copy of a log closes stays, and an older one reopens none") {
  const std::string older = "1,P,H,S,2020-01-01,,\n";
  log(older);
  CHECK_THAT(log("2,P,H,S,2021-01-01,,\n1,P,H,S,2020-01-01,2021-01-01,worn\n"),
             Contains("1 installation; closed 1 installation"));
  CHECK_THAT(log(older),
             Contains("row 2 is open, but that stay ended at 2021-01-01") && Contains("nothing new"));
  CHECK_THAT(log("1,P,H,S,2020-01-01,2020-06-01,\n"),
             Contains("the store has another end") && Contains("to 2021-01-01"));
  CHECK(ask(kAllStays) == "1 | H | S | 2020-01-01 | 2021-01-01 | worn\n2 | H | S | 2021-01-01 | - | -");
}

TEST_CASE_METHOD(Importer,
                 "bad cells and broken rules come together, and skip errors leaves no trace of them") {
  store.execute(R"(add part P; add part R; add slot S on part R with accepts = ("P"); add unit H of R;
                   add unit 0 of P; install 0 in H/S at 2010-01-01 until 2011-01-01; add unit 9 of P with stage = "planned")");
  const std::string rows =
      "1,P,H,S,2020-01-01,2022-01-01,\n"
      "2,P,H,S,2021-01-01,2023-01-01,\n"
      "3,P,H,S,2022-06-01,2024-01-01,\n"
      "4,P,H,S,2010-06-01,2012-01-01,\n"
      "5,Q,H,S,2015-01-01,2016-01-01,\n"
      "6,P,K,S,soon,,\n"
      "7,P,K,S,2020-01-01,2019-01-01,\n"
      "9,P,K,S,2020-01-01,,\n"
      "1,P,L,S,2021-01-01,2021-02-01,\n";
  const std::string error = log(rows);
  for (const char* expected :
       {"it has 8 bad rows, so nothing was loaded", "row 3: the slot holds 1 unit at a time", "(see row 2)",
        "row 5: the slot holds 1 unit at a time: P/0 in H/S", "row 6: the slot accepts only P",
        "row 7, column \"from\": \"soon\" is not a date", "row 8, column \"to\": a stay ends after it starts",
        "row 9, column \"unit\": unit P/9 is only planned", "row 10: a unit is in one slot",
        "keep conflicts"}) {
    CHECK_THAT(error, Contains(expected));
  }
  CHECK(ask("count installations ever") == "1");
  CHECK_THAT(log(rows, "skip errors dry run"),
             Contains("left out row 3") && Contains("left out 7 bad rows; the store is unchanged"));
  CHECK(ask("count installations ever") == "1");
  CHECK_THAT(log(rows, "skip errors"),
             Catch::EndsWith("2 rows; added 2 units, 2 installations; left out 7 bad rows"));
  CHECK(ask("units select id") == "0\n1\n3\n9\nH");
  CHECK(ask("parts select id") == "P\nR");
  CHECK(ask("check").empty());
}

TEST_CASE_METHOD(Importer, "keep conflicts keeps overlaps, and nothing else that is wrong") {
  const std::string rows = "1,P,H,S,2020-01-01,,\n2,P,H,S,2021-01-01,,\n";
  CHECK_THAT(log(rows + "3,P,3,S,2020-01-01,,\n", "keep conflicts"),
             Contains("row 4: no unit is within itself"));
  CHECK_THAT(log(rows, "keep conflicts"), Contains("kept 1 conflict"));
  CHECK(test::lines_of(store.sql("SELECT rule FROM conflict")) == std::vector<std::string>{"capacity"});
  CHECK_THAT(log(rows), Contains("nothing new"));
}

TEST_CASE_METHOD(Importer, "a dry run and a failure create no store") {
  CHECK_THAT(log("1,P,H,S,2020-01-01,,\n", "dry run"), Contains("added 1 part"));
  CHECK_THAT(log("1,P,H,S,never,,\n"), Catch::StartsWith("error: cannot import \"file.csv\""));
  CHECK_FALSE(file_exists(scratch.path("store.db")));
}

TEST_CASE_METHOD(Importer, "serials that differ only in case are never parted silently") {
  CHECK_THAT(log("e1,New,H,A,2020-01-01,,\nE1,New,H,B,2020-01-01,,\n"), Contains("only in case"));
  CHECK_THAT(log("f1,New,H,C,2020-01-01,,\nF1,New,H,D,2020-01-01,,\n"), Contains("only in case"));
  CHECK_THAT(load("units", "id,part\ng1,Other\nG1,Other\n"), Contains("only in case"));
  CHECK_THAT(load("units", "id,part\nh1,Other\nH1,New\n"), !Contains("only in case"));
  CHECK_THAT(load("units", "id,part\nH1,Other\n"), Contains(R"("H1" differs from unit Other/h1)"));
}

TEST_CASE_METHOD(Importer, "a register's hours are not taken for a reading silently") {
  CHECK_THAT(load("units", "id,Cost\n1,5\n", "keep columns"), !Contains("import readings"));
  CHECK_THAT(load("units", "id,TSN (h)\n1,1190\n", "keep columns"), Contains("import readings"));
}

TEST_CASE_METHOD(Importer, "cells match the store as names do, but two spellings in a file stay apart") {
  store.execute(
      "add part Pump; add part Fan; add unit a1 of Pump; add unit X of Pump; add unit X of Fan; add slot "
      "Inlet on unit Fan/X");
  CHECK_THAT(log("A1,PUMP,Fan/X,INLET,2020-01-01,,\n"),
             Contains("\"PUMP\" is taken for part Pump (and 2 more like it)") &&
                 Catch::EndsWith("added 1 installation"));
  CHECK_THAT(log("2,Pump,X,S,2020-01-01,,\n"),
             Contains("column \"host\": \"X\" names 2 units; write Fan/X or Pump/X"));
  CHECK_THAT(log("1,Valve,H,A,2020-01-01,,\n2,VALVE,H,B,2020-01-01,,\n"),
             Contains("only in case, and is kept apart"));
  CHECK_THAT(load("units", "id,part\nH,Fan\n"), Contains("unit H had no part, and is now Fan/H"));
  store.execute("add unit M; add location DE");
  CHECK_THAT(log("M,Fan,Rig,C,2020-01-01,,\n"), Contains("unit M had no part, and is now Fan/M"));
  CHECK_THAT(load("locations", "id,parent,parent_category\nFRA,DE,country\n"),
             Contains("location DE has no category of its own, so the country of that id is another"));
}

TEST_CASE("the order of rows makes no difference") {
  std::vector<std::string> rows = long_log();
  Importer sorted;
  CHECK_THAT(sorted.log(join(rows, "")), Contains("2500 installations"));
  std::ranges::shuffle(rows, std::mt19937(7));
  Importer in_two_halves;
  in_two_halves.log(join({rows.begin(), rows.begin() + 400}, ""));
  in_two_halves.store.execute("begin");
  CHECK_THAT(in_two_halves.log(join(rows, "") + "U1,P,H0,S0,2003-05-01,,\n"), Contains("error"));
  CHECK_THAT(in_two_halves.log(join(rows, "")), Contains("2100 installations"));
  in_two_halves.store.execute("commit");
  CHECK(in_two_halves.ask(kAllStays) == sorted.ask(kAllStays));
  CHECK(in_two_halves.ask("check").empty());
}

TEST_CASE_METHOD(Importer, "a cancelled import leaves the store as it was") {
  store.execute("add part P");
  options.on_progress = [this](const Progress& progress) {
    if (progress.task == "adding installations") store.cancel();
  };
  store = Store(scratch.path("store.db"), options);
  CHECK_THAT(log(join(long_log(), "")), Contains("cancelled"));
  CHECK(ask("count units") == "0");
  CHECK(test::lines_of(store.sql("SELECT count(*) FROM sqlite_schema WHERE name = 'stay_by_occupant'"))
            .front() == "1");
}

TEST_CASE("a bulk insert checks its foreign keys at the end") {
  const test::Scratch scratch;
  Monitor monitor;
  Connection connection(scratch.path("store.db"), {}, monitor);
  const auto dangle = [](Writer& writer) {
    BulkInsert bulk(writer.db(), "meter_reading", "reading_by_unit", 1'000'000);
    writer.insert("meter_reading", 1,
                  {{"definition", 42}, {"meter", "m"}, {"reading_date", 0}, {"value", 0}});
    bulk.finish();
  };
  CHECK_THAT(test::error_of([&] { connection.write("", {}, dangle); }),
             Contains("row 42 of product_definition, which is missing"));
}

TEST_CASE_METHOD(Importer, "parts are added and updated, and rows may not contradict each other") {
  load("parts", "id,name,category\nA,first,\"x, y\"\n'=1+1,,\nA,,z\n");
  CHECK(ask("parts select id, name, category") == "=1+1 | - | -\nA | first | x,y,z");
  CHECK_THAT(load("parts", "id,name,description\nA,second,\na,,\n"),
             Catch::EndsWith("added 1 part; updated 1 part"));
  CHECK_THAT(load("parts", "id,name\nB,one\nB,two\n"),
             Contains("row 3: row 2 is about the same part, but its name differs"));
}

TEST_CASE_METHOD(Importer, "units bring their parts, and have always been where they are") {
  store.execute("add location Shop; add location Yard");
  const std::string rows = "id,part,category,location\n1,P,\"pump, spare\",Shop\n2,P,pump,\n";
  load("units", rows);
  CHECK(ask("parts select id, category") == "P | pump");
  CHECK(ask("spares in location Shop at 1900-01-01 select id") == "1");
  CHECK_THAT(load("units", rows), Contains("nothing new"));
  CHECK_THAT(load("units", "id,location\n1,Yard\n"), Catch::EndsWith("updated 1 unit"));
  CHECK_THAT(load("units", "id,location\n1,Yard\n1,Shop\n2,Shopp\n"),
             Contains("its location differs") && Contains("did you mean Shop?"));
}

TEST_CASE_METHOD(Importer, "locations come in any order, with parents, positions and addresses") {
  const std::string rows =
      "id,category,parent,parent_category,latitude,longitude,altitude,town\n"
      "WDH,airport,NA,country,22°28'48\"S,17.47,5640 "
      "ft,Windhoek\nNA,country,AF,continent,,,,\nUS,country,NA,continent,,,,\n"
      "Both,,\"US, WDH\",,,,,\n";
  CHECK_THAT(load("locations", rows), Catch::EndsWith("added 4 locations, 2 parent locations, 5 links"));
  CHECK(ask("airports within continent \"AF\" select id, latitude, altitude, town") ==
        "WDH | -22.48 | 1719.072 | Windhoek");
  CHECK_THAT(load("locations", rows), Contains("nothing new"));
  CHECK_THAT(load("locations", "id,latitude,longitude,street\nWDH,-22.5,17.5,B6\n"),
             Catch::EndsWith("updated 1 location"));
  CHECK(ask("location WDH select latitude, altitude, street, town") == "-22.5 | 1719.072 | B6 | Windhoek");

  CHECK_THAT(load("locations", "id,altitude\nHill,80\n"), Contains("its altitude is not kept"));

  const std::string error =
      load("locations", "id,parent,latitude,longitude\nA,B,,\nB,A,,\nC,,91,0\nD,,1,\nE,Atlantis,,\nF,NA,,\n");
  for (const char* expected :
       {"no location is within itself", "row 4: ", "91", "row 5: a position needs both",
        "row 6, column \"parent\": there is no location \"Atlantis\"", "\"NA\" names 2 locations"}) {
    CHECK_THAT(error, Contains(expected));
  }
}

TEST_CASE_METHOD(Importer, "of readings that fall, the one that is out of line is blamed") {
  store.execute("add part P; add unit U of P; record U with hours = 10 at 2020-01-01");
  const std::string rows =
      "unit,meter,value,at\nU,hours,40,2020-05-01\nU,Hours,9000,2020-03-01\nU,hours,30,2020-04-01\nU,hours,"
      "20,2020-02-01\n"
      "U,hours,11,2019-01-01\nV,hours,1,2020-01-01\nU,hours,12,2020-01-01\n";
  const std::string error = load("readings", rows);
  for (const char* expected :
       {"it has 4 bad rows",
        "row 3, column \"value\": a meter never falls, but this reads 9000 at 2020-03-01, and row 4",
        "the store has the reading of 10 hours", "there is no unit \"V\"", "12 contradicts"}) {
    CHECK_THAT(error, Contains(expected));
  }
  CHECK_THAT(load("readings", rows, "skip errors"), Contains("added 3 readings"));
  CHECK(ask("unit U select used(hours)") == "30");
  CHECK_THAT(load("readings", rows, "skip errors"), Contains("nothing new"));
}

}  // namespace
}  // namespace stepstore
