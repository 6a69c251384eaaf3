#include <catch2/catch.hpp>
#include <string>

#include "store/base/text.hpp"
#include "store/connection.hpp"
#include "store/model/locations/locations.hpp"
#include "tests/merge/contents.hpp"
#include "tests/support/fleet.hpp"

namespace stepstore::test {
namespace {

TEST_CASE("a first position that release 1 wrote is a rival of another first position") {
  const Scratch scratch;
  const std::string tablet = scratch.path("tablet.db");
  Monitor quiet;
  Connection(tablet, {}, quiet).write("", {}, [&](Writer& writer) {
    const Key location = add_location(writer, {"H1"}, {});
    // It made the key from the values.
    const Key key = writer.insert("applied_location_representation_assignment", make_key({location, 3, 4}),
                                  {{"represented_location", location}, {"role", "global"}});
    writer.insert("global_location_representation", key,
                  {{"latitude", 3}, {"latitude_unit", "deg"}, {"longitude", 4}, {"longitude_unit", "deg"}});
  });
  const auto meet = [&](const std::string& position, const std::string& question) {
    Store store(scratch.path(position + ".db"));
    store.execute("add location H1 with " + position + " because \"survey\"; merge " + quote(tablet));
    return ask(store, question);
  };
  CHECK(meet("latitude = 3, longitude = 4", "conflicts").empty());
  CHECK(meet("latitude = 1, longitude = 2", "conflicts select rule") == Lines{"one position"});
  CHECK(meet("latitude = 5, longitude = 6", R"(resolve (conflicts) with (changes where reason = "survey");
                                               locations select latitude)") == Lines{"5"});
  // A second position is no rival.
  CHECK(meet("name = hangar", "locate H1 by global with latitude = 7, longitude = 8; check").empty());
}

}  // namespace
}  // namespace stepstore::test
