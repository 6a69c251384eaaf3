#include "store/base/platform/time_zones.hpp"

#include <cctz/civil_time.h>
#include <cctz/time_zone.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdlib>
#include <string_view>

#include "store/base/platform/file_system.hpp"

namespace stepstore::platform {
namespace {

// These lie among the zones, as do tables with a dot in their names.
constexpr std::array<std::string_view, 7> kNotZones{"posix",       "posixrules", "right",   "Factory",
                                                    "leapseconds", "+VERSION",   "SECURITY"};

// `region` is empty, or ends with a slash.
void collect_zones(const std::string& root, const std::string& region, std::vector<std::string>& zones) {
  for (const std::string& name : list_directory(root + region)) {
    if (name.find('.') != std::string::npos || std::ranges::count(kNotZones, name) > 0) continue;
    const std::string zone = region + name;
    if (status(root + zone).is_directory()) {
      collect_zones(root, zone + '/', zones);
    } else {
      zones.push_back(zone);
    }
  }
}

std::int64_t millis_of(cctz::time_point<cctz::seconds> instant) {
  return instant.time_since_epoch().count() * 1000;
}

}  // namespace

// Where cctz looks.
std::string time_zone_directory() {
  const char* chosen = std::getenv("TZDIR");
  return chosen != nullptr && *chosen != '\0' ? chosen : "/usr/share/zoneinfo";
}

std::vector<std::string> time_zone_names() {
  std::vector<std::string> zones;
  collect_zones(time_zone_directory() + '/', "", zones);
  std::ranges::sort(zones);
  return zones;
}

std::optional<Showing> when_clocks_showed(const std::string& zone, std::int64_t local) {
  using Lookup = cctz::time_zone::civil_lookup;
  cctz::time_zone rules;  // cctz reads each file once
  if (!cctz::load_time_zone(zone, &rules)) return std::nullopt;
  const std::int64_t seconds =
      std::chrono::floor<std::chrono::seconds>(std::chrono::milliseconds(local)).count();
  const Lookup found = rules.lookup(cctz::civil_second() + seconds);
  if (found.kind == Lookup::SKIPPED) return Showing{Showing::Count::never, millis_of(found.trans)};
  return Showing{found.kind == Lookup::UNIQUE ? Showing::Count::once : Showing::Count::twice,
                 millis_of(found.pre) + (local - seconds * 1000)};
}

}  // namespace stepstore::platform
