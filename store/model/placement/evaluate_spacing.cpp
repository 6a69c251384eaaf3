#include <algorithm>
#include <span>

#include "store/model/placement/categories.hpp"
#include "store/model/placement/report.hpp"

namespace stepstore::placement {
namespace {

using Whole = std::span<const Region* const>;

bool is_of(std::string_view own, std::string_view usual, std::string_view wanted) {
  const Category* category = find_category(own.empty() ? usual : own);
  return falls_under(category != nullptr ? *category : category_named(usual), wanted);
}

std::vector<Item> items_in_category(const Board& board, std::string_view category) {
  std::vector<Item> items;
  for (Index i = 0; i < board.components.size(); ++i) {
    if (category == kAnyComponent || is_of(board.components[i].category, kPackagedComponent, category)) {
      items.push_back({Item::Kind::component, i});
    }
  }
  for (Index i = 0; i < board.features.size(); ++i) {
    if (category == kAnyFeature || is_of(board.features[i].category, kAnyFeature, category)) {
      items.push_back({Item::Kind::feature, i});
    }
  }
  if (category == kBoardEdge && !board.outline.empty()) items.push_back({Item::Kind::board_edge, 0});
  for (Index i = 1; category == kCutout && i < board.outline.size(); ++i)
    items.push_back({Item::Kind::cutout, i});
  return items;
}

// The placed items of one party to a spacing.
struct Members {
  Members(const Layout& layout, const Party& party, Measure measure) {
    const Board& board = layout.board();
    std::vector<Item> all = party.group ? board.groups[*party.group].members : party.members;
    if (!party.category.empty()) all = items_in_category(board, party.category);
    if (!party.category.empty() && all.empty()) empty_category = category_named(party.category).name;
    // Any piece of a courtyard may be the nearest.
    for (Index i = all.size(); measure == Measure::nearest_boundary && i > 0; --i)
      std::ranges::copy(layout.courtyards(all[i - 1]), std::back_inserter(all));
    std::ranges::sort(all);
    for (const Item item : all) {
      if (const Region* region = layout.region(item)) {
        items.push_back(item);
        regions.push_back(region);
        boxes.push_back(region->box());
        box.add(region->box());
      } else if (layout.is_placed(item)) {
        shapeless.push_back(item);
      }
    }
  }

  [[nodiscard]] bool holds(Item item) const { return std::ranges::binary_search(items, item); }

  std::vector<Item> items;  // those with an outline, in order; `regions` and `boxes` match it
  std::vector<const Region*> regions;
  std::vector<Box> boxes;
  Box box;
  std::vector<Item> shapeless;
  std::string_view empty_category;  // the party's category, if nothing is in it
};

class SpacingCheck {
 public:
  SpacingCheck(const Layout& layout, Index requirement, Report& report)
      : layout_(layout),
        requirement_(requirement),
        spacing_(*layout.board().requirements[requirement].spacing),
        report_(report),
        reference_(layout, spacing_.reference, spacing_.measure),
        dependent_(layout, spacing_.dependent, spacing_.measure),
        index_(dependent_.boxes) {}

  void check_wholes() {
    const bool complete = reference_.shapeless.empty() && dependent_.shapeless.empty();
    if (!reference_.items.empty() && !dependent_.items.empty()) {
      const Segment span = spacing_.measure == Measure::nearest_boundary
                               ? nearest_of_wholes()
                               : measure(reference_.regions, dependent_.regions);
      const double apart = span.length();
      // A further member can only bring the nearest boundaries nearer, and the furthest further.
      const bool stands = complete || (spacing_.measure == Measure::nearest_boundary && is_too_near(apart)) ||
                          (spacing_.measure == Measure::furthest_boundary && is_too_far(apart));
      if (stands) return judge(span, std::nullopt, std::nullopt);
    }
    if (!complete) leave_unchecked(std::nullopt, "the outline of a member");
  }

  void check_pairs() {
    for (const std::string_view category : {reference_.empty_category, dependent_.empty_category}) {
      if (!category.empty()) return leave_unchecked(std::nullopt, category);
    }
    std::vector<Item> shapeless;
    std::ranges::set_union(reference_.shapeless, dependent_.shapeless, std::back_inserter(shapeless));
    for (const Item item : shapeless) leave_unchecked(item, kItsOutline);

    for (Index i = 0; i < reference_.items.size(); ++i) {
      const Box& box = reference_.boxes[i];
      const bool all_near_enough = !is_too_far(reach(box, dependent_.box));
      for (const Index j :
           index_.meeting(all_near_enough ? box.grown(spacing_.min.value_or(0)) : kEverywhere)) {
        report_.tick();
        check_pair(i, j);
      }
    }
  }

 private:
  [[nodiscard]] bool is_too_near(double apart) const {
    return spacing_.min && apart < *spacing_.min - kTolerance;
  }
  [[nodiscard]] bool is_too_far(double apart) const {
    return spacing_.max && apart > *spacing_.max + kTolerance;
  }

  [[nodiscard]] bool share_a_side(Item a, Item b) const {
    const Side one = layout_.side(a);
    const Side other = layout_.side(b);
    return one == other || one == Side::both || other == Side::both;
  }

  // Whether the two can move apart, and this is the one time that they come up.
  [[nodiscard]] bool is_pair(Item a, Item b) const {
    const std::optional<Index> owner = component_of(layout_.board(), a);
    if (a == b || (owner && owner == component_of(layout_.board(), b))) return false;
    return a < b || !reference_.holds(b) || !dependent_.holds(a);
  }

  void check_pair(Index i, Index j) {
    // Every measure lies between the gap and the reach of the two boxes.
    const Box& one = reference_.boxes[i];
    const Box& other = dependent_.boxes[j];
    // The board between two things keeps them from being too near, but brings them no nearer.
    const bool can_be_too_near = share_a_side(reference_.items[i], dependent_.items[j]);
    if (!(can_be_too_near && is_too_near(gap(one, other))) && !is_too_far(reach(one, other))) return;
    if (!is_pair(reference_.items[i], dependent_.items[j])) return;
    const Segment span = spacing_.measure == Measure::nearest_boundary
                             ? reference_.regions[i]->nearest_span(*dependent_.regions[j])
                             : measure({&reference_.regions[i], 1}, {&dependent_.regions[j], 1});
    if (can_be_too_near || is_too_far(span.length())) judge(span, reference_.items[i], dependent_.items[j]);
  }

  // By centroid or by furthest boundary.
  [[nodiscard]] Segment measure(Whole one, Whole other) const {
    if (spacing_.measure == Measure::furthest_boundary) return Region::furthest_span(one, other);
    return {Region::centroid(one), Region::centroid(other)};
  }

  [[nodiscard]] Segment nearest_of_wholes() const {
    Segment least = reference_.regions.front()->nearest_span(*dependent_.regions.front());
    for (const Region* region : reference_.regions) {
      for (const Index j : index_.meeting(region->box().grown(least.length()))) {
        report_.tick();
        if (gap(region->box(), dependent_.boxes[j]) >= least.length()) continue;
        least = shorter(least, region->nearest_span(*dependent_.regions[j]));
      }
    }
    return least;
  }

  void judge(const Segment& span, std::optional<Item> subject, std::optional<Item> other) {
    const double apart = span.length();
    // A component is at fault before an edge or a cut-out is.
    if (other && component_of(layout_.board(), *other) && !component_of(layout_.board(), *subject))
      std::swap(subject, other);
    report_.add({.rule = Rule::spacing,
                 .subject = subject,
                 .other = other,
                 .requirement = requirement_,
                 .measured = apart,
                 .allowed = is_too_near(apart) ? spacing_.min : spacing_.max,
                 .span = span},
                Verdict::of(is_too_near(apart) || is_too_far(apart)));
  }

  void leave_unchecked(std::optional<Item> subject, std::string_view unknown) {
    report_.add({.rule = Rule::spacing, .subject = subject, .requirement = requirement_},
                Verdict::in_doubt(unknown));
  }

  const Layout& layout_;
  Index requirement_;
  const Spacing& spacing_;
  Report& report_;
  Members reference_;
  Members dependent_;
  BoxIndex index_;  // of the dependent members
};

}  // namespace

void check_spacing(const Layout& layout, Index requirement, Report& report) {
  SpacingCheck check(layout, requirement, report);
  if (layout.board().requirements[requirement].type == RequirementType::group_spacing) {
    check.check_wholes();
  } else {
    check.check_pairs();
  }
}

}  // namespace stepstore::placement
