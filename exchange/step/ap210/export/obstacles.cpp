#include <map>

#include "exchange/step/ap210/export/section.hpp"
#include "exchange/step/ap210/terms.hpp"
#include "store/base/text.hpp"

namespace stepstore::ap210 {

void write_obstacles(Section& section, WrittenBoard& written) {
  using placement::Item;
  std::map<Key, Ref> shapes;  // by outline
  for (const placement::Obstacle& obstacle : written.board.obstacles) {
    const Ref owner =
        obstacle.component ? written.item({Item::Kind::component, *obstacle.component}) : written.view;
    const Ref self = written.things[obstacle.key] =
        section.out.add("shape_aspect", {obstacle.id, kObstacle, owner, part21::Argument::enumeration("F")});
    section.note(self, kObstacle, word_for(obstacle.type));
    section.note(self, kSide, word_for(obstacle.side));
    section.note(self, kX, format_number(obstacle.at.x));
    section.note(self, kY, format_number(obstacle.at.y));
    if (obstacle.height) section.note(self, kHeight, format_number(*obstacle.height));
    if (!obstacle.is_of_layout) section.note(self, kByHand, "true");
    const auto outline =
        section.db.integer("SELECT outline FROM board_obstacle WHERE key = ?1", {obstacle.key});
    if (!outline) continue;
    const auto [shape, is_new] = shapes.try_emplace(*outline);
    if (is_new) shape->second = section.shapes.solid(obstacle.outline);
    section.out.add("shape_definition_representation", {section.property_of(self), shape->second});
  }
}

}  // namespace stepstore::ap210
