#include <catch2/catch.hpp>

#include "tests/sheets/importer.hpp"

namespace stepstore::test {
namespace {

using Catch::Contains;

TEST_CASE_METHOD(Importer, "a register gives its part to the unit of a log, where only one fits") {
  log("A,,H,S,2020-01-01,,\nB,,H,T,2020-01-01,,\n");
  CHECK_THAT(load("units", "id,part\nA,P\nB,P\nB,Q\n"), Contains("unit A had no part, and is now P/A") &&
                                                            Contains("more than one part has that serial"));
  CHECK(ask("units on unit H select part, id order by id") == "P | A\n- | B");
  CHECK_THAT(load("units", "id,part\nA,Q\n"), Contains("the store has") && Contains("another part"));
  CHECK_THAT(load("units", "id,part\nA,P\n"), Catch::StartsWith("imported") && Contains("nothing new"));
}

TEST_CASE_METHOD(Importer, "a newer register rewrites where a unit always was, unless it has a date") {
  const std::string clause = R"(with location_category = "room")";
  load("units", "id,location\n1,A\n2,A\n", clause);
  CHECK_THAT(load("units", "id,location\n1,B\n", clause),
             Contains("never at room/A") && Contains("with at = "));
  CHECK_THAT(load("units", "id,location\n1,B\n2,B\n", "with at = 2024-06-01"),
             Catch::EndsWith("added 1 move"));
  CHECK(ask("units at 2024-01-01 select id, location") == "1 | B\n2 | A");
  CHECK(ask("count units in location B") == "2");
  load("units", "id,location\n2,A\n", "with at = today + 2 days");
  CHECK(ask("count moves ever where at = today + 2 days") == "1");
}

TEST_CASE_METHOD(Importer, "local ids keep the rooms of two schools apart") {
  const std::string rows = "id,parent\nRack,Lab\nLab,North\n101,North\n101,South\nNorth,\nSouth,-\n";
  CHECK_THAT(load("locations", rows, "dry run"), Contains("add local ids"));
  load("locations", rows, "local ids");
  CHECK(ask("locations where exists name select id, name") ==
        "North/101 | 101\nNorth/Lab | Lab\nNorth/Lab/Rack | Rack\nSouth/101 | 101");
  CHECK_THAT(load("locations", rows, "local ids"), Contains("nothing new"));
  CHECK_THAT(load("locations", rows + "Desk,101\n", "local ids"), Contains("under more than one parent"));
  CHECK_THAT(load("locations", "id,parent\n101,East\n", "local ids"), Contains("give a parent_category"));
  load("units", "id,location,school\n1,101,South\n", R"(columns location_parent = "school")");
  load("moves", "unit,location,location_parent,at\n2,Rack,Lab,2020-01-01\n");
  CHECK(ask("units select id, location") == "1 | South/101\n2 | North/Lab/Rack");
}

TEST_CASE_METHOD(Importer, "each level of a path is a place") {
  load("units", "id,location\n1,Depot > Hall 1 > Shelf\n2,Depot>Hall 2>Shelf\n", R"(path ">")");
  CHECK(ask(R"(units within location "Depot/Hall 2" select id)") == "2");
  load("locations", "id,parent,town\nBin,Depot > Hall 1,\nDepot > Hall 2,,Oslo\n", R"(path ">" local ids)");
  CHECK(ask(R"(locations within location Depot select id, town)") ==
        "Depot/Hall 1 | -\nDepot/Hall 1/Bin | -\nDepot/Hall 1/Shelf | -\nDepot/Hall 2 | Oslo\nDepot/Hall "
        "2/Shelf | -");
  std::string deep = "id,location\n3,";
  for (int level = 0; level <= 64; ++level) deep += "a>";
  CHECK_THAT(load("units", deep, R"(path ">")"), Contains("at most 64 levels"));
}

TEST_CASE_METHOD(Importer, "a kept column has a type only if every cell agrees") {
  const std::string rows =
      "id,Order No.,Cost,Mixed,Due,Either,Bought Date,Spare,Status,Empty,Secret,Description\n"
      "1,007,\"1,200.5\",5,25/03/2024,25/03/2024,20240325,true,good,,x,first\n"
      "2,12,NA,five,03/04/2024,03/25/2024,#N/A,FALSE,,,y,\n";
  const std::string clauses = "columns secret = null keep columns";
  CHECK_THAT(load("units", rows, clauses),
             Contains(R"(column "Status" is kept as status_2)") && Contains("a formula has failed"));
  CHECK(ask("properties select name, type") ==
        "bought_date | date\ncost | number\ndue | date\neither | text\nmixed | text\norder_no | text\n"
        "spare | boolean\nstatus_2 | text");
  CHECK(ask("units select order_no, cost, due, bought_date, description") ==
        "007 | 1200.5 | 2024-03-25 | 2024-03-25 | first\n12 | - | 2024-04-03 | - | -");
  CHECK_THAT(load("units", rows, clauses), Contains("nothing new"));
  CHECK_THAT(load("units", "id,cost\n2,80\n"), Contains("set 1 property value"));
  CHECK_THAT(load("units", "id,cost\n2,dear\n"), Contains("\"dear\" is not a number"));
}

TEST_CASE_METHOD(Importer, "each kind of row keeps its columns") {
  load("parts", "id,Note\nP,a\n", "keep columns");
  load("locations", "id,Note\nL,b\n", "keep columns");
  load("installations", "unit,host,slot,from,Note\n1,H,S,2020-01-01,c\n", "keep conflicts keep columns");
  load("moves", "unit,location,at,Note\nH,L,2020-01-01,d\n", "keep columns");
  for (const auto& [kind, note] :
       {std::pair("parts", "a"), {"locations", "b"}, {"installations", "c"}, {"moves", "d"}})
    CHECK(ask(fmt::format("{} select note", kind)) == note);
  load("parts", "Code,Other\nQ,e\n", R"(columns id = "Code" keep conflicts)");
  CHECK(ask("count properties") == "1");
}

TEST_CASE_METHOD(Importer, "very many places keep their positions, their properties and their indexes") {
  std::string rows = "id,latitude,longitude,Rank\n";
  for (int i = 0; i < 2100; ++i) rows += fmt::format("P{},{},{},{}\n", i, i / 100, i % 100, i);
  CHECK_THAT(load("locations", rows + "P7,0,8,7\n", "keep columns"), Contains("its position differs"));
  load("locations", rows + "P7,0,7,7\n", "keep columns");
  store.execute("add location Late with latitude = 20.01, longitude = 3");
  CHECK(ask("locations within 5 km of point(20, 3) select id, rank order by id") == "Late | -\nP2003 | 2003");
  CHECK(lines_of(store.sql("SELECT count(*) FROM sqlite_schema WHERE name = 'value_by_property'")).front() ==
        "1");
}

}  // namespace
}  // namespace stepstore::test
