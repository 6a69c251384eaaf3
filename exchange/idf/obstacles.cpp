#include "exchange/idf/obstacles.hpp"

#include <cmath>
#include <unordered_map>
#include <utility>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/geometry.hpp"

namespace stepstore::idf {
namespace {

using namespace placement;

// Finds the placed component that a hole is for. Of several with its designator, that is the one over it.
class OwnerFinder {
 public:
  explicit OwnerFinder(const std::vector<Component>& components) : components_(components), index_(boxes()) {}

  [[nodiscard]] std::optional<Index> find(std::string_view designator, Point hole) const {
    const auto found = by_id_.find(designator);
    if (found == by_id_.end()) return std::nullopt;
    if (found->second.size() == 1) return found->second.front();
    for (const Index i : index_.meeting({hole, hole})) {
      if (components_[i].id == designator) return i;
    }
    return std::nullopt;
  }

 private:
  std::vector<Box> boxes() {
    std::vector<Box> boxes(components_.size());
    for (Index i = 0; i < components_.size(); ++i) {
      const Component& component = components_[i];
      if (!component.position) continue;
      by_id_[component.id].push_back(i);
      if (!component.outline.empty()) boxes[i] = box_of(placed(component.outline, component.pose()).front());
    }
    return boxes;
  }

  const std::vector<Component>& components_;
  std::unordered_map<std::string_view, std::vector<Index>> by_id_;
  BoxIndex index_;
};

}  // namespace

// `read` completes the obstacle, and returns false if it is none after all.
template <typename Read>
void ObstacleReader::add(Obstacle obstacle, std::string_view designator, Read read) {
  try {
    if (!read(obstacle)) return;
    draft_.spend(boards::chords_of(obstacle.outline));
  } catch (const Error& error) {
    if (error.code() != ErrorCode::format) throw;
    faults_.emplace_back(error.what());
  }
  designators_.push_back(designator);
  draft_.board.obstacles.push_back(std::move(obstacle));
}

void ObstacleReader::read_other_outline(const Section& section) {
  add({.id = "OTHER"}, "", [&](Obstacle& body) {
    const Record& heading = section.at(0, "its name and thickness");
    heading.expect_fields(2, 3, "a name, a thickness and a side");
    if (!trim(heading.fields[0]).empty()) body.id = heading.fields[0];
    const double thickness = unit_.length(heading, 1, "the thickness");
    body.height = std::abs(thickness);
    // IDF 2.0 has no side, and so extrudes downwards for the bottom.
    body.side = heading.fields.size() > 2
                    ? static_cast<Side>(heading.choice(2, "side", {"TOP", "BOTTOM", "BOTH"}))
                : thickness < 0 ? Side::bottom
                                : Side::top;
    body.outline = read_outline(std::span(section.records).subspan(1), unit_);
    return !body.outline.empty();
  });
}

// Vias are left out, since components sit over them by design.
void ObstacleReader::read_holes(const Section& section) {
  for (const Record& record : section.records) {
    const std::vector<std::string_view>& fields = record.fields;
    add({.type = ObstacleType::hole, .id = "hole"}, fields.size() > 4 ? fields[4] : "", [&](Obstacle& hole) {
      record.expect_fields(4, 7, "a hole (diameter, x, y, plating, designator, type, owner)");
      const double diameter = unit_.size(record, 0, "the diameter");
      hole.at = {unit_.length(record, 1, "x"), unit_.length(record, 2, "y")};
      hole.outline = {circle({}, diameter / 2)};
      const bool is_via = fields.size() > 5 && equal_ignoring_ascii_case(fields[5], "VIA");
      return diameter > boards::kNarrowestHole && !is_via;
    });
  }
}

void ObstacleReader::finish(Monitor& monitor) {
  Board& board = draft_.board;
  const OwnerFinder owners(board.components);
  for (Index i = 0; i < board.obstacles.size(); ++i) {
    Obstacle& obstacle = board.obstacles[i];
    if (!obstacle.outline.empty()) obstacle.component = owners.find(designators_[i], obstacle.at);
    if (obstacle.component)
      obstacle.at = snapped(in_frame(obstacle.at, board.components[*obstacle.component].pose()));
  }
  if (faults_.empty()) return;
  monitor.notice(fmt::format("{} without a shape will be unchecked (first: {})",
                             counted(faults_.size(), "obstacle"), faults_.front()));
}

}  // namespace stepstore::idf
