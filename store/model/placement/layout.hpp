#pragma once

#include <array>
#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "store/model/placement/board.hpp"
#include "store/model/placement/geometry.hpp"

namespace stepstore::placement {

// An answer that missing data may leave open.
struct Verdict {
  bool possible = true;
  std::string_view unknown;  // what is missing, if that leaves it in doubt

  static Verdict of(bool certain) { return {certain, {}}; }
  static Verdict in_doubt(std::string_view unknown) { return {true, unknown}; }

  [[nodiscard]] bool certain() const { return possible && unknown.empty(); }
  Verdict operator!() const { return unknown.empty() ? of(!possible) : *this; }
  Verdict operator&(const Verdict& other) const {
    if (!possible || !other.possible) return of(false);
    return unknown.empty() ? other : *this;
  }
};

// The things of a board as regions in the board's own frame. The board must outlive it.
class Layout {
 public:
  explicit Layout(const Board& board);

  [[nodiscard]] const Board& board() const { return board_; }

  // Null where the outline is unknown, or the component is not placed.
  [[nodiscard]] const Region* region(Item item) const;
  [[nodiscard]] const Region* area_region(Index area) const;

  [[nodiscard]] bool is_placed(Item item) const;
  [[nodiscard]] Side side(Item item) const;

  // The further pieces of a component's courtyard, on either side. Nothing else has any.
  [[nodiscard]] const std::vector<Item>& courtyards(Item item) const;

  // Whether it would overlap the area if it were on its side.
  [[nodiscard]] Verdict overlaps_in_plan(Item item, Index area) const;
  // For a placed component, or what is of one. Both heed the side, and the heights of a volume.
  [[nodiscard]] Verdict overlaps(Item item, Index area) const;
  [[nodiscard]] Verdict lies_within(Item item, const std::vector<Index>& areas) const;
  // The same, with all of its courtyard that is on its own side.
  [[nodiscard]] Verdict lies_wholly_within(Item item, const std::vector<Index>& areas) const;

 private:
  using Regions = std::vector<std::optional<Region>>;

  [[nodiscard]] const Component& owner(Item item) const;
  [[nodiscard]] bool is_covered(Item item, const std::vector<Index>& areas,
                                std::optional<Extent> heights) const;

  const Board& board_;
  std::array<Regions, 5> items_;  // by Item::Kind
  Regions areas_;
  std::map<Item, std::vector<Item>> courtyards_;
};

inline constexpr std::string_view kItsOutline = "its outline";
inline constexpr std::string_view kItsHeight = "its height";

// From the board's surface to the top of the body.
std::optional<double> total_height(const Component& component);

}  // namespace stepstore::placement
