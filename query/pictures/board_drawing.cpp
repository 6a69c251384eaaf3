#include "query/pictures/board_drawing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "query/pictures/lettering.hpp"
#include "query/pictures/side_view.hpp"
#include "store/base/text.hpp"

namespace stepstore::placement {
namespace {

constexpr double kMargin = 24;
constexpr double kLineHeight = 20;
constexpr std::size_t kMaxListed = 30;

constexpr std::string_view kDefinitions = R"svg(
<pattern id="hatch" width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
<rect width="7" height="7" fill="#8e5bb5" opacity=".1"/><rect width="1.2" height="7" fill="#8e5bb5" opacity=".6"/>
</pattern>
<style>
path { fill-rule: evenodd; stroke-linejoin: round; stroke-width: 1 }
text { font-family: sans-serif; fill: #1c2530; pointer-events: none }
.heading { font-weight: bold }
.label { stroke: white; stroke-opacity: .7; stroke-width: 2; stroke-linejoin: round; paint-order: stroke }
.board { fill: #f4f2ea; stroke: #1c2530; stroke-width: 1.5 }
.permitted { fill: #2e9e5b; fill-opacity: .1; stroke: #1f7a44 }
.barred { fill: url(#hatch); stroke: #6d3a96 }
.capped { fill: #8e5bb5; fill-opacity: .07; stroke: #6d3a96; stroke-dasharray: 8 2 2 2 }
.cutout { fill: white; stroke: #1c2530; stroke-width: 1.5 }
.hole { fill: white; stroke: #1c2530; stroke-width: .6 }
.body { fill: #9a8c7a; fill-opacity: .5; stroke: #5c5040 }
.plain { fill: none; stroke: #1f62c4; stroke-dasharray: 6 3 }
.permitted-label { fill: #1f7a44 } .barred-label, .capped-label { fill: #6d3a96 } .plain-label { fill: #1f62c4 }
.passed { fill: #cfd6de; fill-opacity: .8; stroke: #55616f; stroke-width: .5 }
.violated { fill: #ff7a6b; fill-opacity: .8; stroke: #b3120a; stroke-width: 1.5 }
.unchecked { fill: #ffe08a; fill-opacity: .8; stroke: #8a6500; stroke-dasharray: 2 2 }
.waived { fill: #b5e3f2; fill-opacity: .8; stroke: #b3120a; stroke-dasharray: 4 2 }
.feature { fill: none; stroke: #55616f; stroke-width: .5 }
.spacing { stroke: #b3120a; stroke-width: 1.5 }
.spacing-end { fill: #b3120a } .spacing-label { fill: #b3120a; stroke-opacity: 1; stroke-width: 4 }
.scale { stroke: #1c2530; stroke-width: 2 }
</style>
)svg";

constexpr std::array<std::pair<std::string_view, std::string_view>, 10> kLegend{{
    {"passed", "component"},
    {"violated", "violated"},
    {"unchecked", "unchecked"},
    {"waived", "waived"},
    {"permitted", "permitted area"},
    {"barred", "keep-out"},
    {"capped", "keep-out for tall parts"},
    {"plain", "other area"},
    {"body", "obstacle"},
    {"hole", "hole"},
}};

// In pixels to the millimetre: large enough for nine labels in ten to fit their components, within reason.
double scale_for(const Board& board, const Box& extent) {
  std::vector<double> needed;
  for (const Component& component : board.components) {
    if (component.position && !component.outline.empty())
      needed.push_back(kSmallestLabel / fitting_size(component.id, box_of(component.outline.front()).size()));
  }
  std::ranges::sort(needed);
  const double longest = std::max(extent.size().x, extent.size().y);
  const double wanted = needed.empty() ? 0 : needed[needed.size() * 9 / 10] * longest;
  const double most = std::max(1600.0, 120 * std::sqrt(static_cast<double>(board.components.size())));
  return std::clamp(wanted, 520.0, most) / longest;
}

class Drawing {
 public:
  Drawing(const Board& board, const std::vector<Violation>& violations)
      : board_(board),
        violations_(violations),
        extent_(extent_of(board)),
        scale_(scale_for(board, extent_)) {}

  std::string finish() {
    const Point panel = extent_.size() * scale_;
    const std::string title = "Board " + (board_.unique_name.empty() ? board_.id : board_.unique_name);
    svg_.text({kMargin, kMargin}, title, "heading", {.size = 18});
    const Point first{kMargin, kMargin + 4 * kLineHeight};
    const bool stacked = panel.x > 2 * panel.y;
    const Point second = first + (stacked ? Point{0, panel.y + 2 * kLineHeight}
                                          : Point{std::max(panel.x, 200.0) + kMargin, 0});
    draw_panel(Side::top, first);
    draw_panel(Side::bottom, second);
    svg_.text({kMargin, kMargin + kLineHeight + 2}, summary(), "note", {});
    pen_ = {kMargin, second.y + panel.y + kLineHeight};
    width_ = second.x + std::max(panel.x, 260.0);
    draw_scale();
    draw_legend();
    list_violations();
    return svg_.document({std::ceil(width_ + kMargin), std::ceil(pen_.y)}, title, kDefinitions);
  }

 private:
  [[nodiscard]] std::string summary() const {
    const auto count = [&](Status status) {
      return std::ranges::count(violations_, status, &Violation::status);
    };
    const auto unplaced =
        std::ranges::count_if(board_.components, [](const Component& c) { return !c.position; });
    return fmt::format("{}{}; {} violated, {} unchecked, {} waived{}",
                       counted(board_.components.size(), "component"),
                       unplaced > 0 ? fmt::format(" ({} not placed)", unplaced) : "", count(Status::violated),
                       count(Status::unchecked), count(Status::waived),
                       unlabelled_ > 0 ? "; no room for " + counted(unlabelled_, "label") : "");
  }

  void draw_panel(Side side, Point corner) {
    svg_.text(corner - Point{0, 14}, side == Side::top ? "Top" : "Bottom, seen through the board", "heading",
              {});
    unlabelled_ += draw_side(svg_, board_, violations_, side, {extent_, corner, scale_});
  }

  void draw_scale() {
    const double millimetres = std::pow(10, std::floor(std::log10(200 / scale_)));
    const Point end = pen_ + Point{millimetres * scale_, 0};
    svg_.line(pen_, end, "scale");
    svg_.text(end + Point{6, 0}, format_number(millimetres) + " mm", "note", {});
    pen_.y += 1.3 * kLineHeight;
  }

  // A swatch and its text. Returns where they end.
  double key(Point at, std::string_view style, std::string_view text) {
    constexpr double kProseWidth = 0.82;  // of the width of a label, which is mostly capitals
    if (style == "spacing") {
      svg_.line(at, at + Point{18, 0}, style);
    } else {
      svg_.shape({rectangle(at - Point{0, 6}, at + Point{18, 6})}, style);
    }
    svg_.text(at + Point{24, 0}, text, "note", {});
    const double end = at.x + 24 + kProseWidth * Svg::Font{}.size * text_width(text);
    width_ = std::max(width_, end);
    return end;
  }

  void draw_legend() {
    Point at = pen_;
    const double limit = std::max(width_, 800.0) - 200;
    for (const auto& [style, text] : kLegend) {
      at.x = key(at, style, text) + 20;
      if (at.x > limit) at = {kMargin, pen_.y += kLineHeight};
    }
    key(at, "spacing", "wrong spacing");
    pen_.y += 1.6 * kLineHeight;
  }

  void list_violations() {
    std::size_t listed = 0;
    for (const Status status : {Status::violated, Status::unchecked, Status::waived}) {
      for (const Violation& violation : violations_) {
        if (violation.status != status || listed == kMaxListed) continue;
        const std::string reason =
            violation.waiver ? " (" + board_.waivers[*violation.waiver].reason + ")" : "";
        key(pen_, word_for(status),
            fmt::format("{}: {}{}", word_for(violation.rule), describe(board_, violation), reason));
        pen_.y += kLineHeight;
        ++listed;
      }
    }
    if (listed == violations_.size()) return;
    svg_.text(pen_, fmt::format("and {} more", violations_.size() - listed), "note", {});
    pen_.y += kLineHeight;
  }

  const Board& board_;
  const std::vector<Violation>& violations_;
  Box extent_;
  double scale_;
  std::size_t unlabelled_ = 0;
  Svg svg_;
  Point pen_;  // where the next line of notes goes
  double width_ = 0;
};

}  // namespace

std::string draw(const Board& board, const std::vector<Violation>& violations) {
  return Drawing(board, violations).finish();
}

}  // namespace stepstore::placement
