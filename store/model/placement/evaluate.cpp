#include <algorithm>
#include <set>
#include <tuple>
#include <unordered_map>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/report.hpp"

namespace stepstore::placement {
namespace {

void check_groups(const Layout& layout, Report& report) {
  const std::vector<Group>& groups = layout.board().groups;
  for (Index i = 0; i < groups.size(); ++i) {
    Violation violation{.rule = Rule::group, .group = i};
    if (!groups[i].requirements.empty()) violation.requirement = groups[i].requirements.front();
    for (const Index area : groups[i].areas) {
      violation.area = area;
      for (const Item member : groups[i].members) {
        report.tick();
        violation.subject = member;
        if (layout.is_placed(member)) report.add(violation, !layout.lies_wholly_within(member, {area}));
      }
    }
  }
}

// A requirement is not met just because what it is about has left the layout.
void check_gone(const Board& board, Report& report) {
  std::set<std::pair<Item, Index>> told;
  const auto note = [&](Item item, Index requirement, std::optional<Index> group = std::nullopt) {
    const std::optional<Index> owner = component_of(board, item);
    if (!owner || !board.components[*owner].is_gone) return;
    if (!told.emplace(item, requirement).second && !group) return;
    report.add({.rule = Rule::gone, .subject = item, .group = group, .requirement = requirement},
               Verdict::in_doubt("its position"));
  };
  for (Index i = 0; i < board.groups.size(); ++i) {
    const Group& group = board.groups[i];
    for (const Item member : group.members) {
      if (!group.requirements.empty()) note(member, group.requirements.front(), i);
    }
  }
  for (Index i = 0; i < board.requirements.size(); ++i) {
    const Requirement& requirement = board.requirements[i];
    for (const Index component : requirement.binds) note({Item::Kind::component, component}, i);
    if (!requirement.spacing) continue;
    for (const Item member : requirement.spacing->reference.members) note(member, i);
    for (const Item member : requirement.spacing->dependent.members) note(member, i);
  }
}

void apply_waivers(const Board& board, std::vector<Violation>& violations) {
  if (board.waivers.empty()) return;
  std::unordered_map<std::int64_t, Index> waivers;
  for (Index i = 0; i < board.waivers.size(); ++i) waivers.emplace(board.waivers[i].violation, i);
  for (Violation& violation : violations) {
    const auto found = waivers.find(key_of(board, violation));
    if (found == waivers.end() ||
        board.waivers[found->second].fingerprint != fingerprint_of(board, violation))
      continue;
    violation.status = Status::waived;
    violation.waiver = found->second;
  }
}

}  // namespace

void Report::add(Violation violation, Verdict broken) {
  if (!broken.possible) return;
  if (violations_.size() == kMaxViolations) {
    throw Error(ErrorCode::limit,
                fmt::format("board {} has more than {} violations", quote_name(board_.id), kMaxViolations),
                "look for a spacing whose max holds between too many components, or for missing outlines");
  }
  violation.status = broken.certain() ? Status::violated : Status::unchecked;
  violation.unknown = broken.unknown;
  if (violation.measured) violation.measured = rounded(*violation.measured);
  violations_.push_back(violation);
}

void Report::tick() {
  constexpr std::uint64_t kTicksPerReport = 2048;
  if (++ticks_ % kTicksPerReport == 0) monitor_.progress("checking placement", ticks_, 0);
}

std::vector<Violation> Report::finish() {
  std::ranges::stable_sort(violations_, {}, [](const Violation& violation) {
    return std::tie(violation.rule, violation.subject, violation.other);
  });
  apply_waivers(board_, violations_);
  return std::move(violations_);
}

std::vector<Violation> evaluate(const Board& board, Monitor& monitor) {
  const Layout layout(board);
  Report report(board, monitor);
  check_restrictions(layout, report);
  check_groups(layout, report);
  for (Index i = 0; i < board.requirements.size(); ++i) {
    if (board.requirements[i].spacing) check_spacing(layout, i, report);
  }
  for (const Ban& ban : board.bans) check_clash(layout, ban, report);
  check_gone(board, report);
  return report.finish();
}

}  // namespace stepstore::placement
