#pragma once

#include "store/base/finding.hpp"
#include "store/base/monitor.hpp"
#include "store/db/database.hpp"

namespace stepstore {

// Looks at the whole store: the file, the references, everything derived, the rules and the conflicts.
Findings check_store(Database& db, Monitor& monitor);

}  // namespace stepstore
