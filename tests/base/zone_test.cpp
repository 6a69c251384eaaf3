#include <algorithm>
#include <catch2/catch.hpp>
#include <string>

#include "store/base/platform/time_zones.hpp"
#include "store/base/zone_rules.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {

TEST_CASE("a zone's clocks show a time once, twice or never") {
  using Count = ZoneRules::Showing::Count;
  const auto [zone, local, count, first] = GENERATE(table<std::string, std::string, Count, std::string>({
      {"Europe/Berlin", "2021-07-01T12:00", Count::once, "2021-07-01T10:00:00Z"},
      {"Europe/Berlin", "2021-03-28T02:30", Count::never, "2021-03-28T01:00:00Z"},
      {"Europe/Berlin", "2021-10-31T02:30", Count::twice, "2021-10-31T00:30:00Z"},
      {"Europe/Berlin", "1800-01-01T00:53:28", Count::once, "1800-01-01T00:00:00Z"},
      {"Europe/Berlin", "2100-03-28T02:00", Count::never, "2100-03-28T01:00:00Z"},
      {"Europe/Dublin", "2100-07-01T12:00", Count::once, "2100-07-01T11:00:00Z"},
      {"Australia/Lord_Howe", "2100-01-01T00:00", Count::once, "2099-12-31T13:00:00Z"},
      {"Pacific/Apia", "2011-12-30T12:00", Count::never, "2011-12-30T10:00:00Z"},
      {"Asia/Kolkata", "9999-01-01T05:30", Count::once, "9999-01-01T00:00:00Z"},
  }));
  const ZoneRules::Showing showing =
      ZoneRules::of_zone(zone).when_clocks_showed(parse_instant(local).value());
  CHECK(showing.count == count);
  CHECK(format_instant(showing.first) == first);
}

TEST_CASE("every zone of the system is read") {
  const std::vector<std::string> zones = platform::time_zone_names();
  CHECK(std::ranges::binary_search(zones, "America/Argentina/Salta"));
  for (const std::string& zone : zones) {
    if (zone != "localtime") ZoneRules::of_zone(zone);  // a link, which may lead nowhere
  }
}

TEST_CASE("a zone's file is refused wherever it is cut short") {
  const std::string whole = contents(platform::time_zone_directory() + "/Europe/Berlin");
  for (std::size_t size = 0; size < whole.size(); size += size + 60 < whole.size() ? 53 : 1)
    REQUIRE_THAT(error_of([&] { return ZoneRules(whole.substr(0, size)); }), Catch::Contains("damaged"));
}

}  // namespace stepstore::test
