#include "query/pictures/side_view.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <utility>

#include "query/pictures/lettering.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/geometry.hpp"

namespace stepstore::placement {
namespace {

Box extent_of(const Outline& outline) { return outline.empty() ? Box() : box_of(outline.front()); }

// In the board's frame. Where the outline is unknown, a diamond marks the position.
Outline body_of(const Component& component) {
  if (!component.outline.empty()) return placed(component.outline, component.pose());
  return placed({rectangle({-1, -1}, {1, 1})}, {*component.position, 45});
}

bool is_drawn(const Board& board, const Obstacle& obstacle) {
  return !obstacle.outline.empty() && (!obstacle.component || board.components[*obstacle.component].position);
}

// For each area, that of its strictest restriction.
std::vector<std::string_view> area_styles(const Board& board) {
  std::vector<std::string_view> styles(board.areas.size(), "plain");
  for (const auto& [key, area, requirement, limits] : board.restrictions) {
    if (!limits.permitted && styles[area] != "barred") styles[area] = limits.max_height ? "capped" : "barred";
    if (styles[area] == "plain") styles[area] = "permitted";
  }
  return styles;
}

// The gravest status of a component, and the first few of its messages.
struct Mark {
  Status status = Status::waived;
  std::vector<std::string> messages;
};

class SideView {
 public:
  SideView(Svg& svg, const Board& board, Side side, const Viewport& viewport)
      : svg_(svg), board_(board), side_(side), viewport_(viewport) {}

  std::size_t draw(const std::vector<Violation>& violations) {
    for (const Violation& violation : violations) mark(violation);
    const std::vector<bool> is_edge = which_are_edges(board_.outline);
    const auto draw_loops = [&](bool edges) {
      for (Index i = 0; i < board_.outline.size(); ++i) {
        if (is_edge[i] == edges) svg_.shape(on_sheet(Outline{board_.outline[i]}), edges ? "board" : "cutout");
      }
    };
    draw_loops(true);
    draw_areas();
    draw_loops(false);
    draw_obstacles(ObstacleType::body);
    draw_obstacles(ObstacleType::courtyard);
    draw_components();
    draw_obstacles(ObstacleType::hole);
    for (const Violation& violation : violations) draw_spacing(violation);
    return write_labels();
  }

 private:
  // Labels go on last, so that no shape hides one. Those of a lower rank get the better places.
  enum class Rank { marked, distance, component, other };
  struct Label {
    Rank rank;
    Box box;
    std::string text;
    std::string style = "label";
    Lettering::Prefer prefer = Lettering::Prefer::middle;
  };

  [[nodiscard]] bool shows(const Component& component) const {
    return component.position && component.side == side_;
  }

  void mark(const Violation& violation) {
    constexpr std::size_t kMaxMessages = 5;
    for (const Item item : items_of(violation)) {
      const std::optional<Index> component = component_of(board_, item);
      if (!component) continue;
      Mark& mark = marks_[*component];
      mark.status = std::min(mark.status, violation.status);
      if (mark.messages.size() < kMaxMessages) mark.messages.push_back(describe(board_, violation));
    }
  }

  // For the spacing of two groups, all their members.
  [[nodiscard]] std::vector<Item> items_of(const Violation& violation) const {
    if (violation.other && violation.rule != Rule::overhang) return {*violation.subject, *violation.other};
    if (violation.subject) return {*violation.subject};
    if (violation.rule != Rule::spacing) return {};
    const Spacing& spacing = *board_.requirements[*violation.requirement].spacing;
    std::vector<Item> items;
    for (const std::optional<Index>& group : {spacing.reference.group, spacing.dependent.group}) {
      if (group) std::ranges::copy(board_.groups[*group].members, std::back_inserter(items));
    }
    return items;
  }

  [[nodiscard]] Point on_sheet(Point point) const {
    const auto& [extent, corner, scale] = viewport_;
    return corner + Point{point.x - extent.low.x, extent.high.y - point.y} * scale;
  }

  [[nodiscard]] Outline on_sheet(Outline outline) const {
    for (Loop& loop : outline) {
      for (Corner& corner : loop) corner = {on_sheet(corner.at), -corner.sweep};
    }
    return outline;
  }

  void draw_areas() {
    const std::vector<std::string_view> styles = area_styles(board_);
    for (Index i = 0; i < board_.areas.size(); ++i) {
      const Area& area = board_.areas[i];
      const Outline outline = on_sheet(area.is_whole_side ? board_.outline : area.outline);
      if (!area.is_on(side_) || outline.empty()) continue;
      svg_.shape(outline, styles[i], area.id);
      labels_.push_back({Rank::other, extent_of(outline), area.id, fmt::format("label {}-label", styles[i]),
                         Lettering::Prefer::top});
    }
  }

  void draw_obstacles(ObstacleType type) {
    for (Index i = 0; i < board_.obstacles.size(); ++i) {
      const Obstacle& obstacle = board_.obstacles[i];
      if (obstacle.type != type || !is_drawn(board_, obstacle) ||
          side_on(board_, obstacle) == opposite(side_))
        continue;
      const Outline outline = on_sheet(outline_on(board_, obstacle));
      const bool is_courtyard = type == ObstacleType::courtyard && obstacle.component;
      if (is_courtyard) {
        draw_piece(*obstacle.component, outline);
        continue;
      }
      svg_.shape(outline, word_for(type), name_of(board_, {Item::Kind::obstacle, i}));
      if (type == ObstacleType::body) labels_.push_back({Rank::other, extent_of(outline), obstacle.id});
    }
  }

  // Large ones first, so that they hide nothing.
  void draw_components() {
    std::multimap<double, Index> by_size;
    for (Index i = 0; i < board_.components.size(); ++i) {
      const Component& component = board_.components[i];
      if (!shows(component)) continue;
      const Point size = extent_of(body_of(component)).size();
      by_size.emplace(-size.x * size.y, i);
    }
    for (const auto& [size, i] : by_size) draw_piece(i, on_sheet(body_of(board_.components[i])));
    for (const Feature& feature : board_.features) {
      const Component& owner = board_.components[feature.component];
      if (!shows(owner) || feature.outline.empty()) continue;
      svg_.shape(on_sheet(placed(feature.outline, owner.pose())), "feature", feature.id);
    }
  }

  void draw_piece(Index index, const Outline& piece) {
    const Component& component = board_.components[index];
    const auto mark = marks_.find(index);
    const bool is_marked = mark != marks_.end();
    svg_.shape(piece, is_marked ? word_for(mark->second.status) : "passed",
               is_marked ? join(mark->second.messages, "; ") : component.id);
    labels_.push_back({is_marked ? Rank::marked : Rank::component, extent_of(piece), component.id});
  }

  [[nodiscard]] bool shows_any_of(const Violation& violation) const {
    return std::ranges::any_of(items_of(violation), [&](Item item) {
      if (item.kind == Item::Kind::obstacle) return side_on(board_, board_.obstacles[item.index]) == side_;
      const std::optional<Index> component = component_of(board_, item);
      return component && shows(board_.components[*component]);
    });
  }

  // A line between the two points that the distance was measured between, and that distance.
  void draw_spacing(const Violation& violation) {
    constexpr double kDot = 2;
    constexpr double kLabelShare = 0.85;
    if (!violation.span || violation.status != Status::violated || !shows_any_of(violation)) return;
    const Segment span{on_sheet(violation.span->first), on_sheet(violation.span->second)};
    svg_.line(span.first, span.second, "spacing");
    for (const Point end : {span.first, span.second}) svg_.shape({circle(end, kDot)}, "spacing-end");
    // On its own line if that is long enough, so that it is not taken for a neighbour's.
    const std::string text = format_number(*violation.measured) + " mm";
    const bool fits = span.length() > kSmallestLabel * text_width(text) / kLabelShare;
    const Point along = span.second - span.first;
    Point half{kSmallestLabel * text_width(text) / 2 / kLabelShare, kSmallestLabel / 2 / kLabelShare};
    if (std::abs(along.y) > std::abs(along.x)) std::swap(half.x, half.y);
    if (!fits) half = {kDot, kDot};
    labels_.push_back({Rank::distance,
                       {span.at(0.5) - half, span.at(0.5) + half},
                       text,
                       "label spacing-label",
                       fits ? Lettering::Prefer::middle : Lettering::Prefer::beside});
  }

  // The small come first, since they have the least choice.
  std::size_t write_labels() {
    std::ranges::stable_sort(labels_, {}, [](const Label& label) {
      return std::pair(label.rank, label.box.size().x * label.box.size().y);
    });
    Lettering lettering(svg_);
    std::size_t left_out = 0;
    for (const auto& [rank, box, text, style, prefer] : labels_) {
      if (!lettering.label(box, text, style, prefer) && (rank == Rank::marked || rank == Rank::component))
        ++left_out;
    }
    return left_out;
  }

  Svg& svg_;
  const Board& board_;
  Side side_;
  Viewport viewport_;
  std::map<Index, Mark> marks_;
  std::vector<Label> labels_;
};

}  // namespace

Box extent_of(const Board& board) {
  Box box = extent_of(board.outline);
  for (const Area& area : board.areas) box.add(extent_of(area.outline));
  for (const Component& component : board.components) {
    if (component.position) box.add(extent_of(body_of(component)));
  }
  for (const Obstacle& obstacle : board.obstacles) {
    if (is_drawn(board, obstacle)) box.add(extent_of(outline_on(board, obstacle)));
  }
  if (box.empty()) box.add(Point{});
  return box.grown(0.5);
}

std::size_t draw_side(Svg& svg, const Board& board, const std::vector<Violation>& violations, Side side,
                      const Viewport& viewport) {
  return SideView(svg, board, side, viewport).draw(violations);
}

}  // namespace stepstore::placement
