#pragma once

#include <string>
#include <vector>

#include "stepstore/time_axis.hpp"
#include "store/base/time.hpp"

namespace stepstore::assist {

struct TimelineBar {
  std::string label;  // bars with one label have one colour
  TimeAxis::Bar period;
  std::string note;  // shown with the dates when the pointer rests on the bar
};

// One slot's or unit's history. The bars come oldest first, and those that overlap are stacked.
struct TimelineLane {
  std::string name;
  std::vector<TimelineBar> bars = {};
};

Period period_of(const TimeAxis::Bar& bar);

std::string timeline_svg(const std::string& title, const std::vector<TimelineLane>& lanes,
                         const TimelineFrame& frame);

}  // namespace stepstore::assist
