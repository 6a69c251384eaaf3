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

// The words for those, in order, in statements and in the tables.
inline constexpr std::array<std::string_view, 3> kSides{"top", "bottom", "both"};
inline constexpr std::array<std::string_view, 3> kMeasures{"nearest boundary", "centroid",
                                                           "furthest boundary"};
inline constexpr std::array<std::string_view, 4> kRequirementTypes{"plain", "item restricted", "spacing",
                                                                   "group spacing"};

inline std::string_view word_for(Side side) { return kSides.at(static_cast<Index>(side)); }
inline std::string_view word_for(Measure measure) { return kMeasures.at(static_cast<Index>(measure)); }
inline std::string_view word_for(RequirementType type) {
  return kRequirementTypes.at(static_cast<Index>(type));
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

// Something that a rule can be about. The index of a cut-out is that of its loop in the board's outline.
struct Item {
  enum class Kind { component, feature, board_edge, cutout };
  Kind kind = Kind::component;
  Index index = 0;

  auto operator<=>(const Item&) const = default;
};

// Heights above a surface of the board.
struct Extent {
  double bottom = 0;
  double top = 0;
};

struct Area {
  std::int64_t key = 0;
  std::string id;
  Side side = Side::top;
  Outline outline;
  std::optional<Extent> extent;  // makes it a volume

  [[nodiscard]] bool is_on(Side other) const { return side == Side::both || side == other; }
};

struct Limits {
  bool permitted = true;
  std::optional<double> max_height;
  std::optional<double> max_depth;
  std::optional<double> clearance;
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
};

}  // namespace stepstore::placement
