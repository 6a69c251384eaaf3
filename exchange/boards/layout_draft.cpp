#include "exchange/boards/layout_draft.hpp"

#include <utility>

#include "store/base/fail.hpp"

namespace stepstore::boards {

using namespace placement;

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

std::size_t chords_of(const Outline& outline) {
  std::size_t chords = 0;
  for (const Loop& loop : outline) chords += flatten(loop).size();
  return chords;
}

}  // namespace stepstore::boards
