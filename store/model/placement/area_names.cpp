#include "store/model/placement/area_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace stepstore::placement {
namespace {

constexpr std::array<std::string_view, 3> kAreaStems{"KEEPOUT", "KEEPIN", "REGION"};

}  // namespace

std::string AreaNames::take(std::string_view name, const std::optional<Limits>& limits) {
  if (!name.empty() && taken_.emplace(name).second) return std::string(name);
  const bool is_named = !name.empty() && !is_numbered(name);
  const std::string stem(is_named ? name : kAreaStems.at(!limits ? 2 : limits->permitted ? 1 : 0));
  std::size_t& count = counts_.try_emplace(stem, is_named ? 1 : 0).first->second;
  while (true) {
    std::string id = fmt::format("{}-{}", stem, ++count);
    if (taken_.insert(id).second) return id;
  }
}

bool AreaNames::is_numbered(std::string_view id) {
  const std::size_t dash = id.find_last_not_of("0123456789");
  return dash != std::string_view::npos && dash + 1 < id.size() && id[dash] == '-' &&
         std::ranges::count(kAreaStems, id.substr(0, dash)) > 0;
}

}  // namespace stepstore::placement
