#pragma once

#include <string>
#include <vector>

// Where the compiled files of the tz database are: in $TZDIR, or else in /usr/share/zoneinfo. Windows and
// Android have no such files, so a host there brings them along and sets the variable.
namespace stepstore::platform {

std::string time_zone_directory();
// Sorted. Each is the path of a file below that directory.
std::vector<std::string> time_zone_names();

}  // namespace stepstore::platform
