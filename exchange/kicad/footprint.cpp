#include "exchange/kicad/footprint.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "exchange/boards/layout_draft.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::kicad {
namespace {

using namespace placement;

double angle_in(const List& at) {
  return at.words.size() > 2 && at.words[2] != "unlocked" ? std::fmod(at.number(2), 360) : 0;
}

// KiCad 8 has properties where earlier versions have texts.
std::string field_of(const List& footprint, std::string_view field) {
  for (const List& item : footprint.lists) {
    if (item.name == "fp_text" && item.text() == ascii_lower(field)) return item.text(1);
    if (item.name == "property" && item.text() == field) return item.text(1);
  }
  return {};
}

// About the origin, and along x if it is longer than wide.
Loop slot(double length, double width) {
  if (length < width) return placed({slot(width, length)}, {{}, 90}).front();
  const Point corner{(length - width) / 2, width / 2};
  if (corner.x < kTolerance) return circle({}, corner.y);
  return {{{-corner.x, -corner.y}, 180}, {{corner.x, -corner.y}}, {corner, 180}, {{-corner.x, corner.y}}};
}

class FootprintReader {
 public:
  FootprintReader(const List& list, Side side) : list_(list), frame_(frame_of(list)), side_(side) {}

  Footprint read() && {
    // KiCad flips a footprint about its x axis, and a pose does so about the y axis: half a turn apart.
    const double rotation = side_ == Side::top ? frame_.rotation : 180 - frame_.rotation;
    const std::string reference = field_of(list_, "Reference");
    const std::string value = field_of(list_, "Value");
    component_ = {.id = trim(reference).empty() ? std::string(boards::kNoDesignator) : reference,
                  .part = value == "~" ? "" : value,
                  .package = list_.text(),
                  .position = frame_.origin,
                  .rotation = std::fmod(rotation + 720, 360),
                  .side = side_};
    read_courtyard(side_);
    read_courtyard(opposite(side_));
    for (const List& item : list_.lists) {
      if (item.name == "pad") read_hole(item);
    }
    const auto is_hole = [](const Obstacle& obstacle) { return obstacle.type == ObstacleType::hole; };
    if (std::ranges::none_of(footprint_.obstacles, is_hole)) component_.depth = 0;
    read_own_cutouts();
    return std::move(footprint_);
  }

 private:
  // From the frame that the file draws it in to that of the component.
  [[nodiscard]] Pose unflipping() const { return side_ == Side::top ? Pose{} : Pose{{}, 180, true}; }

  [[nodiscard]] std::vector<Loop> loops_on(std::string_view layer, std::string_view what) const {
    Sketch sketch;
    for (const List& item : list_.lists) {
      if (is_graphic(item) && layer_of(item) == layer) sketch.add(item);
    }
    return placed(sketch.loops(what), unflipping());
  }

  void read_courtyard(Side side) {
    std::vector<Outline> pieces;
    try {
      pieces = pieces_of(loops_on(side == Side::top ? "F.CrtYd" : "B.CrtYd",
                                  "the courtyard of " + quote_name(component_.id)));
    } catch (const Error& error) {
      footprint_.faults.emplace_back(error.what());
      pieces.emplace_back();
    }
    for (Outline& piece : pieces) {
      if (side == side_ && &piece == &pieces.front()) {
        component_.outline = std::move(piece);
      } else {
        footprint_.obstacles.push_back({.type = ObstacleType::courtyard,
                                        .id = "courtyard",
                                        .side = side == side_ ? Side::top : Side::bottom,
                                        .outline = std::move(piece)});
      }
    }
  }

  // A pad's position is in the footprint's frame, but its angle is in the board's.
  void read_hole(const List& pad) {
    const List* drill = pad.find("drill");
    if (drill == nullptr || !pad.text(1).ends_with("thru_hole")) return;
    const std::size_t first = drill->text() == "oval" ? 1 : 0;
    if (drill->words.size() <= first) return;
    const double length = length_of(*drill, first);
    const double width = drill->words.size() > first + 1 ? length_of(*drill, first + 1) : length;
    if (std::min(length, width) <= boards::kNarrowestHole) return;
    const List& at = pad.at("at");
    Outline outline{slot(length, width)};
    if (length != width)
      outline = placed(placed(outline, {{}, angle_in(at) - frame_.rotation}), unflipping());
    for (Corner& corner : outline.front()) corner.at = snapped(corner.at);
    add_hole(std::move(outline), in_frame(point_of(at), unflipping()));
  }

  // Lines that close only with those of the board are a part of its edge, and are checked with it.
  void read_own_cutouts() {
    try {
      for (Loop& loop : loops_on("Edge.Cuts", "")) add_hole({std::move(loop)}, {});
    } catch (const Error&) {
      return;
    }
  }

  void add_hole(Outline outline, Point at) {
    footprint_.obstacles.push_back(
        {.type = ObstacleType::hole, .id = "hole", .outline = std::move(outline), .at = snapped(at)});
  }

  const List& list_;
  Pose frame_;
  Side side_;
  Footprint footprint_;
  Component& component_ = footprint_.component;
};

}  // namespace

Pose frame_of(const List& footprint) {
  const List& at = footprint.at("at");
  return {point_of(at), angle_in(at)};
}

std::string layer_of(const List& item) {
  const List* layer = item.find("layer") != nullptr ? item.find("layer") : item.find("layers");
  return layer != nullptr ? layer->text() : "";
}

Footprint read_footprint(const List& footprint, Side side) { return FootprintReader(footprint, side).read(); }

}  // namespace stepstore::kicad
