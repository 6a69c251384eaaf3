#pragma once

#include <string>
#include <vector>

#include "stepstore/time_axis.hpp"
#include "store/base/time.hpp"

namespace stepstore::assist {

struct TimelineBar {
  std::string lane;   // whose history it is
  std::string label;  // bars with one label have one colour
  TimeAxis::Bar period;
  std::string note;  // shown with the dates when the pointer rests on the bar
};

Period period_of(const TimeAxis::Bar& bar);

// The bars of a lane must be together, oldest first. Those that overlap are stacked.
std::string timeline_svg(const std::string& title, const std::vector<TimelineBar>& bars);

}  // namespace stepstore::assist
