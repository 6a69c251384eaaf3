#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "store/model/placement/board.hpp"

namespace stepstore::placement {

// Gives the areas of a layout their ids. One that its file does not name is numbered: KEEPIN-1, KEEPOUT-1 or
// REGION-1, by whether it permits components, bars them, or has no limits.
class AreaNames {
 public:
  void reserve(std::string_view id) { taken_.emplace(id); }
  // `name` if it is free, and else that or the word for its limits, with the next number.
  std::string take(std::string_view name, const std::optional<Limits>& limits);

  static bool is_numbered(std::string_view id);

 private:
  std::set<std::string> taken_;
  std::map<std::string, std::size_t> counts_;
};

}  // namespace stepstore::placement
