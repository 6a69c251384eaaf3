#pragma once

#include "store/base/monitor.hpp"
#include "store/db/database.hpp"

namespace stepstore::placement {

// Defines the read-only virtual tables
//
//   violation(board, key, component, other, area, restriction, requirement, placement_group, feature,
//             other_feature, position, rule, status, measured, allowed, message, reason, obstacle)
//   component_within(board, component, area)
//
// `monitor` must outlive `db`.
void define_computed_tables(Database& db, Monitor& monitor);

}  // namespace stepstore::placement
