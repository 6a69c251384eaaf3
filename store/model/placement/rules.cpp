#include <fmt/format.h>

#include <array>

#include "store/core/breaches.hpp"
#include "store/model/placement/outline.hpp"
#include "store/model/placement/rules.hpp"
#include "store/model/placement/tables.hpp"

// The rules that make a board's data well formed. Whether its components are well placed is `evaluate`'s
// matter.
namespace stepstore {
namespace {

using namespace placement;

// A row of `table`, called `t`, breaks the rule if `broken` holds.
struct RowRule {
  std::string_view table;
  std::string_view statement;
  std::string_view broken;
};

static_assert(kLongestLength == 1e5, "the rules spell it out");

constexpr std::array kRowRules{
    RowRule{kBoards, "a thickness is not negative", "thickness < 0"},
    RowRule{kBoards, "a thickness is at most 100 m", "thickness > 1e5"},
    RowRule{kComponents, "a height or depth is not negative", "height < 0 OR depth < 0"},
    RowRule{kComponents, "a position has both x and y", "(x IS NULL) != (y IS NULL)"},
    RowRule{kComponents, "a position, height or depth is at most 100 m",
            "max(abs(x), abs(y)) > 1e5 OR abs(mounting_offset) > 1e5 OR height > 1e5 OR depth > 1e5"},
    RowRule{kAspects, "a volume's top is above its bottom",
            "type = 'mounting_restriction_volume' AND (top > bottom) IS NOT TRUE"},
    RowRule{kAspects, "a volume ends within 100 m of the board", "bottom < -1e5 OR top > 1e5"},
    RowRule{kAspects, "only a volume has a bottom and a top",
            "type IS NOT 'mounting_restriction_volume' AND coalesce(bottom, top) IS NOT NULL"},
    RowRule{kObstacles, "a height is not negative", "height < 0"},
    RowRule{kObstacles, "a height is at most 100 m", "height > 1e5"},
    RowRule{kRestrictions, "a height, depth or clearance is not negative",
            "maximum_positive_component_height < 0 OR maximum_negative_component_height < 0 OR "
            "mounting_clearance < 0"},
    RowRule{kRestrictions, "a height, depth or clearance is at most 100 m",
            "maximum_positive_component_height > 1e5 OR maximum_negative_component_height > 1e5 OR "
            "mounting_clearance > 1e5"},
    RowRule{kGroups, "a group is never empty: it needs at least one member",
            "NOT EXISTS (SELECT 1 FROM group_member WHERE placement_group = t.key)"},
    RowRule{
        kGroups, "a group is derived from at least one requirement",
        "NOT EXISTS (SELECT 1 FROM requirement_view_definition_relationship WHERE placement_group = t.key)"},
    RowRule{kRequirements, "an item-restricted requirement has one basis, and no other requirement has any",
            "(basis_requirement IS NOT NULL) + (basis_feature IS NOT NULL) != (type IS "
            "'item_restricted_requirement')"},
    RowRule{kRequirements, "a spacing has a min, a max or both",
            "of_spacing_type IS NOT NULL AND coalesce(lower_limit, upper_limit) IS NULL"},
    RowRule{kRequirements, "a spacing's min and max are not negative", "lower_limit < 0 OR upper_limit < 0"},
    RowRule{kRequirements, "a spacing's min and max are at most 100 m",
            "lower_limit > 1e5 OR upper_limit > 1e5"},
    RowRule{kRequirements, "a spacing's min is not above its max", "lower_limit > upper_limit"},
    RowRule{kRequirements, "a group has no distance from itself; to space its members, name its members",
            "reference_group = dependent_group"},
    RowRule{kRequirements, "neither side of a spacing is empty", R"(of_spacing_type IS NOT NULL AND (
        coalesce(reference_group, reference_category,
                 (SELECT 1 FROM applied_group_assignment
                  WHERE requirement = t.key AND role = 'reference')) IS NULL OR
        coalesce(dependent_group, dependent_category,
                 (SELECT 1 FROM applied_group_assignment
                  WHERE requirement = t.key AND role = 'dependent')) IS NULL))"},
};

template <const std::string_view& kTable>
void check_rows(Database& db, std::span<const Key> keys, Breaches& found) {
  std::string cases;
  for (std::size_t i = 0; i < kRowRules.size(); ++i) {
    if (kRowRules.at(i).table == kTable) cases += fmt::format(" WHEN {} THEN {}", kRowRules.at(i).broken, i);
  }
  const std::string first_broken =
      fmt::format("SELECT CASE{} END FROM {} AS t WHERE key = ?1", cases, kTable);
  for (const Key key : keys) {
    if (const auto rule = db.integer(first_broken, {key})) {
      found.push_back(breach_of(db, "board", key, kRowRules.at(*rule).statement, {{kTable, key}}));
    }
  }
}

void check_bases(Database& db, std::span<const Key> requirements, Breaches& found) {
  const auto basis_of = [&](Key requirement) {
    const auto basis = db.integer(
        "SELECT basis_requirement FROM predefined_requirement_view_definition WHERE key = ?1", {requirement});
    return basis ? std::vector<Edge>{{requirement, requirement, *basis}} : std::vector<Edge>{};
  };
  report_cycles(db, find_cycles(requirements, basis_of), kRequirements, "no requirement is based on itself",
                found);
}

}  // namespace

std::vector<Checker> placement_checkers() {
  return {
      {"boards", {{kBoards, "key"}}, check_rows<kBoards>},
      {"components", {{kComponents, "key"}}, check_rows<kComponents>},
      {"areas", {{kAspects, "key"}}, check_rows<kAspects>},
      {"obstacles", {{kObstacles, "key"}}, check_rows<kObstacles>},
      {"restrictions", {{kRestrictions, "key"}}, check_rows<kRestrictions>},
      {"groups",
       {{kGroups, "key"}, {kMembers, "placement_group"}, {kDerivations, "placement_group"}},
       check_rows<kGroups>},
      {"requirements", {{kRequirements, "key"}, {kSpacedMembers, "requirement"}}, check_rows<kRequirements>},
      {"bases", {{kRequirements, "key"}}, check_bases, true},
  };
}

}  // namespace stepstore
