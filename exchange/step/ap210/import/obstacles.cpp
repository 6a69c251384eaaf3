#include <algorithm>
#include <array>

#include "exchange/step/ap210/import/reading.hpp"
#include "exchange/step/ap210/terms.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/boards.hpp"

namespace stepstore::ap210 {
namespace {

using namespace placement;

template <typename Enum, std::size_t kCount>
Enum noted_word(Instance owner, std::string_view name, const std::array<std::string_view, kCount>& words) {
  const std::string_view word = note_on(owner, name).value_or("");
  if (std::ranges::count(words, word) == 0) unreadable(owner, fmt::format("has no known {}", name));
  return value_for<Enum>(words, word);
}

}  // namespace

std::optional<double> noted_length(Instance owner, std::string_view name, double least) {
  const std::optional<std::string_view> written = note_on(owner, name);
  if (!written) return std::nullopt;
  const std::optional<double> length = parse_number(*written);
  if (!length || *length < least || *length > kLongestLength)
    unreadable(owner, fmt::format("has a bad {}", name));
  return length;
}

void read_obstacles(BoardReading& board, Instance owner, std::optional<Key> component) {
  FileReading& file = board.file;
  for (const Instance shape : properties_of(owner)) {
    for (const Instance aspect : shape.users("shape_aspect", "of_shape")) {
      if (aspect.text("shape_aspect.description") != kObstacle) continue;
      file.tolerate(part21::kModuleRule, aspect, "this obstacle is left out", [&] {
        const Obstacle obstacle{.type = noted_word<ObstacleType>(aspect, kObstacle, kObstacleTypes),
                                .id = std::string(aspect.text("shape_aspect.name")),
                                .side = noted_word<Side>(aspect, kSide, kSides),
                                .outline = file.shapes.of(aspect).outline,
                                .at = {noted_length(aspect, kX, -kLongestLength).value_or(0),
                                       noted_length(aspect, kY, -kLongestLength).value_or(0)},
                                .height = noted_length(aspect, kHeight),
                                .is_of_layout = !note_on(aspect, kByHand)};
        board.keep(aspect, {kObstacles, ensure_obstacle(file.import.writer, board.key, obstacle, component)});
      });
    }
  }
}

}  // namespace stepstore::ap210
