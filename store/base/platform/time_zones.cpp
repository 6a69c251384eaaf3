#include "store/base/platform/time_zones.hpp"

#include <algorithm>
#include <array>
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

}  // namespace

std::string time_zone_directory() {
  const std::string chosen = environment("TZDIR");
  return chosen.empty() ? "/usr/share/zoneinfo" : chosen;
}

std::vector<std::string> time_zone_names() {
  std::vector<std::string> zones;
  collect_zones(time_zone_directory() + '/', "", zones);
  std::ranges::sort(zones);
  return zones;
}

}  // namespace stepstore::platform
