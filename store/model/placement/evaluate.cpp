#include <algorithm>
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
        if (layout.is_placed(member)) report.add(violation, !layout.lies_within(member, {area}));
      }
    }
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
  return report.finish();
}

}  // namespace stepstore::placement
