#include "exchange/step/stated_exceptions.hpp"

#include <algorithm>
#include <array>

namespace stepstore::part21 {
namespace {

struct StatedException {
  std::string_view rule;
  std::string_view words;  // of the message
};

constexpr std::string_view kLocatedItems = "applied_location_representation_assignment.items";
constexpr std::array<StatedException, 6> kStatedExceptions{{
    {kLocatedItems, " (representation)"},
    {kLocatedItems, " (address)"},
    {kLocatedItems, " (personal_address)"},
    {kLocatedItems, " (organization)"},
    {"restrict_part_occurrence.wr2", "nothing in part_occurrences may have"},
    {"geometric_representation_item.oneof", "it is half_space_2d and primitive_2d,"},
}};

}  // namespace

bool is_stated_exception(std::string_view rule, std::string_view message) {
  return std::ranges::any_of(kStatedExceptions, [&](const StatedException& each) {
    return rule == each.rule && message.find(each.words) != std::string_view::npos;
  });
}

}  // namespace stepstore::part21
