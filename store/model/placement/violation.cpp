#include "store/model/placement/violation.hpp"

#include <fmt/format.h>

#include "store/base/digest.hpp"
#include "store/base/text.hpp"

namespace stepstore::placement {
namespace {

std::string millimetres(std::optional<double> length) {
  return length ? format_number(rounded(*length)) + " mm" : "unknown";
}

template <typename Thing>
std::string id_at(const std::vector<Thing>& things, std::optional<Index> index) {
  return index ? things[*index].id : "";
}

template <typename Thing>
std::int64_t key_at(const std::vector<Thing>& things, std::optional<Index> index) {
  return index ? things[*index].key : 0;
}

std::int64_t key_at(const Board& board, std::optional<Item> item) {
  if (!item) return 0;
  if (item->kind == Item::Kind::component) return board.components[item->index].key;
  if (item->kind == Item::Kind::feature) return board.features[item->index].key;
  if (item->kind == Item::Kind::obstacle) return board.obstacles[item->index].key;
  return -1 - static_cast<std::int64_t>(item->index);
}

// Those whose spacing is at fault.
std::string parties(const Board& board, const Violation& violation) {
  if (violation.other) return name_of(board, *violation.subject) + " and " + name_of(board, *violation.other);
  if (violation.subject) return name_of(board, *violation.subject);
  const Spacing& spacing = *board.requirements[*violation.requirement].spacing;
  return fmt::format("groups {} and {}", id_at(board.groups, spacing.reference.group),
                     id_at(board.groups, spacing.dependent.group));
}

std::string describe_spacing(const Board& board, const Violation& violation) {
  const Requirement& requirement = board.requirements[*violation.requirement];
  if (!violation.subject && requirement.type != RequirementType::group_spacing) {
    return fmt::format("{} cannot be checked: nothing on the board is in the category {}", requirement.id,
                       quote(violation.unknown));
  }
  if (!violation.unknown.empty()) {
    return fmt::format("{} cannot be checked for {}: {} is unknown", requirement.id,
                       parties(board, violation), violation.unknown);
  }
  return fmt::format("{} are {} apart by {}, and {} asks for at {} {}", parties(board, violation),
                     millimetres(violation.measured), word_for(requirement.spacing->measure), requirement.id,
                     violation.measured < violation.allowed ? "least" : "most",
                     millimetres(violation.allowed));
}

std::string describe_clash(const Board& board, const Violation& violation) {
  if (!violation.unknown.empty()) {
    return fmt::format("{} cannot be checked for {}: {} is unknown",
                       violation.subject ? parties(board, violation) : "the components",
                       word_for(violation.rule), violation.unknown);
  }
  const std::string subject = name_of(board, *violation.subject);
  const std::string other = name_of(board, *violation.other);
  if (violation.rule == Rule::overlap) return fmt::format("{} overlaps {}", subject, other);
  if (violation.other->kind != Item::Kind::board_edge) return fmt::format("{} is over {}", subject, other);
  if (!violation.measured) return fmt::format("{} is not wholly on the board", subject);
  return fmt::format("{} reaches {} past {}", subject, millimetres(violation.measured), other);
}

std::string name_of(const Board& board, const Obstacle& obstacle) {
  const bool is_hole = obstacle.type == ObstacleType::hole;
  if (obstacle.component) {
    const std::string& owner = board.components[*obstacle.component].id;
    if (is_hole) return "a hole of " + owner;
    return fmt::format("{} of {}", obstacle.side == Side::bottom ? "the far side" : "a piece", owner);
  }
  if (!is_hole || obstacle.outline.empty()) return "the obstacle " + obstacle.id;
  const Point centre = box_of(outline_on(board, obstacle).front()).centre();
  return fmt::format("the hole at ({}, {})", format_number(rounded(centre.x)),
                     format_number(rounded(centre.y)));
}

std::string facts_of(const Outline& outline) {
  std::string facts;
  for (const Loop& loop : outline) facts += describe(loop);
  return facts;
}

std::string facts_of(const Board& board, Item item) {
  if (item.kind == Item::Kind::obstacle) {
    const Obstacle& obstacle = board.obstacles[item.index];
    return fmt::format("{} {}", word_for(side_on(board, obstacle)), facts_of(outline_on(board, obstacle)));
  }
  const std::optional<Index> owner = component_of(board, item);
  if (!owner) return describe(board.outline[item.index]);
  const Component& component = board.components[*owner];
  const Outline& outline =
      item.kind == Item::Kind::feature ? board.features[item.index].outline : component.outline;
  const Point origin = component.pose().origin;
  return fmt::format("{} {} {} {} {} {} {}", word_for(component.side), millimetres(origin.x),
                     millimetres(origin.y), millimetres(component.height), millimetres(component.offset),
                     millimetres(component.depth), facts_of(placed(outline, component.pose())));
}

// A clash is a matter of the plan, so its waiver outlasts new heights, and changes elsewhere along the edge.
std::string plan_of(const Board& board, Item item) {
  if (item.kind == Item::Kind::board_edge) return "";
  if (item.kind != Item::Kind::component) return facts_of(board, item);
  const Component& component = board.components[item.index];
  return fmt::format("{} {}", word_for(component.side),
                     facts_of(placed(component.outline, component.pose())));
}

bool is_clash(Rule rule) { return rule == Rule::overlap || rule == Rule::overhang; }

std::string facts_of(const Area& area) {
  const Extent extent = area.extent.value_or(Extent{});
  return fmt::format("{} {} {} {}", word_for(area.side), millimetres(extent.bottom), millimetres(extent.top),
                     facts_of(area.outline));
}

std::string facts_of(const Limits& limits) {
  return fmt::format("{} {} {} {}", limits.permitted, millimetres(limits.max_height),
                     millimetres(limits.max_depth), millimetres(limits.clearance));
}

std::string facts_of(const Spacing& spacing) {
  return fmt::format("{} {} {}", word_for(spacing.measure), millimetres(spacing.min),
                     millimetres(spacing.max));
}

}  // namespace

std::string_view word_for(Rule rule) { return kRules.at(static_cast<Index>(rule)); }
std::string_view word_for(Status status) { return kStatuses.at(static_cast<Index>(status)); }

std::optional<Index> component_of(const Board& board, Item item) {
  if (item.kind == Item::Kind::component) return item.index;
  if (item.kind == Item::Kind::feature) return board.features[item.index].component;
  if (item.kind == Item::Kind::obstacle) return board.obstacles[item.index].component;
  return std::nullopt;
}

std::string name_of(const Board& board, Item item) {
  if (item.kind == Item::Kind::board_edge) return "the board's edge";
  if (item.kind == Item::Kind::cutout) return fmt::format("cut-out {}", item.index);
  if (item.kind == Item::Kind::obstacle) return name_of(board, board.obstacles[item.index]);
  const std::string& id = board.components[*component_of(board, item)].id;
  return item.kind == Item::Kind::feature ? id + '/' + board.features[item.index].id : id;
}

std::string name_of(const Board& board) {
  return board.unique_name.empty() ? quote_name(board.id) : board.unique_name;
}

std::string describe(const Board& board, const Violation& violation) {
  if (violation.rule == Rule::spacing) return describe_spacing(board, violation);
  if (is_clash(violation.rule)) return describe_clash(board, violation);
  const std::string subject = name_of(board, *violation.subject);
  const std::string area = id_at(board.areas, violation.area);
  if (violation.rule == Rule::gone) {
    return fmt::format("{} has gone from the layout, and {} still names it", subject,
                       violation.group ? "group " + id_at(board.groups, violation.group)
                                       : "requirement " + id_at(board.requirements, violation.requirement));
  }
  if (!violation.unknown.empty()) {
    return fmt::format("{} cannot be checked against {}: {} is unknown", subject, area, violation.unknown);
  }
  const std::string measured = millimetres(violation.measured);
  const std::string allowed = millimetres(violation.allowed);
  const Side side = board.components[*component_of(board, *violation.subject)].side;
  const bool is_across = !board.areas[*violation.area].is_on(side);
  switch (violation.rule) {
    case Rule::keep_out:
      if (!violation.allowed) return fmt::format("{} overlaps the keep-out {}", subject, area);
      return fmt::format("{} is {} tall, and the keep-out {} bars all over {}", subject, measured, area,
                         allowed);
    case Rule::keep_in:
      if (is_across) {
        return fmt::format("{} is on the {}, and is assigned to {} on the {}", subject, word_for(side), area,
                           word_for(opposite(side)));
      }
      return fmt::format("{} is not wholly inside the permitted areas; the nearest is {}", subject, area);
    case Rule::height:
      return fmt::format("{} is {} tall, and {} allows {}", subject, measured, area, allowed);
    case Rule::depth:
      if (is_across) {
        return fmt::format("{} on the {} ends {} from the {} surface, and {} allows {}", subject,
                           word_for(side), measured, word_for(opposite(side)), area, allowed);
      }
      return fmt::format("{} reaches {} through the board, and {} allows {}", subject, measured, area,
                         allowed);
    case Rule::clearance:
      return fmt::format("{} sits {} above the board, and {} asks for {}", subject, measured, area, allowed);
    default:
      return fmt::format("{} of group {} is not wholly inside {}", subject,
                         id_at(board.groups, violation.group), area);
  }
}

std::int64_t key_of(const Board& board, const Violation& violation) {
  const std::int64_t subject = key_at(board, violation.subject);
  const std::int64_t other = key_at(board, violation.other);
  const std::string identity =
      fmt::format("{} {} {} {} {} {} {} {}", word_for(violation.rule), board.key, std::min(subject, other),
                  std::max(subject, other), key_at(board.areas, violation.area),
                  key_at(board.restrictions, violation.restriction), key_at(board.groups, violation.group),
                  key_at(board.requirements, violation.requirement));
  return static_cast<std::int64_t>(siphash(identity) >> 1U);
}

std::string fingerprint_of(const Board& board, const Violation& violation) {
  // A sum, so that the order of a group's members does not matter.
  std::uint64_t sum =
      siphash(fmt::format("{} {}", millimetres(violation.measured), violation.unknown.empty()));
  for (const std::optional<Item>& item : {violation.subject, violation.other}) {
    if (item) sum += siphash(is_clash(violation.rule) ? plan_of(board, *item) : facts_of(board, *item));
  }
  if (violation.requirement) sum += siphash(board.requirements[*violation.requirement].description);
  if (violation.area) sum += siphash(facts_of(board.areas[*violation.area]));
  if (violation.restriction) sum += siphash(facts_of(board.restrictions[*violation.restriction].limits));
  if (violation.rule == Rule::spacing) {
    const Spacing& spacing = *board.requirements[*violation.requirement].spacing;
    sum += siphash(facts_of(spacing));
    for (const std::optional<Index>& group : {spacing.reference.group, spacing.dependent.group}) {
      if (!group) continue;
      for (const Item member : board.groups[*group].members) sum += siphash(facts_of(board, member));
    }
  }
  return fmt::format("{:016x}", sum);
}

}  // namespace stepstore::placement
