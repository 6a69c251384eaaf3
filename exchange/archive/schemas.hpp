#pragma once

#include <string>
#include <vector>

#include "exchange/archive/archive.hpp"
#include "exchange/archive/directories.hpp"
#include "store/base/monitor.hpp"

// The EXPRESS schemas that an archive keeps. Each is for the files of the bag whose headers name it.
namespace stepstore::archive {

// Copies them into a bag that has its Part 21 file and its sources. Refuses one that is malformed, or that is
// the schema of none of those.
void keep_schemas(const WorkDirectory& bag, const std::vector<std::string>& paths, Monitor& monitor);

// Of a bag whose files are sound. A source is another program's work, so what it breaks is only a notice.
void validate_against_kept_schemas(const std::string& bag, Verdict& verdict, Monitor& monitor);

}  // namespace stepstore::archive
