#include <algorithm>

#include "exchange/step/ap210/import/reading.hpp"
#include "exchange/step/ap210/terms.hpp"
#include "exchange/step/plcs/import/values.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/categories.hpp"
#include "store/model/placement/requirements.hpp"

namespace stepstore::ap210 {
namespace {

using namespace placement;

constexpr std::string_view kGrouping = "applied_group_assignment";

Instances plain_groups(Instance requirement, const PartyTerms& terms) {
  Instances groups;
  for (const Instance tie : requirement.users(kGrouping, "items")) {
    if (says(part21::role_of(tie), terms.category)) groups.push_back(tie.follow("assigned_group"));
  }
  return groups;
}

// The placement groups of one side, or the members of its plain group.
Instances things_on_side(Instance requirement, const PartyTerms& terms) {
  Instances things = joined_to(requirement, kViewLink, terms.group);
  for (const Instance group : plain_groups(requirement, terms)) {
    for (const Instance membership : group.users(kGrouping, "assigned_group")) {
      std::ranges::copy_if(membership.follow_all("items"), std::back_inserter(things),
                           [](Instance item) { return !item.is(kRequirements); });
    }
  }
  return things;
}

SpacingSide side_of(const BoardReading& board, Instance requirement, const PartyTerms& terms) {
  if (const Instances named = joined_by_property(requirement, terms.category); !named.empty()) {
    const std::string_view name = named.front().text("characterized_object.name");
    const Category* category = find_category(name);
    if (category == nullptr) fail(ErrorCode::invalid, "{} is no design object category", quote(name));
    return {.category = std::string(category->name)};
  }
  const Instances things = things_on_side(requirement, terms);
  if (things.empty()) fail(ErrorCode::invalid, "it has no {} and no {}", terms.group, terms.category);
  SpacingSide side;
  for (const Instance thing : things) {
    const std::optional<RowRef> row = board.row_of(thing);
    if (row && row->table == kGroups && things.size() == 1) return {.group = row->key};
    if (!row || (row->table != kComponents && !thing.is("component_feature")))
      unreadable(thing, "is no component, feature or group of the board");
    side.members.push_back(*row);
  }
  if (const Instances groups = plain_groups(requirement, terms); !groups.empty()) {
    side.name = board.file.import.text(groups.front(), "group.name");
    side.description = board.file.import.text(groups.front(), "group.description");
  }
  return side;
}

Measure measure_of(Instance requirement) {
  const std::string_view written = note_on(requirement, kSpacingType).value_or("");
  for (const std::string_view word : kMeasures) {
    if (says(written, word)) return value_for<Measure>(kMeasures, word);
  }
  fail(ErrorCode::invalid, "{} is no spacing type", quote(written));
}

}  // namespace

bool is_placement_clearance(Instance requirement) {
  const auto is_placed = [&](std::string_view role) {
    const Instances named = joined_by_property(requirement, role);
    const Category* category =
        named.empty() ? nullptr : find_category(named.front().text("characterized_object.name"));
    return category != nullptr &&
           (falls_under(*category, "physical component") || category->name == kAnyComponent ||
            category->name == kBoardEdge || category->name == kCutout);
  };
  // A subtype holds only on some layers or in some area.
  return requirement.entity().name == "layout_spacing_requirement" &&
         std::ranges::all_of(kLayoutCategories, is_placed);
}

Instances spaced_things(Instance requirement) {
  Instances things = things_on_side(requirement, kReferenceTerms);
  std::ranges::copy(things_on_side(requirement, kDependentTerms), std::back_inserter(things));
  return things;
}

void read_spacing(BoardReading& board, Instance requirement) {
  Import& import = board.file.import;
  const Tolerance limits = tolerance_of(import, value_of(requirement, kRequiredCharacteristic));
  const bool is_clearance = is_placement_clearance(requirement);
  const PartyTerms reference = is_clearance ? PartyTerms{.category = kLayoutCategories[0]} : kReferenceTerms;
  const PartyTerms dependent = is_clearance ? PartyTerms{.category = kLayoutCategories[1]} : kDependentTerms;
  NewSpacing spacing{side_of(board, requirement, reference), side_of(board, requirement, dependent),
                     measure_of(requirement), limits.least, limits.most};
  if (!limits.lowest()) fail(ErrorCode::invalid, "it has no required characteristic");
  if (*limits.lowest() < 0 || limits.lowest() > limits.highest())
    fail(ErrorCode::rule, "its limits are negative or in the wrong order");
  if (spacing.reference.group && spacing.reference.group == spacing.dependent.group)
    fail(ErrorCode::rule, "a group has no distance from itself");
  if (!spacing.min && !spacing.max) {
    spacing.min = limits.nominal;
    import.findings.add(part21::kAssumed, requirement.place(), "its one distance is taken for the least");
  }
  set_spacing(import.writer, board.row_of(requirement).value().key, spacing);
}

}  // namespace stepstore::ap210
