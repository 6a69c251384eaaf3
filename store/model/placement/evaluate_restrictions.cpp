#include <algorithm>
#include <map>

#include "store/model/placement/report.hpp"

namespace stepstore::placement {
namespace {

// What has no outline may be anywhere.
Box bounds_of(const Region* region) { return region != nullptr ? region->box() : kEverywhere; }

BoxIndex index_of_restrictions(const Layout& layout) {
  std::vector<Box> boxes;
  for (const Restriction& restriction : layout.board().restrictions) {
    boxes.push_back(bounds_of(layout.area_region(restriction.area)));
  }
  return BoxIndex(boxes);
}

Verdict exceeds(std::optional<double> value, double limit, std::string_view name) {
  return value ? Verdict::of(*value > limit + kTolerance) : Verdict::in_doubt(name);
}

class RestrictionCheck {
 public:
  RestrictionCheck(const Layout& layout, Report& report)
      : layout_(layout), board_(layout.board()), report_(report), index_(index_of_restrictions(layout)) {
    for (Index i = 0; i < board_.restrictions.size(); ++i) {
      if (!board_.restrictions[i].limits.permitted) continue;
      permitting_.push_back(i);
      for (const Index component : board_.requirements[board_.restrictions[i].requirement].binds)
        assigned_[component].push_back(i);
    }
  }

  void check(Item component) {
    Box bounds = bounds_of(layout_.region(component));
    for (const Item piece : layout_.courtyards(component)) bounds.add(bounds_of(layout_.region(piece)));
    std::vector<Index> permitted_nearby;
    for (const Index i : index_.meeting(bounds)) {
      if (!binds(i, component)) continue;
      report_.tick();
      if (!is_on_its_side(i, component)) {
        check_from_other_side(component, i);
        continue;
      }
      check_limits(component, i);
      if (board_.restrictions[i].limits.permitted) permitted_nearby.push_back(board_.restrictions[i].area);
    }
    if (const std::optional<Index> elsewhere = assigned_to_other_side(component))
      return report_.add(violation(Rule::keep_in, component, *elsewhere), Verdict::of(true));
    const Verdict inside = layout_.lies_wholly_within(component, permitted_nearby);
    if (inside.certain()) return;
    if (const std::optional<Index> nearest = nearest_permitting(component)) {
      report_.add(violation(Rule::keep_in, component, *nearest), !inside);
    }
  }

 private:
  [[nodiscard]] bool binds(Index restriction, Item component) const {
    const Restriction& rule = board_.restrictions[restriction];
    const std::optional<AreaOrigin>& origin = board_.areas[rule.area].origin;
    const std::vector<Index>& chosen = board_.requirements[rule.requirement].binds;
    return !(origin && origin->owner == component.index) &&
           (chosen.empty() || std::ranges::binary_search(chosen, component.index));
  }

  [[nodiscard]] bool is_on_its_side(Index restriction, Item component) const {
    return board_.areas[board_.restrictions[restriction].area].is_on(layout_.side(component));
  }

  // With its outline, or with any other piece of its courtyard that is on the area's side.
  [[nodiscard]] Verdict overlaps(Item component, Index area) const {
    Verdict clear = !layout_.overlaps(component, area);
    for (const Item piece : layout_.courtyards(component)) clear = clear & !layout_.overlaps(piece, area);
    return !clear;
  }

  // One of the permitted areas that are assigned to the component, if they are all on the other side.
  [[nodiscard]] std::optional<Index> assigned_to_other_side(Item component) const {
    const auto found = assigned_.find(component.index);
    const auto is_here = [&](Index restriction) { return is_on_its_side(restriction, component); };
    if (found == assigned_.end() || std::ranges::any_of(found->second, is_here)) return std::nullopt;
    return found->second.front();
  }

  [[nodiscard]] Violation violation(Rule rule, Item component, Index restriction) const {
    return {.rule = rule,
            .subject = component,
            .area = board_.restrictions[restriction].area,
            .restriction = restriction,
            .requirement = board_.restrictions[restriction].requirement};
  }

  void check_limits(Item item, Index restriction) {
    const Component& component = board_.components[item.index];
    const Limits& limits = board_.restrictions[restriction].limits;
    const auto judge = [&](Rule rule, Verdict past_limit, std::optional<double> measured,
                           std::optional<double> allowed) {
      if (!past_limit.possible) return;
      Violation found = violation(rule, item, restriction);
      found.measured = measured;
      found.allowed = allowed;
      report_.add(found, overlaps(item, *found.area) & past_limit);
    };
    if (limits.max_height) {
      const std::optional<double> height = total_height(component);
      judge(limits.permitted ? Rule::height : Rule::keep_out, exceeds(height, *limits.max_height, kItsHeight),
            height, limits.max_height);
    } else if (!limits.permitted) {
      judge(Rule::keep_out, Verdict::of(true), std::nullopt, std::nullopt);
    }
    if (limits.permitted && limits.max_depth) {
      judge(Rule::depth, exceeds(component.depth, *limits.max_depth, "its depth"), component.depth,
            limits.max_depth);
    }
    if (limits.permitted && limits.clearance) {
      judge(Rule::clearance, Verdict::of(component.offset < *limits.clearance - kTolerance), component.offset,
            limits.clearance);
    }
  }

  // A greatest depth is measured from the area's surface, so the board's thickness takes up some of it.
  void check_from_other_side(Item item, Index restriction) {
    const Limits& limits = board_.restrictions[restriction].limits;
    const Component& component = board_.components[item.index];
    const Index area = board_.restrictions[restriction].area;
    if (!limits.permitted) {
      Violation found = violation(Rule::keep_out, item, restriction);
      found.allowed = limits.max_height;
      // Nothing says how tall the far side of a component is.
      const Verdict too_tall = limits.max_height ? Verdict::in_doubt(kItsHeight) : Verdict::of(true);
      return report_.add(found, overlaps(item, area) & too_tall);
    }
    if (!limits.max_depth) return;
    Violation found = violation(Rule::depth, item, restriction);
    found.allowed = limits.max_depth;
    if (component.height) found.measured = *total_height(component) + board_.thickness.value_or(0);
    Verdict too_deep = exceeds(found.measured, *limits.max_depth, kItsHeight);
    if (!too_deep.possible && !board_.thickness) too_deep = Verdict::in_doubt("the board's thickness");
    if (too_deep.possible) report_.add(found, layout_.overlaps_in_plan(item, area) & too_deep);
  }

  // The restriction that a keep-in violation is traced to. Null if the component's side has no permitted
  // area.
  [[nodiscard]] std::optional<Index> nearest_permitting(Item component) const {
    const Region* body = layout_.region(component);
    std::optional<Index> nearest;
    double least = Box::kFar;
    for (const Index i : permitting_) {
      if (!is_on_its_side(i, component) || !binds(i, component)) continue;
      const Region* area = layout_.area_region(board_.restrictions[i].area);
      if (body == nullptr || area == nullptr) return i;
      if (gap(body->box(), area->box()) >= least) continue;
      const double apart = body->distance_to(*area);
      if (apart < least - kTolerance) {
        nearest = i;
        least = apart;
      }
    }
    return nearest;
  }

  const Layout& layout_;
  const Board& board_;
  Report& report_;
  BoxIndex index_;
  std::vector<Index> permitting_;
  std::map<Index, std::vector<Index>> assigned_;  // those of them that are assigned, by component
};

}  // namespace

void check_restrictions(const Layout& layout, Report& report) {
  RestrictionCheck check(layout, report);
  for (Index i = 0; i < layout.board().components.size(); ++i) {
    if (layout.board().components[i].position) check.check({Item::Kind::component, i});
  }
}

}  // namespace stepstore::placement
