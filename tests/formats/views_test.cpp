// The plain views of schema.sql must say what the language says, to a program that knows only SQLite.

#include <fmt/format.h>

#include <catch2/catch.hpp>

#include "store/db/database.hpp"
#include "tests/support/fleet.hpp"

namespace stepstore::test {

TEST_CASE_METHOD(Fleet, "the plain views agree with the language") {
  Store store(path);
  store.execute(R"(add location HUB; add location DEPOT in HUB; link HUB to CPH as "same as";
                   move JET-1 to DEPOT at 2023-01-01; add unit SPARE; plan E5 in JET-1/LEFT at 2030-01-01)");
  Database plain(path, {});
  const auto agree = [&](const std::string& sql, const std::string& question) {
    CAPTURE(sql, question);
    CHECK(plain.texts(sql + " ORDER BY 1") == ask(store, question));
  };
  agree("SELECT unit FROM units", "units select id order by id");
  agree(R"(SELECT DISTINCT unit FROM installations NATURAL JOIN unit_categories
           WHERE category = 'engine' AND host = 'JET-1' AND slot = 'LEFT')",
        "all engines ever in slot LEFT on unit JET-1 select id order by id");
  agree("SELECT count(*) FROM installations", "count installations ever");
  CHECK(plain.texts("SELECT from_time FROM installations WHERE unit = 'E1' ORDER BY 1 LIMIT 1") ==
        std::vector<std::string>{"2019-04-01T00:00:00.000Z"});

  for (const std::string& place : ask(store, "locations select id")) {
    agree(fmt::format("SELECT location FROM location_hierarchy WHERE within_location = '{}'", place),
          fmt::format("locations within location '{}' select id order by id", place));
    for (const std::string_view day :
         {"2019-01-01", "2021-06-01", "2022-04-01", "2023-06-01", "2025-06-01"}) {
      agree(fmt::format(R"(SELECT unit FROM unit_locations WHERE location = '{0}'
                             AND coalesce(from_time <= '{1}T12', true) AND coalesce(to_time > '{1}T12', true))",
                        place, day),
            fmt::format("location '{}'.units at {}T12:00 select id order by id", place, day));
    }
  }
}

}  // namespace stepstore::test
