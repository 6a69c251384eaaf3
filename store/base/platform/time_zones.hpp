#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// The zones of the tz database, from its compiled files in $TZDIR, or else in /usr/share/zoneinfo. Windows
// and Android have no such files, so a host there brings them along and sets the variable.
namespace stepstore::platform {

std::string time_zone_directory();
// Sorted.
std::vector<std::string> time_zone_names();

// When the clocks of a zone showed some time.
struct Showing {
  enum class Count { once, twice, never };
  Count count;
  std::int64_t first;  // if never, the instant at which the clocks jumped over it
};

// `zone` is one of those names. Times are milliseconds since 1970, and `local` counts as if the clocks showed
// UTC. Null if the zone's file cannot be read.
std::optional<Showing> when_clocks_showed(const std::string& zone, std::int64_t local);

}  // namespace stepstore::platform
