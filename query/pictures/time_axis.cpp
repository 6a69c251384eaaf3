#include "stepstore/time_axis.hpp"

#include <algorithm>
#include <array>

namespace stepstore {
namespace {

namespace chrono = std::chrono;
using namespace std::chrono_literals;

// The distance between ticks, and the part of an ISO 8601 instant that labels them.
struct Interval {
  chrono::minutes minutes;
  int months;
  std::size_t label_length;

  [[nodiscard]] chrono::milliseconds length() const { return minutes + chrono::months(months); }
};

constexpr std::size_t kMinute = 16;
constexpr std::size_t kDay = 10;
constexpr std::size_t kMonth = 7;
constexpr std::size_t kYear = 4;
constexpr std::array kIntervals = std::to_array<Interval>({
    {1min, 0, kMinute},  {5min, 0, kMinute},   {15min, 0, kMinute}, {1h, 0, kMinute},   {3h, 0, kMinute},
    {12h, 0, kMinute},   {24h, 0, kDay},       {48h, 0, kDay},      {168h, 0, kDay},    {336h, 0, kDay},
    {0min, 1, kMonth},   {0min, 3, kMonth},    {0min, 6, kMonth},   {0min, 12, kYear},  {0min, 24, kYear},
    {0min, 60, kYear},   {0min, 120, kYear},   {0min, 240, kYear},  {0min, 600, kYear}, {0min, 1200, kYear},
    {0min, 6000, kYear}, {0min, 24000, kYear},
});

// The tick at or before `instant`, moved on by `steps` intervals.
Instant tick_from(Instant instant, const Interval& interval, int steps) {
  if (interval.months == 0)
    return instant - instant.time_since_epoch() % interval.minutes + steps * interval.minutes;
  const chrono::year_month_day day(chrono::floor<chrono::days>(instant));
  const int month =
      static_cast<int>(day.year()) * 12 + static_cast<int>(static_cast<unsigned>(day.month())) - 1;
  const chrono::months since_year_zero((month / interval.months + steps) * interval.months);
  return chrono::sys_days(0y / chrono::January / 1 + since_year_zero);
}

}  // namespace

TimeAxis::TimeAxis(const std::vector<Bar>& bars) {
  std::vector<Instant> ends;
  for (const Bar& bar : bars) {
    if (bar.from) ends.push_back(*bar.from);
    if (bar.to) ends.push_back(*bar.to);
  }
  dated_ = !ends.empty();
  if (dated_) {
    first_ = std::ranges::min(ends);
    last_ = std::ranges::max(ends);
  }
  const chrono::milliseconds margin = first_ == last_ ? chrono::days(365) : (last_ - first_) / 6 + 1ms;
  if (std::ranges::any_of(bars, [](const Bar& bar) { return !bar.from; })) first_ -= margin;
  if (first_ == last_ || std::ranges::any_of(bars, [](const Bar& bar) { return !bar.to; })) last_ += margin;
}

TimeAxis::Bar TimeAxis::visible(const Bar& bar) const {
  return {bar.from && *bar.from >= first_ ? bar.from : std::nullopt,
          bar.to && *bar.to <= last_ ? bar.to : std::nullopt};
}

double TimeAxis::position(Instant instant) const {
  return static_cast<double>((instant - first_).count()) / static_cast<double>((last_ - first_).count());
}

std::vector<TimeAxis::Tick> TimeAxis::ticks(std::size_t characters) const {
  constexpr std::size_t kSpace = 3;
  const auto* interval = std::ranges::find_if(kIntervals, [&](const Interval& candidate) {
    return position(first_ + candidate.length()) * static_cast<double>(characters) >=
           static_cast<double>(candidate.label_length + kSpace);
  });
  std::vector<Tick> ticks;
  if (!dated_ || interval == kIntervals.end()) return ticks;
  for (int step = 0; tick_from(first_, *interval, step) < last_; ++step) {
    const Instant tick = tick_from(first_, *interval, step);
    if (tick >= first_) ticks.push_back({position(tick), to_string(tick).substr(0, interval->label_length)});
  }
  return ticks;
}

}  // namespace stepstore
