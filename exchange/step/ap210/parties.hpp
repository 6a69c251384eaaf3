#pragma once

#include <cstdint>
#include <vector>

#include "store/model/placement/violation.hpp"

namespace stepstore::ap210 {

// The keys of the components, features, obstacles, area and group that take part in a violation. With its
// rule, requirement and fingerprint, they tell it from every other.
inline std::vector<std::int64_t> parties_of(const placement::Board& board,
                                            const placement::Violation& violation) {
  using Kind = placement::Item::Kind;
  std::vector<std::int64_t> keys;
  for (const auto& item : {violation.subject, violation.other}) {
    if (item && item->kind == Kind::component) keys.push_back(board.components[item->index].key);
    if (item && item->kind == Kind::feature) keys.push_back(board.features[item->index].key);
    if (item && item->kind == Kind::obstacle) keys.push_back(board.obstacles[item->index].key);
  }
  if (violation.area) keys.push_back(board.areas[*violation.area].key);
  if (violation.group) keys.push_back(board.groups[*violation.group].key);
  return keys;
}

}  // namespace stepstore::ap210
