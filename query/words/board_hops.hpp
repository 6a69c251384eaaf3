#pragma once

#include <string_view>

#include "query/vocabulary/vocabulary.hpp"
#include "store/model/placement/tables.hpp"

// What the words for boards and those for their requirements share.
namespace stepstore::hops {

inline constexpr Hop kComponentToBoard{placement::kComponents, "key", "board"};
inline constexpr Hop kAreaToBoard{placement::kAspects, "key", "board", "$.board IS NOT NULL"};
inline constexpr Hop kObstacleToBoard{placement::kObstacles, "key", "board"};
inline constexpr Hop kGroupToBoard{placement::kGroups, "key", "board"};
inline constexpr Hop kRequirementToBoard{placement::kRequirements, "key", "board"};
inline constexpr Hop kRestrictionToArea{placement::kRestrictions, "key", "area"};
inline constexpr Hop kComponentToGroup{placement::kMembers, "component", "placement_group",
                                       "$.component IS NOT NULL"};
inline constexpr Hop kFeatureToGroup{placement::kMembers, "feature", "placement_group",
                                     "$.feature IS NOT NULL"};
inline constexpr Hop kGroupToArea{placement::kConfinements, "placement_group", "area"};

inline constexpr Hop kViolationToBoard{"violation", "key", "board"};
inline constexpr Hop kViolationToComponent{"violation", "key", "component", "$.component IS NOT NULL"};
inline constexpr Hop kViolationToArea{"violation", "key", "area", "$.area IS NOT NULL"};

}  // namespace stepstore::hops

namespace stepstore {

inline Attribute length_attribute(std::string_view name, std::string_view sql, std::string_view help) {
  return {name, Type::real, sql, help, "mm"};
}

// Of a restriction's row.
std::vector<Attribute> limit_attributes();

}  // namespace stepstore
