#include "query/pictures/timeline_svg.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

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
      ".tick { stroke: #c8ced6 }\n.empty { fill: #8a6500; font-style: italic }\n"
      "path.today { stroke: #b3120a; stroke-dasharray: 4 3 }\ntext.today { fill: #b3120a }\n";
  for (std::size_t i = 0; i < kFills.size(); ++i)
    sheet += fmt::format(".bar{} {{ fill: {} }}\n", i, kFills.at(i));
  return sheet + "</style>";
}

double length_of(const std::string& text) { return kFontSize * text_width(text); }

std::string tip_of(const TimelineBar& bar) {
  return fmt::format("{}, {}{}{}", bar.label, describe(period_of(bar.period)), bar.note.empty() ? "" : ": ",
                     bar.note);
}

class Drawing {
 public:
  Drawing(const std::vector<TimelineLane>& lanes, const TimelineFrame& frame)
      : axis_({frame.span}), ticks_(axis_.ticks(kScaleCharacters)) {
    for (const TimelineLane& lane : lanes) left_ = std::max(left_, 2 * kMargin + length_of(lane.name));
    draw_scale();
    for (const TimelineLane& lane : lanes) draw_lane(lane, frame.emptiness);
    if (frame.today) mark_today(*frame.today);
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

  // With its date, since the picture outlives the day.
  void mark_today(Instant today) {
    const double x = x_of(axis_.position(today));
    const std::string day = to_string(today);
    const std::string label = "today, " + day.substr(0, day.find('T'));
    svg_.line({x, kHeader - kBarHeight}, {x, bottom_}, "today");
    svg_.text({x, bottom_ + kBarHeight / 2}, label, "today", {kFontSize, Svg::Anchor::middle});
    bottom_ += kBarHeight / 2;
    right_ = std::max(right_, x + length_of(label) / 2);
  }

  [[nodiscard]] double start_of(const TimelineBar& bar) const {
    return x_of(axis_.start_of(axis_.visible(bar.period)));
  }

  [[nodiscard]] double end_of(const TimelineBar& bar) const {
    return x_of(axis_.end_of(axis_.visible(bar.period)));
  }

  // A bar with its label takes the first track that has room for it.
  void draw_lane(const TimelineLane& lane, const std::string& emptiness) {
    const double top = bottom_;
    std::vector<double> track_ends{0};
    std::vector<double> tops;
    for (const TimelineBar& bar : lane.bars) {
      auto track = std::ranges::find_if(track_ends, [&](double end) { return end <= start_of(bar); });
      if (track == track_ends.end()) track = track_ends.emplace(track);
      *track = std::max(end_of(bar), label_start(bar) + length_of(bar.label));
      right_ = std::max(right_, *track);
      tops.push_back(top + kSpacing +
                     (kBarHeight + kSpacing) * static_cast<double>(track - track_ends.begin()));
    }
    bottom_ = top + kSpacing + (kBarHeight + kSpacing) * static_cast<double>(track_ends.size());
    draw_ticks(top, bottom_);
    svg_.line({kMargin, top}, {x_of(1), top}, "rule");
    const double middle = top + kSpacing + kBarHeight / 2;
    svg_.text({kMargin, middle}, lane.name, "lane", {kFontSize});
    if (lane.bars.empty()) svg_.text({x_of(0) + kSpacing / 2, middle}, emptiness, "empty", {kFontSize});
    for (std::size_t i = 0; i < tops.size(); ++i) draw_bar(lane.bars[i], tops[i]);
  }

  // Inside the bar if it fits, or else after it.
  [[nodiscard]] double label_start(const TimelineBar& bar) const {
    const double inside = start_of(bar) + (axis_.visible(bar.period).from ? 0 : kArrow) + kSpacing / 2;
    const double end = end_of(bar);
    return inside + length_of(bar.label) <= end ? inside : end + kSpacing / 2;
  }

  // An end that is open, or cut off, is pointed.
  void draw_bar(const TimelineBar& bar, double top) {
    const TimeAxis::Bar shown = axis_.visible(bar.period);
    const double start = start_of(bar);
    const double end = std::max(end_of(bar), start + 1);
    const double left = shown.from ? start : std::min(start + kArrow, end);
    const double right = shown.to ? end : std::max(end - kArrow, left);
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

std::string timeline_svg(const std::string& title, const std::vector<TimelineLane>& lanes,
                         const TimelineFrame& frame) {
  return Drawing(lanes, frame).finish(title);
}

}  // namespace stepstore::assist
