#include "store/model/placement/layout.hpp"

#include <algorithm>

#include "store/model/placement/violation.hpp"

namespace stepstore::placement {
namespace {

constexpr std::string_view kAreaOutline = "the outline of an area";

std::optional<Region> region_on(const Component& component, const Outline& outline) {
  if (!component.position || outline.empty()) return std::nullopt;
  return Region(placed(outline, component.pose()));
}

const Region* pointer_to(const std::optional<Region>& region) { return region ? &*region : nullptr; }

Verdict shares_heights(const Component& component, const std::optional<Extent>& extent) {
  if (!extent) return Verdict::of(true);
  if (component.offset >= extent->top - kTolerance) return Verdict::of(false);
  if (component.offset >= extent->bottom) return Verdict::of(true);
  const std::optional<double> top = total_height(component);
  return top ? Verdict::of(*top > extent->bottom + kTolerance) : Verdict::in_doubt(kItsHeight);
}

bool spans(const Extent& outer, const Extent& inner) {
  return outer.bottom <= inner.bottom + kTolerance && inner.top <= outer.top + kTolerance;
}

}  // namespace

std::optional<double> total_height(const Component& component) {
  return component.height ? std::optional(component.offset + *component.height) : std::nullopt;
}

Outline outline_on(const Board& board, const Obstacle& obstacle) {
  return placed(placed(obstacle.outline, {obstacle.at}),
                obstacle.component ? board.components[*obstacle.component].pose() : Pose{});
}

Side side_on(const Board& board, const Obstacle& obstacle) {
  const bool is_flipped = obstacle.component && board.components[*obstacle.component].side == Side::bottom;
  return is_flipped ? opposite(obstacle.side) : obstacle.side;
}

Layout::Layout(const Board& board) : board_(board) {
  auto& [components, features, edges, cutouts, obstacles] = items_;
  components.reserve(board.components.size());
  for (const Component& component : board.components)
    components.push_back(region_on(component, component.outline));
  for (const Feature& feature : board.features) {
    features.push_back(region_on(board.components[feature.component], feature.outline));
  }
  edges.resize(1);
  cutouts.resize(1);
  if (!board.outline.empty()) edges.front().emplace(Outline{board.outline.front()}, Region::Fill::edge_only);
  for (Index i = 1; i < board.outline.size(); ++i) cutouts.emplace_back(Outline{board.outline[i]});
  obstacles.resize(board.obstacles.size());
  for (Index i = 0; i < board.obstacles.size(); ++i) {
    const Obstacle& obstacle = board.obstacles[i];
    const Item item{Item::Kind::obstacle, i};
    if (is_placed(item) && !obstacle.outline.empty()) obstacles[i].emplace(outline_on(board, obstacle));
    if (obstacle.type == ObstacleType::courtyard && obstacle.component)
      courtyards_[{Item::Kind::component, *obstacle.component}].push_back(item);
  }
  for (const Area& area : board.areas) {
    areas_.push_back(area.outline.empty() ? std::nullopt : std::optional<Region>(area.outline));
  }
}

const Region* Layout::region(Item item) const {
  return pointer_to(items_.at(static_cast<Index>(item.kind))[item.index]);
}

const Region* Layout::area_region(Index area) const { return pointer_to(areas_[area]); }

const Component& Layout::owner(Item item) const { return board_.components[*component_of(board_, item)]; }

bool Layout::is_placed(Item item) const { return !component_of(board_, item) || owner(item).position; }

Side Layout::side(Item item) const {
  if (item.kind == Item::Kind::obstacle) return side_on(board_, board_.obstacles[item.index]);
  return component_of(board_, item) ? owner(item).side : Side::both;
}

const std::vector<Item>& Layout::courtyards(Item item) const {
  static const std::vector<Item> none;
  const auto found = courtyards_.find(item);
  return found == courtyards_.end() ? none : found->second;
}

Verdict Layout::overlaps_in_plan(Item item, Index area) const {
  if (board_.areas[area].is_whole_side) return Verdict::of(true);
  if (region(item) == nullptr) return Verdict::in_doubt(kItsOutline);
  if (area_region(area) == nullptr) return Verdict::in_doubt(kAreaOutline);
  return Verdict::of(region(item)->overlaps(*area_region(area)));
}

Verdict Layout::overlaps(Item item, Index area) const {
  if (!board_.areas[area].is_on(side(item))) return Verdict::of(false);
  const Verdict in_height = shares_heights(owner(item), board_.areas[area].extent);
  return in_height.possible ? overlaps_in_plan(item, area) & in_height : in_height;
}

// By those of `areas` that have an outline and span `heights`; by their outlines alone if `heights` is null.
bool Layout::is_covered(Item item, const std::vector<Index>& areas, std::optional<Extent> heights) const {
  std::vector<const Region*> regions;
  for (const Index area : areas) {
    const std::optional<Extent>& extent = board_.areas[area].extent;
    if (areas_[area] && (!extent || !heights || spans(*extent, *heights)))
      regions.push_back(area_region(area));
  }
  return region(item)->lies_within(regions);
}

Verdict Layout::lies_within(Item item, const std::vector<Index>& areas) const {
  const Component& component = owner(item);
  std::vector<Index> on_side;
  std::ranges::copy_if(areas, std::back_inserter(on_side),
                       [&](Index i) { return board_.areas[i].is_on(component.side); });
  if (on_side.empty()) return Verdict::of(false);
  if (std::ranges::any_of(on_side, [&](Index i) { return board_.areas[i].is_whole_side; }))
    return Verdict::of(true);
  if (region(item) == nullptr) return Verdict::in_doubt(kItsOutline);

  // Volumes may be stacked, so the body is cut into slices wherever one of them begins or ends.
  const double top = total_height(component).value_or(Box::kFar);
  std::vector<double> levels{component.offset, top};
  for (const Index area : on_side) {
    if (const std::optional<Extent>& extent = board_.areas[area].extent) {
      for (const double level : {extent->bottom, extent->top}) {
        if (level > component.offset && level < top) levels.push_back(level);
      }
    }
  }
  std::ranges::sort(levels);
  bool covered = true;
  for (Index i = 0; covered && i + 1 < levels.size(); ++i) {
    const bool is_sliver = levels.size() > 2 && levels[i + 1] - levels[i] <= kTolerance;
    covered = is_sliver || is_covered(item, on_side, Extent{levels[i], levels[i + 1]});
  }
  if (covered) return Verdict::of(true);
  if (std::ranges::any_of(on_side, [&](Index area) { return !areas_[area]; }))
    return Verdict::in_doubt(kAreaOutline);
  if (!component.height && is_covered(item, on_side, std::nullopt)) return Verdict::in_doubt(kItsHeight);
  return Verdict::of(false);
}

Verdict Layout::lies_wholly_within(Item item, const std::vector<Index>& areas) const {
  Verdict inside = lies_within(item, areas);
  for (const Item piece : courtyards(item)) {
    if (side(piece) == side(item)) inside = inside & lies_within(piece, areas);
  }
  return inside;
}

}  // namespace stepstore::placement
