#include <algorithm>
#include <array>
#include <set>

#include "store/model/placement/report.hpp"

// The rules overlap and overhang. Each looks up what is near a component in an index of boxes.
namespace stepstore::placement {
namespace {

// Items with their outlines in an index. One that is placed and has no outline is reported as unchecked.
class Plan {
 public:
  Plan(const Layout& layout, const std::vector<Item>& all, const Violation& unchecked, Report& report)
      : index_(take(layout, all, unchecked, report)) {}

  [[nodiscard]] const std::vector<Item>& items() const { return items_; }
  // Positions in `items`.
  [[nodiscard]] std::vector<Index> near(const Region& region) const { return index_.meeting(region.box()); }

 private:
  std::vector<Box> take(const Layout& layout, const std::vector<Item>& all, Violation unchecked,
                        Report& report) {
    std::vector<Box> boxes;
    for (const Item item : all) {
      if (const Region* region = layout.region(item)) {
        items_.push_back(item);
        boxes.push_back(region->box());
      } else if (layout.is_placed(item)) {
        unchecked.subject = item;
        report.add(unchecked, Verdict::in_doubt(kItsOutline));
      }
    }
    return boxes;
  }

  std::vector<Item> items_;
  BoxIndex index_;
};

void append_obstacles(const Board& board, ObstacleType type, std::vector<Item>& items) {
  for (Index i = 0; i < board.obstacles.size(); ++i) {
    if (board.obstacles[i].type == type) items.push_back({Item::Kind::obstacle, i});
  }
}

// The outline of each, and then the further pieces of their courtyards.
std::vector<Item> component_pieces(const Board& board) {
  std::vector<Item> items;
  items.reserve(board.components.size());
  for (Index i = 0; i < board.components.size(); ++i) items.push_back({Item::Kind::component, i});
  append_obstacles(board, ObstacleType::courtyard, items);
  return items;
}

// The component that an item is a piece of, or else the item.
Item whole_of(const Board& board, Item item) {
  const std::optional<Index> owner = component_of(board, item);
  return owner ? Item{Item::Kind::component, *owner} : item;
}

// Whether `upper` is mounted so high that `lower` fits under it.
Verdict is_above(const Board& board, Item upper, Item lower) {
  if (upper.kind != Item::Kind::component) return Verdict::of(false);
  const double offset = board.components[upper.index].offset;
  if (offset <= 0) return Verdict::of(false);
  const std::optional<double> top = lower.kind == Item::Kind::component
                                        ? total_height(board.components[lower.index])
                                        : board.obstacles[lower.index].height;
  return top ? Verdict::of(*top <= offset + kTolerance) : Verdict::in_doubt("the height of the lower");
}

class OverhangCheck {
 public:
  OverhangCheck(const Layout& layout, Index requirement, Report& report)
      : layout_(layout),
        board_(layout.board()),
        report_(report),
        blank_{.rule = Rule::overhang, .requirement = requirement},
        is_edge_(which_are_edges(board_.outline)),
        openings_(layout, openings(), blank_, report) {
    for (Index i = 0; i < board_.outline.size(); ++i) {
      if (is_edge_[i]) pieces_.emplace_back(Outline{board_.outline[i]});
    }
    for (const Region& piece : pieces_) whole_.push_back(&piece);
  }

  void check() {
    if (pieces_.empty() && !board_.components.empty())
      report_.add(blank_, Verdict::in_doubt("the board's outline"));
    const Plan plan(layout_, component_pieces(board_), blank_, report_);
    for (const Item item : plan.items()) {
      report_.tick();
      check_edge(item);
      check_openings(item);
    }
  }

 private:
  // A cut-out that a component brings with it is also one of its holes, and is checked as that.
  [[nodiscard]] std::vector<Item> openings() const {
    std::vector<Item> items;
    append_obstacles(board_, ObstacleType::hole, items);
    std::set<std::array<double, 4>> holes;
    const auto corners_of = [&](Item item) {
      const Box& box = layout_.region(item)->box();
      return std::array{rounded(box.low.x), rounded(box.low.y), rounded(box.high.x), rounded(box.high.y)};
    };
    for (const Item hole : items) {
      if (board_.outline.size() > 1 && layout_.region(hole) != nullptr) holes.insert(corners_of(hole));
    }
    for (Index i = 1; i < board_.outline.size(); ++i) {
      const Item cutout{Item::Kind::cutout, i};
      if (!is_edge_[i] && !holes.contains(corners_of(cutout))) items.push_back(cutout);
    }
    return items;
  }

  // Null if the component is already known to be over that thing, or over another hole of its owner.
  [[nodiscard]] std::optional<Violation> first_between(Item item, Item other) {
    Violation violation = blank_;
    violation.subject = whole_of(board_, item);
    violation.other = other;
    const bool is_new = told_.emplace(*violation.subject, whole_of(board_, other)).second;
    return is_new ? std::optional(violation) : std::nullopt;
  }

  void check_edge(Item item) {
    const Region& body = *layout_.region(item);
    if (pieces_.empty() || body.lies_within(whole_)) return;
    std::optional<Violation> violation = first_between(item, {Item::Kind::board_edge, 0});
    if (!violation) return;
    double least = Box::kFar;
    for (const Region& piece : pieces_) least = std::min(least, body.protrusion_from(piece));
    if (least > kTolerance) violation->measured = least;
    report_.add(*violation, Verdict::of(true));
  }

  void check_openings(Item item) {
    const Region& body = *layout_.region(item);
    for (const Index i : openings_.near(body)) {
      const Item opening = openings_.items()[i];
      report_.tick();
      if (component_of(board_, opening) == component_of(board_, item) ||
          !body.overlaps(*layout_.region(opening)))
        continue;
      if (const auto violation = first_between(item, opening)) report_.add(*violation, Verdict::of(true));
    }
  }

  const Layout& layout_;
  const Board& board_;
  Report& report_;
  Violation blank_;
  std::vector<bool> is_edge_;
  Plan openings_;
  std::vector<Region> pieces_;
  std::vector<const Region*> whole_;
  std::set<std::pair<Item, Item>> told_;
};

void check_overlap(const Layout& layout, Index requirement, Report& report) {
  const Board& board = layout.board();
  const Violation blank{.rule = Rule::overlap, .requirement = requirement};
  std::vector<Item> all = component_pieces(board);
  append_obstacles(board, ObstacleType::body, all);
  const Plan plan(layout, all, blank, report);
  // Two components may meet in several pieces, and that is one violation.
  std::set<std::pair<Item, Item>> told;
  for (Index i = 0; i < plan.items().size(); ++i) {
    const Item one = plan.items()[i];
    if (!component_of(board, one)) continue;
    for (const Index j : plan.near(*layout.region(one))) {
      const Item other = plan.items()[j];
      report.tick();
      const Item first = std::min(whole_of(board, one), whole_of(board, other));
      const Item second = std::max(whole_of(board, one), whole_of(board, other));
      const bool are_across = layout.side(other) == opposite(layout.side(one));
      if (j <= i || are_across || first == second) continue;
      const Verdict in_height = (!is_above(board, one, other)) & (!is_above(board, other, one));
      if (!in_height.possible || !layout.region(one)->overlaps(*layout.region(other))) continue;
      if (!told.emplace(first, second).second) continue;
      Violation violation = blank;
      violation.subject = one;
      violation.other = other;
      report.add(violation, in_height);
    }
  }
}

}  // namespace

void check_clash(const Layout& layout, const Ban& ban, Report& report) {
  if (ban.clash == Clash::overlap) return check_overlap(layout, ban.requirement, report);
  OverhangCheck(layout, ban.requirement, report).check();
}

}  // namespace stepstore::placement
