#pragma once

#include <cstddef>
#include <string_view>

#include "store/model/placement/area_names.hpp"

namespace stepstore::boards {

inline constexpr std::string_view kNoDesignator = "NOREFDES";
// In millimetres. A file gives a narrower hole only where it means none.
inline constexpr double kNarrowestHole = 0.01;
// Over all components and obstacles, each of which has its own copy of its outline.
inline constexpr std::size_t kMaxChordsOnBoard = 50'000'000;

// A board as a reader builds it up.
class LayoutDraft {
 public:
  placement::Board board;

  // `origin.name` may be empty. With limits it gets a restriction, and a requirement of its own id.
  void add_area(placement::Side side, placement::Outline outline, placement::AreaOrigin origin);
  // Counts straight edges, and throws past kMaxChordsOnBoard.
  void spend(std::size_t chords);

 private:
  placement::AreaNames names_;
  std::size_t chords_ = 0;
};

std::size_t chords_of(const placement::Outline& outline);

}  // namespace stepstore::boards
