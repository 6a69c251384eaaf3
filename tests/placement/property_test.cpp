#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <random>
#include <set>

#include "store/model/placement/categories.hpp"
#include "store/model/placement/geometry.hpp"
#include "store/model/placement/violation.hpp"

namespace stepstore::placement {
namespace {

using Verdicts = std::multiset<std::string>;

// Everything lies on a coarse grid, so that edges touch and coincide often.
class BoardMaker {
 public:
  explicit BoardMaker(unsigned seed) : random_(seed) {}

  Board make() {
    Board board;
    for (int i = 0; i < 30; ++i) board.components.push_back(component());
    for (Index i = 0; i < 8; ++i) {
      const bool permitted = pick(2) == 0;
      board.areas.push_back({.side = static_cast<Side>(pick(3)),
                             .outline = placed({shape(permitted ? 14 : 5)}, {point(), 90 * number(4)})});
      board.restrictions.push_back({.area = i, .limits = {permitted, maybe(4), maybe(3), maybe(2)}});
    }
    board.requirements.emplace_back();
    board.thickness = 1;
    board.outline = {rectangle({1, 1}, {19, 19}), placed({shape(3)}, {{9, 9}}).front()};
    board.bans = {{Clash::overlap, 0}, {Clash::overhang, 0}};
    for (Index i = 0; i < 2; ++i) {
      Group& group = board.groups.emplace_back(Group{.areas = {i}});
      for (Index member = i * 4; member < i * 4 + 4; ++member) group.members.push_back({.index = member});
    }
    const auto measure = static_cast<Measure>(pick(3));
    const Party all{.category = std::string(kAnyComponent)};
    board.requirements.push_back(
        {.type = RequirementType::spacing,
         .spacing = Spacing{all, all, measure, 1 + number(5), pick(2) == 0 ? 22 : 99}});
    board.requirements.push_back(
        {.type = RequirementType::group_spacing,
         .spacing = Spacing{{.group = 0}, {.group = 1}, Measure::nearest_boundary, 50}});
    return board;
  }

 private:
  unsigned pick(unsigned choices) { return static_cast<unsigned>(random_() % choices); }
  double number(unsigned choices) { return pick(choices); }
  std::optional<double> maybe(unsigned choices) {
    return pick(2) == 0 ? std::optional(number(choices)) : std::nullopt;
  }
  Point point() { return {number(20), number(20)}; }

  Loop shape(unsigned largest) {
    const double w = 1 + number(largest);
    const double h = 1 + number(largest);
    switch (pick(12)) {
      case 0:
        return {{{0, 0}}, {{w, 0}}, {{0, 1}, 20}};
      case 1:
      case 2:
        return {{{0, 0}}, {{w, 0}}, {{0, h}}};
      case 3:
      case 4:
        return {{{0, 0}}, {{w + 1, 0}}, {{w + 1, 1}}, {{1, 1}}, {{1, h + 1}}, {{0, h + 1}}};
      default:
        return rectangle({-w, -h}, {w, 0});
    }
  }

  Component component() {
    return {.outline = {shape(2)},
            .position = point(),
            .rotation = pick(5) == 0 ? number(360) : 90 * number(4),
            .side = static_cast<Side>(pick(2)),
            .height = number(4),
            .offset = number(2),
            .depth = number(4)};
  }

  std::mt19937 random_;
};

std::string verdict(Rule rule, Index first, Index second) {
  return fmt::format("{} {} {}", word_for(rule), first, second);
}

Verdicts indexed(const Board& board) {
  Monitor monitor;
  Verdicts verdicts;
  for (const Violation& found : evaluate(board, monitor)) {
    if (!found.subject) {
      verdicts.insert(fmt::format("groups {:.2f}", *found.measured + 1e-4));
    } else if (found.rule == Rule::keep_in) {
      verdicts.insert(verdict(found.rule, found.subject->index, 0));
    } else {
      verdicts.insert(
          verdict(found.rule, found.subject->index, found.other ? found.other->index : *found.area));
    }
  }
  return verdicts;
}

// The rules again, with no index and no boxes: every component against every area and every other component.
class AllPairs {
 public:
  explicit AllPairs(const Board& board) : board_(board) {
    for (const Component& component : board.components)
      bodies_.emplace_back(placed(component.outline, component.pose()));
    for (const Area& area : board.areas) areas_.emplace_back(area.outline);
    const Region edge(Outline{board.outline[0]});
    const Region cutout(Outline{board.outline[1]});
    for (Index i = 0; i < bodies_.size(); ++i) {
      check_areas(i);
      note(!bodies_[i].lies_within(std::vector{&edge}), Rule::overhang, i, 0);
      note(bodies_[i].overlaps(cutout), Rule::overhang, i, 1);
      for (Index j = i + 1; j < bodies_.size(); ++j) check_pair(i, j);
    }
    check_groups();
  }

  Verdicts verdicts;

 private:
  void note(bool broken, Rule rule, Index first, Index second) {
    if (broken) verdicts.insert(verdict(rule, first, second));
  }

  void check_areas(Index i) {
    const Component& component = board_.components[i];
    std::vector<const Region*> permitted;
    for (Index area = 0; area < areas_.size(); ++area) {
      const Limits& limits = board_.restrictions[area].limits;
      if (!board_.areas[area].is_on(component.side)) {
        const double depth = *board_.thickness + component.offset + *component.height;
        note(limits.permitted && limits.max_depth && depth > limits.max_depth &&
                 bodies_[i].overlaps(areas_[area]),
             Rule::depth, i, area);
        continue;
      }
      if (limits.permitted) permitted.push_back(&areas_[area]);
      if (!bodies_[i].overlaps(areas_[area])) continue;
      const bool too_tall = limits.max_height && component.offset + *component.height > *limits.max_height;
      note(!limits.permitted && (too_tall || !limits.max_height), Rule::keep_out, i, area);
      note(limits.permitted && too_tall, Rule::height, i, area);
      note(limits.permitted && limits.max_depth && component.depth > limits.max_depth, Rule::depth, i, area);
      note(limits.permitted && component.offset < limits.clearance, Rule::clearance, i, area);
    }
    note(!permitted.empty() && !bodies_[i].lies_within(permitted), Rule::keep_in, i, 0);
  }

  void check_pair(Index i, Index j) {
    const bool same_side = board_.components[i].side == board_.components[j].side;
    const auto is_above = [&](Index upper, Index lower) {
      const double offset = board_.components[upper].offset;
      return offset > 0 && offset >= board_.components[lower].offset + *board_.components[lower].height;
    };
    note(same_side && bodies_[i].overlaps(bodies_[j]) && !is_above(i, j) && !is_above(j, i), Rule::overlap, i,
         j);
    const Spacing& spacing = *board_.requirements[1].spacing;
    const std::vector<const Region*> one{&bodies_[i]};
    const std::vector<const Region*> other{&bodies_[j]};
    const double apart = spacing.measure == Measure::nearest_boundary ? bodies_[i].distance_to(bodies_[j])
                         : spacing.measure == Measure::centroid
                             ? distance(Region::centroid(one), Region::centroid(other))
                             : Region::furthest_span(one, other).length();
    note((same_side && apart < *spacing.min - kTolerance) || apart > *spacing.max + kTolerance, Rule::spacing,
         i, j);
  }

  void check_groups() {
    for (const Group& group : board_.groups) {
      const Index area = group.areas.front();
      for (const Item member : group.members) {
        const bool inside = board_.areas[area].is_on(board_.components[member.index].side) &&
                            bodies_[member.index].lies_within(std::vector<const Region*>{&areas_[area]});
        note(!inside, Rule::group, member.index, area);
      }
    }
    double least = Box::kFar;
    for (const Item a : board_.groups[0].members) {
      for (const Item b : board_.groups[1].members)
        least = std::min(least, bodies_[a.index].distance_to(bodies_[b.index]));
    }
    verdicts.insert(fmt::format("groups {:.2f}", rounded(least) + 1e-4));
  }

  const Board& board_;
  std::vector<Region> bodies_;
  std::vector<Region> areas_;
};

Board moved(Board board, const Pose& pose) {
  board.outline = placed(board.outline, pose);
  for (Area& area : board.areas) area.outline = placed(area.outline, pose);
  for (Component& component : board.components) {
    component.position = pose.origin + turned(*component.position, pose.rotation);
    component.rotation += component.side == Side::top ? pose.rotation : -pose.rotation;
  }
  return board;
}

constexpr unsigned kRandomBoards = 20;

}  // namespace

TEST_CASE("indexed evaluation equals all-pairs evaluation") {
  std::set<std::string> rules;
  for (unsigned seed = 1; seed <= kRandomBoards; ++seed) {
    CAPTURE(seed);
    const Board board = BoardMaker(seed).make();
    const Verdicts verdicts = indexed(board);
    REQUIRE(verdicts == AllPairs(board).verdicts);
    for (const std::string& found : verdicts) rules.insert(found.substr(0, found.find(' ')));
  }
  CHECK(rules == std::set<std::string>{"clearance", "depth", "group", "groups", "height", "keep-in",
                                       "keep-out", "overhang", "overlap", "spacing"});
}

TEST_CASE("moving and turning a whole board changes no verdict") {
  for (unsigned seed = 1; seed <= kRandomBoards; ++seed) {
    CAPTURE(seed);
    const Board board = BoardMaker(seed).make();
    REQUIRE(indexed(moved(board, {{seed * 101.37, seed * -7.1}, seed * 47.3})) == indexed(board));
  }
}

}  // namespace stepstore::placement
