#include "query/pictures/timeline_svg.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <span>

#include "query/pictures/svg.hpp"

namespace stepstore::assist {
namespace {

// In pixels.
constexpr double kFontSize = 12;
constexpr double kPlotWidth = 900;
constexpr double kMargin = 16;
constexpr double kHeader = 64;
constexpr double kBarHeight = 20;
constexpr double kSpacing = 6;
constexpr double kArrow = 8;
constexpr std::size_t kScaleCharacters = 95;

constexpr std::array kFills{"#a9cce8", "#f7c59a", "#b4dcae", "#f2b0b0", "#cdbde6",
                            "#d9c3ae", "#f3c2e0", "#e3e09c", "#a3dfe0", "#cfd4d9"};

std::string style_sheet() {
  std::string sheet =
      "<style>\ntext { font-family: sans-serif; fill: #1c2530; pointer-events: none }\n"
      "path { stroke: #55616f; stroke-width: .6 }\n.heading { font-weight: bold }\n.date { fill: #55616f }\n"
      ".tick { stroke: #c8ced6 }\n";
  for (std::size_t i = 0; i < kFills.size(); ++i)
    sheet += fmt::format(".bar{} {{ fill: {} }}\n", i, kFills.at(i));
  return sheet + "</style>";
}

double length_of(const std::string& text) { return kFontSize * text_width(text); }

std::string tip_of(const TimelineBar& bar) {
  return fmt::format("{}, {}{}{}", bar.label, describe(period_of(bar.period)), bar.note.empty() ? "" : ": ",
                     bar.note);
}

std::vector<TimeAxis::Bar> periods_of(const std::vector<TimelineBar>& bars) {
  std::vector<TimeAxis::Bar> periods(bars.size());
  std::ranges::transform(bars, periods.begin(), &TimelineBar::period);
  return periods;
}

class Drawing {
 public:
  explicit Drawing(const std::vector<TimelineBar>& bars) : axis_(periods_of(bars)) {
    for (const TimelineBar& bar : bars) left_ = std::max(left_, 2 * kMargin + length_of(bar.lane));
    ticks_ = axis_.ticks(kScaleCharacters);
    draw_scale();
    for (auto first = bars.begin(); first != bars.end();) {
      const auto end =
          std::find_if(first, bars.end(), [&](const TimelineBar& bar) { return bar.lane != first->lane; });
      draw_lane({first, end});
      first = end;
    }
  }

  std::string finish(const std::string& title) {
    svg_.text({kMargin, kMargin + kSpacing}, title, "heading", {.size = 15});
    const double width = std::max({right_, x_of(1), kMargin + 1.25 * length_of(title)}) + kMargin;
    return svg_.document({std::ceil(width), bottom_ + kMargin}, title, style_sheet());
  }

 private:
  [[nodiscard]] double x_of(double position) const { return left_ + position * kPlotWidth; }

  void draw_ticks(double top, double bottom) {
    for (const TimeAxis::Tick& tick : ticks_)
      svg_.line({x_of(tick.position), top}, {x_of(tick.position), bottom}, "tick");
  }

  void draw_scale() {
    draw_ticks(kHeader - kBarHeight, kHeader);
    for (const TimeAxis::Tick& tick : ticks_) {
      const double x = x_of(tick.position) + kSpacing / 2;
      if (x + length_of(tick.label) < x_of(1))
        svg_.text({x, kHeader - kBarHeight / 2}, tick.label, "date", {kFontSize});
    }
  }

  // A bar with its label takes the first track that has room for it.
  void draw_lane(std::span<const TimelineBar> bars) {
    std::vector<double> track_ends;
    std::vector<double> tops;
    for (const TimelineBar& bar : bars) {
      const double start = x_of(axis_.start_of(bar.period));
      auto track = std::ranges::find_if(track_ends, [&](double end) { return end <= start; });
      if (track == track_ends.end()) track = track_ends.emplace(track);
      *track = std::max(x_of(axis_.end_of(bar.period)), label_start(bar) + length_of(bar.label));
      right_ = std::max(right_, *track);
      tops.push_back(bottom_ + kSpacing +
                     (kBarHeight + kSpacing) * static_cast<double>(track - track_ends.begin()));
    }
    const double top = bottom_;
    bottom_ = std::ranges::max(tops) + kBarHeight + kSpacing;
    draw_ticks(top, bottom_);
    svg_.line({kMargin, top}, {x_of(1), top}, "rule");
    svg_.text({kMargin, tops.front() + kBarHeight / 2}, bars.front().lane, "lane", {kFontSize});
    for (std::size_t i = 0; i < bars.size(); ++i) draw_bar(bars[i], tops[i]);
  }

  // Inside the bar if it fits, or else after it.
  [[nodiscard]] double label_start(const TimelineBar& bar) const {
    const double inside = x_of(axis_.start_of(bar.period)) + (bar.period.from ? 0 : kArrow) + kSpacing / 2;
    const double end = x_of(axis_.end_of(bar.period));
    return inside + length_of(bar.label) <= end ? inside : end + kSpacing / 2;
  }

  // An open end is pointed.
  void draw_bar(const TimelineBar& bar, double top) {
    const double start = x_of(axis_.start_of(bar.period));
    const double end = std::max(x_of(axis_.end_of(bar.period)), start + 1);
    const double left = bar.period.from ? start : start + kArrow;
    const double right = bar.period.to ? end : end - kArrow;
    const double middle = top + kBarHeight / 2;
    const double bottom = top + kBarHeight;
    const std::size_t fill = fills_.try_emplace(bar.label, fills_.size() % kFills.size()).first->second;
    const placement::Loop loop{{{left, top}},     {{right, top}},   {{end, middle}},
                               {{right, bottom}}, {{left, bottom}}, {{start, middle}}};
    svg_.shape({loop}, fmt::format("bar{}", fill), tip_of(bar));
    svg_.text({label_start(bar), middle}, bar.label, "label", {kFontSize});
  }

  TimeAxis axis_;
  std::vector<TimeAxis::Tick> ticks_;
  double left_ = kMargin;
  double right_ = 0;
  double bottom_ = kHeader;
  std::map<std::string, std::size_t> fills_;
  Svg svg_;
};

}  // namespace

Period period_of(const TimeAxis::Bar& bar) {
  return {bar.from ? bar.from->time_since_epoch().count() : kDawn,
          bar.to ? bar.to->time_since_epoch().count() : kForever};
}

std::string timeline_svg(const std::string& title, const std::vector<TimelineBar>& bars) {
  return Drawing(bars).finish(title);
}

}  // namespace stepstore::assist
