#pragma once

#include <cstddef>

#include "exchange/step/ap210/import/measures.hpp"
#include "store/model/placement/strokes.hpp"

namespace stepstore::ap210 {

// Bounds the work on one shape, whose instances may refer to each other in a ring or many times over.
class Budget {
 public:
  static constexpr std::size_t kMaxSteps = 4 * placement::kMaxChords;
  static constexpr int kMaxDepth = 16;

  // Throws when it is used up.
  void spend(Instance instance, int depth, std::size_t steps = 1);

 private:
  std::size_t spent_ = 0;
};

// Of a closed curve: a polyline, a circle, or a composite of these and of trimmed lines and circles.
placement::Loop loop_of(Instance curve, const Scale& scale, Budget& budget);

// Joins the curves end to end, in whatever order and direction they come.
placement::Strokes strokes_of(const Instances& curves, const Scale& scale, Budget& budget);

}  // namespace stepstore::ap210
