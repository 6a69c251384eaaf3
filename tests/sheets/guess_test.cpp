#include <catch2/catch.hpp>

#include "tests/sheets/importer.hpp"
#include "tests/sheets/workbook.hpp"

namespace stepstore::test {
namespace {

using Catch::Contains;

struct Guesser : Importer {
  // The statement that the hint offers, without the file.
  std::string guess(std::string_view subject, std::string_view rows, std::string_view clauses = "") {
    const std::string error = load(subject, rows, clauses);
    const std::size_t start = error.find("run: import ");
    return start == std::string::npos ? error
                                      : replace_all(error.substr(start + 12), R"( from "file.csv")", "");
  }
  std::string paste(std::string_view offered) {
    const std::size_t gap = offered.find(' ');
    return run(fmt::format("import {} from {}{}", offered.substr(0, gap), quote(scratch.path("file.csv")),
                           offered.substr(gap)));
  }
};

TEST_CASE("the statement that is offered for missing columns loads the file") {
  struct Case {
    std::string_view subject;
    std::string_view rows;
    std::string_view offered;
  };
  const std::vector<Case> cases{
      {"installations",
       "Model,Serial,Station,Location,Depth,lat,Start Date,End Date\nM,1,WEL,10,0,-41,2020-01-01,\n",
       R"(installations columns unit = "Serial", part = "Model", host = "Station", slot = "Location", from = "Start Date", to = "End Date", host_location = "Station")"},
      {"installations", "S/N,Site,Deployed,Time,Recovered,lat,lon\n1,A,01/02/2020,14:30,,1,2\n",
       R"(moves columns unit = "S/N", location = "Site", at = ("Deployed", "Time"), until = "Recovered", latitude = "lat", longitude = "lon" dates "dmy")"},
      {"installations", "datetime,machineID,comp\n2020-01-01,1,a\n#x,1,b\n2021-01-01,1,a\n",
       R"(installations columns host = "machineID", slot = "comp", from = "datetime" comment "#" replacing)"},
      {"moves",
       ",cameraHeight,cameraID,cameraModel,locationName,Von,Zurück\n0,1.3,7,X,A,2020-01-01,2020-02-01\n",
       R"(moves columns unit = "cameraID", part = "cameraModel", location = "locationName", at = "Von", until = "Zurück")"},
      {"units", "Serial,Asset Tag,Room,School\nn/a,A1,101,North\nn/a,A2,101,South\n",
       R"(units columns id = "Asset Tag", location = "Room", location_parent = "School" with location_category = "place")"},
      {"units", "Tag,Location\nA1,Depot > Hall\n", R"(units columns id = "Tag" path ">")"},
      {"locations", "Code,Parent,Lat,Long,Elevation\nN,,1,2,3\nS,,1,2,3\n1,N,,,\n1,S,,,\n",
       R"(locations columns id = "Code", latitude = "Lat", longitude = "Long", altitude = "Elevation" local ids)"},
      {"readings",
       "Date,Car,Odometer,Litres\n2020-01-01,KNOWN,100,30\n2020-02-01,KNOWN,600,41\n2020-03-01,KNOWN,990,"
       "28\n",
       R"(readings columns unit = "Car", at = "Date" meters odometer = "Odometer")"},
  };
  for (const auto& [subject, rows, offered] : cases) {
    CAPTURE(rows);
    Guesser guesser;
    guesser.store.execute("add unit KNOWN");
    CHECK(guesser.guess(subject, rows) == offered);
    CHECK(guesser.ask("count changes") == "1");
    CHECK_THAT(guesser.paste(offered), Contains("imported"));
  }
}

TEST_CASE_METHOD(Guesser,
                 "a guess prefers the names that the store has, and leaves blank what it cannot tell") {
  store.execute("add unit T-1");
  CHECK(guess("units", "Serial,Asset Tag\n77,T-1\n") == R"(units columns id = "Asset Tag")");
  CHECK(guess("moves", "Station,Deployed\nA,2020-01-01\n") ==
        R"(moves columns unit = "...", location = "Station", at = "Deployed")");
  CHECK(guess("installations", "Machine,Was,Date\nM,a,2020-01-01\nM,b,2020-01-01\nM,a,2021-01-01\n",
              "dry run") ==
        R"(installations columns host = "Machine", slot = "...", from = "Date" replacing dry run)");
  CHECK_THAT(guess("jobs", "unit,task,Date,tz\nT-1,A,2020-01-01,Asia/Tokyo\n"),
             Catch::EndsWith(R"(zone = "tz")"));
  CHECK_THAT(guess("jobs", "unit,task,Date,tz\nT-1,A,2020-01-01,Eastern\n"),
             Catch::EndsWith(R"(zone "...")"));
  CHECK_THAT(guess("installations", "lat,x\n1,2\n"), Contains(R"(slot = "...")"));
  CHECK_THAT(guess("units", "{\n  \"id\": 1\n}\n"), Contains("it is JSON"));
}

TEST_CASE_METHOD(Guesser, "a guess in a workbook names its sheet") {
  const std::string row =
      R"(<row><c t="inlineStr"><is><t>Serial</t></is></c></row><row><c><v>1</v></c></row>)";
  const std::string path = Workbook{.sheets = {{"Notes", ""}, {"Stock", row}}}.write(scratch.path("a.xlsx"));
  CHECK_THAT(run("import units from " + quote(path)), Contains(R"(its other sheets are "Notes")") &&
                                                          Contains(R"(columns id = "Serial" sheet "Stock")"));
}

}  // namespace
}  // namespace stepstore::test
