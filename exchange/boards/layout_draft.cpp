#include "exchange/boards/layout_draft.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::boards {
namespace {

using namespace placement;

struct Oddity {
  bool (*is_of)(const Component&);
  std::string_view consequence;
};

constexpr std::array<Oddity, 4> kOddities{{
    {[](const Component& c) { return c.outline.empty(); }, "without an outline will be unchecked"},
    {[](const Component& c) { return !c.position; }, "not yet placed will be left out of the checks"},
    {[](const Component& c) { return c.height == 0.0; }, "of height 0 will count as flat"},
    {[](const Component& c) { return c.offset < 0; },
     "with a negative offset will count as sunk into the board"},
}};

}  // namespace

void LayoutDraft::add_area(Side side, Outline outline, AreaOrigin origin) {
  origin.name = names_.take(origin.name, origin.limits);
  if (origin.limits) {
    board.restrictions.push_back(
        {.area = board.areas.size(), .requirement = board.requirements.size(), .limits = *origin.limits});
    board.requirements.push_back({.id = origin.name, .type = RequirementType::item_restricted});
  }
  board.areas.push_back({.id = origin.name, .side = side, .outline = std::move(outline), .origin = origin});
}

void LayoutDraft::spend(std::size_t chords) {
  chords_ += chords;
  if (chords_ > kMaxChordsOnBoard)
    fail(ErrorCode::limit, "the outlines on the board take more than {} straight edges", kMaxChordsOnBoard);
}

Board LayoutDraft::finish(Monitor& monitor) && {
  for (const auto& [is_of, consequence] : kOddities) {
    const auto first = std::ranges::find_if(board.components, is_of);
    if (first == board.components.end()) continue;
    const auto count = static_cast<std::size_t>(std::ranges::count_if(board.components, is_of));
    monitor.notice(
        fmt::format("{} {} (first: {})", counted(count, "component"), consequence, quote_name(first->id)));
  }
  return std::move(board);
}

std::size_t chords_of(const Outline& outline) {
  std::size_t chords = 0;
  for (const Loop& loop : outline) chords += flatten(loop).size();
  return chords;
}

}  // namespace stepstore::boards
