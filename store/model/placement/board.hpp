#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "store/model/placement/outline.hpp"

// A board with its placement requirements (ISO/TS 10303-1634) as plain values. Lengths are in millimetres.
// Its things refer to each other by position in the board's lists. A `key` is that of the thing's row, and 0
// until it is stored.
namespace stepstore::placement {

using Index = std::size_t;

enum class Side { top, bottom, both };  // only an area can be on both
enum class Measure { nearest_boundary, centroid, furthest_boundary };
enum class RequirementType { plain, item_restricted, spacing, group_spacing };
enum class ObstacleType { body, hole, courtyard };
enum class Clash { overlap, overhang };  // the rules that hold only on a board that forbids them

// The words for those, in order, in statements and in the tables.
inline constexpr std::array<std::string_view, 3> kSides{"top", "bottom", "both"};
inline constexpr std::array<std::string_view, 3> kMeasures{"nearest boundary", "centroid",
                                                           "furthest boundary"};
inline constexpr std::array<std::string_view, 4> kRequirementTypes{"plain", "item restricted", "spacing",
                                                                   "group spacing"};
inline constexpr std::array<std::string_view, 3> kObstacleTypes{"body", "hole", "courtyard"};
inline constexpr std::array<std::string_view, 2> kClashes{"overlap", "overhang"};

inline std::string_view word_for(Side side) { return kSides.at(static_cast<Index>(side)); }
inline std::string_view word_for(Measure measure) { return kMeasures.at(static_cast<Index>(measure)); }
inline std::string_view word_for(ObstacleType type) { return kObstacleTypes.at(static_cast<Index>(type)); }
inline std::string_view word_for(Clash clash) { return kClashes.at(static_cast<Index>(clash)); }
inline std::string_view word_for(RequirementType type) {
  return kRequirementTypes.at(static_cast<Index>(type));
}

inline Side opposite(Side side) {
  return side == Side::both ? side : side == Side::top ? Side::bottom : Side::top;
}

// The inverse, for a word that is one of `words`.
template <typename Enum, std::size_t kCount>
Enum value_for(const std::array<std::string_view, kCount>& words, std::string_view word) {
  Index position = 0;
  while (words.at(position) != word) ++position;
  return static_cast<Enum>(position);
}

struct Component {
  std::int64_t key = 0;
  std::string id;    // the reference designator
  std::string part;  // its part number, as a file gives it
  std::string package;
  std::string category;           // any text; all but a design object category count as "packaged component"
  Outline outline;                // in its own frame, as seen from above when it is on top
  std::optional<Point> position;  // none until it is placed, and no rule applies till then
  double rotation = 0;
  Side side = Side::top;
  std::optional<double> height;  // of the body
  double offset = 0;             // from the board's surface up to the body
  std::optional<double> depth;   // how far it reaches through the board
  bool is_gone = false;          // from the layout, and kept unplaced since a requirement names it

  [[nodiscard]] Pose pose() const { return {position.value_or(Point{}), rotation, side == Side::bottom}; }
};

// A terminal or other part of a component.
struct Feature {
  std::int64_t key = 0;
  std::string id;
  Index component = 0;
  std::string category;
  Outline outline;  // in the component's frame
};

// What takes up room and is not the outline of a component: a body such as a heat sink, a drilled hole, or a
// further piece of a component's courtyard. That of a component is given as if the component lay on top at
// the origin, and so moves with it.
struct Obstacle {
  std::int64_t key = 0;
  ObstacleType type = ObstacleType::body;
  std::string id;
  std::optional<Index> component;
  Side side = Side::both;
  Outline outline;  // about `at`, so that the many holes of one size share it
  Point at;
  std::optional<double> height;
  bool is_of_layout = true;  // and so replaced by the next layout, which one that was added by hand is not
};

// Something that a rule can be about. The index of a cut-out is that of its loop in the board's outline.
struct Item {
  enum class Kind { component, feature, board_edge, cutout, obstacle };
  Kind kind = Kind::component;
  Index index = 0;

  auto operator<=>(const Item&) const = default;
};

// Heights above a surface of the board.
struct Extent {
  double bottom = 0;
  double top = 0;
};

struct Limits {
  bool permitted = true;
  std::optional<double> max_height;
  std::optional<double> max_depth;
  std::optional<double> clearance;

  bool operator==(const Limits&) const = default;
};

// What a layout said of one of its areas. The next layout is compared with this, and so undoes no edit that
// was made by hand in between.
struct AreaOrigin {
  std::string name;  // the id that it was given, which is also that of its restriction's requirement
  std::optional<Limits> limits;
  std::optional<Index> owner;  // the component whose own keep-out it is, and which it does not bind
};

struct Area {
  std::int64_t key = 0;
  std::string id;
  Side side = Side::top;
  Outline outline;
  std::optional<Extent> extent;  // makes it a volume
  std::string description;
  bool is_whole_side = false;  // then it has no outline; any other area without one is of unknown shape
  std::optional<AreaOrigin> origin;

  [[nodiscard]] bool is_on(Side other) const { return side == Side::both || side == other; }
};

struct Restriction {
  std::int64_t key = 0;
  Index area = 0;
  Index requirement = 0;
  Limits limits;
};

struct Group {
  std::int64_t key = 0;
  std::string id;
  std::vector<Item> members;
  std::vector<Index> areas;         // that it is confined to
  std::vector<Index> requirements;  // that it derives from
};

// One side of a spacing requirement: a placement group in a group spacing, else a category or else a list.
struct Party {
  std::optional<Index> group;
  std::string category;
  std::vector<Item> members;
  std::string name;  // of the list, as a file gave it
  std::string description;
};

struct Spacing {
  Party reference;
  Party dependent;
  Measure measure = Measure::nearest_boundary;
  std::optional<double> min;
  std::optional<double> max;
};

struct Requirement {
  std::int64_t key = 0;
  std::string id;
  std::string description;
  RequirementType type = RequirementType::plain;
  std::optional<Spacing> spacing;
  // The components that it is assigned to, directly or through a group, in rising order. If there are any,
  // its restrictions bind only those.
  std::vector<Index> binds;
};

struct Ban {
  Clash clash = Clash::overlap;
  Index requirement = 0;
};

struct Waiver {
  std::int64_t violation = 0;  // its key
  std::string fingerprint;     // of what the violation rested on when it was waived
  std::string reason;
};

struct Board {
  std::int64_t key = 0;
  std::string id;
  std::string name;
  std::optional<double> thickness;
  Outline outline;
  std::vector<Component> components;
  std::vector<Feature> features;
  std::vector<Area> areas;
  std::vector<Restriction> restrictions;
  std::vector<Group> groups;
  std::vector<Requirement> requirements;
  std::vector<Waiver> waivers;
  std::vector<Obstacle> obstacles;
  std::vector<Ban> bans;
  std::string unique_name;  // empty unless another board has its id
};

// In the board's frame. Its component, if it has one, is placed.
Outline outline_on(const Board& board, const Obstacle& obstacle);
Side side_on(const Board& board, const Obstacle& obstacle);

}  // namespace stepstore::placement
