#include "query/pictures/side_view.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "store/base/text.hpp"

namespace stepstore::placement {
namespace {

constexpr double kLargestLabel = 13;

Box extent_of(const Outline& outline) { return outline.empty() ? Box() : box_of(outline.front()); }

// In the board's frame. Where the outline is unknown, a diamond marks the position.
Outline body_of(const Component& component) {
  if (!component.outline.empty()) return placed(component.outline, component.pose());
  return placed({rectangle({-1, -1}, {1, 1})}, {*component.position, 45});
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

  void draw(const std::vector<Violation>& violations) {
    for (const Violation& violation : violations) mark(violation);
    if (!board_.outline.empty()) svg_.shape(on_sheet(board_.outline), "board");
    const std::vector<std::string_view> styles = area_styles(board_);
    std::vector<Index> areas;
    for (Index i = 0; i < board_.areas.size(); ++i) {
      if (board_.areas[i].is_on(side_) && !board_.areas[i].outline.empty()) areas.push_back(i);
    }
    for (const Index i : areas) svg_.shape(on_sheet(board_.areas[i].outline), styles[i], board_.areas[i].id);
    for (Index i = 1; i < board_.outline.size(); ++i)
      svg_.shape(on_sheet(Outline{board_.outline[i]}), "cutout");
    draw_components();
    for (const Index i : areas) label_area(board_.areas[i], styles[i]);
    for (const Violation& violation : violations) draw_spacing(violation);
  }

 private:
  [[nodiscard]] bool shows(const Component& component) const {
    return component.position && component.side == side_;
  }

  void mark(const Violation& violation) {
    constexpr std::size_t kMaxMessages = 5;
    for (const Item item : items_of(violation)) {
      const std::optional<Index> component = component_of(board_, item);
      if (!component || !shows(board_.components[*component])) continue;
      Mark& mark = marks_[*component];
      mark.status = std::min(mark.status, violation.status);
      if (mark.messages.size() < kMaxMessages) mark.messages.push_back(describe(board_, violation));
    }
  }

  // For the spacing of two groups, all their members.
  [[nodiscard]] std::vector<Item> items_of(const Violation& violation) const {
    if (violation.other) return {*violation.subject, *violation.other};
    if (violation.subject) return {*violation.subject};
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

  // Just inside its top edge, where it is least likely to lie on a component's label.
  void label_area(const Area& area, std::string_view style) {
    const std::string& id = area.id;
    const Box box = extent_of(on_sheet(area.outline));
    const double size = std::min({11.0, 0.9 * box.size().x / text_width(id), 0.8 * box.size().y});
    svg_.text({box.centre().x, box.low.y + std::min(size, box.size().y / 2)}, id,
              fmt::format("{}-label", style), {size, Svg::Anchor::middle});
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
    for (const auto& [size, component] : by_size) draw_component(component);
    for (const Feature& feature : board_.features) {
      const Component& owner = board_.components[feature.component];
      if (!shows(owner) || feature.outline.empty()) continue;
      svg_.shape(on_sheet(placed(feature.outline, owner.pose())), "feature", feature.id);
    }
  }

  void draw_component(Index index) {
    const Component& component = board_.components[index];
    const Outline body = on_sheet(body_of(component));
    if (const auto mark = marks_.find(index); mark != marks_.end()) {
      svg_.shape(body, word_for(mark->second.status), join(mark->second.messages, "; "));
    } else {
      svg_.shape(body, "passed", component.id);
    }
    const Box box = extent_of(body);
    const auto fit = [&](double along, double across) {
      return std::min({kLargestLabel, 0.92 * along / text_width(component.id), 0.85 * across});
    };
    const double level = fit(box.size().x, box.size().y);
    const double upright = fit(box.size().y, box.size().x);
    if (component.outline.empty()) {
      svg_.text({box.high.x + 2, box.centre().y}, component.id, "label", {.size = 9});
    } else {
      svg_.text(box.centre(), component.id, "label",
                {std::max(level, upright), Svg::Anchor::middle, upright > 1.1 * level});
    }
  }

  // The middle of those of `items` that are placed, if any of them is on this side.
  [[nodiscard]] std::optional<Point> middle_of(const std::vector<Item>& items) const {
    Box box;
    bool is_on_side = false;
    for (const Item item : items) {
      const std::optional<Index> component = component_of(board_, item);
      if (!component || !board_.components[*component].position) continue;
      box.add(extent_of(body_of(board_.components[*component])));
      is_on_side = is_on_side || board_.components[*component].side == side_;
    }
    return is_on_side ? std::optional(on_sheet(box.centre())) : std::nullopt;
  }

  // A line between the two components or groups.
  void draw_spacing(const Violation& violation) {
    if (violation.rule != Rule::spacing || violation.status != Status::violated) return;
    const Spacing& spacing = *board_.requirements[*violation.requirement].spacing;
    const auto end = [&](const std::optional<Item>& item, const Party& party) {
      return item ? middle_of({*item}) : middle_of(board_.groups[*party.group].members);
    };
    const std::optional<Point> from = end(violation.subject, spacing.reference);
    const std::optional<Point> to = end(violation.other, spacing.dependent);
    if (from && to) svg_.line(*from, *to, "spacing");
  }

  Svg& svg_;
  const Board& board_;
  Side side_;
  Viewport viewport_;
  std::map<Index, Mark> marks_;
};

}  // namespace

Box extent_of(const Board& board) {
  Box box = extent_of(board.outline);
  for (const Area& area : board.areas) box.add(extent_of(area.outline));
  for (const Component& component : board.components) {
    if (component.position) box.add(extent_of(body_of(component)));
  }
  if (box.empty()) box.add(Point{});
  return box.grown(0.5);
}

void draw_side(Svg& svg, const Board& board, const std::vector<Violation>& violations, Side side,
               const Viewport& viewport) {
  SideView(svg, board, side, viewport).draw(violations);
}

}  // namespace stepstore::placement
