#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "stepstore/value.hpp"

namespace stepstore {

// The scale on which to draw the rows of a timeline. It does not depend on the present time.
class TimeAxis {
 public:
  // A missing end is open.
  struct Bar {
    std::optional<Instant> from;
    std::optional<Instant> to;
  };
  struct Tick {
    double position;
    std::string label;
  };

  // Covers every bar, with a margin on a side where one is open.
  explicit TimeAxis(const std::vector<Bar>& bars);

  // The part of `bar` that is on the axis. An end that is cut off becomes open.
  [[nodiscard]] Bar visible(const Bar& bar) const;

  // Positions on the axis run from 0 to 1.
  [[nodiscard]] double position(Instant instant) const;
  [[nodiscard]] double start_of(const Bar& bar) const { return bar.from ? position(*bar.from) : 0; }
  [[nodiscard]] double end_of(const Bar& bar) const { return bar.to ? position(*bar.to) : 1; }

  // At round years, months, days or times, with room for each label on an axis that is `characters` long.
  [[nodiscard]] std::vector<Tick> ticks(std::size_t characters) const;

 private:
  Instant first_;
  Instant last_;
  bool dated_ = false;
};

// What the picture of a timeline shows besides its rows.
struct TimelineFrame {
  // A slot that has no stay among the rows.
  struct EmptyLane {
    std::size_t before = 0;  // the row that it goes in front of
    std::string host;
    std::string slot;
  };

  // For the axis, with both ends: the period of `during`, or else from the first stay to past today.
  TimeAxis::Bar span;
  std::optional<Instant> today;  // if it is in the span
  std::vector<EmptyLane> empty_lanes;
  std::string emptiness;  // what to write in those, as "never filled"
};

}  // namespace stepstore
