#include <algorithm>
#include <set>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/boards.hpp"
#include "store/model/placement/load.hpp"
#include "store/model/placement/new_layout_parts.hpp"
#include "store/model/placement/violation.hpp"

namespace stepstore::placement {
namespace {

constexpr std::size_t kMaxNamesTold = 20;

std::string first_of(std::vector<std::string> names, std::string_view separator) {
  if (const std::size_t count = names.size(); count > kMaxNamesTold) {
    names.resize(kMaxNamesTold);
    names.push_back(fmt::format("and {} more", count - kMaxNamesTold));
  }
  return join(names, separator);
}

void update_substrate(const LayoutUpdate& update, std::vector<std::string>& lines) {
  const auto& [writer, stored, layout, keys, changes] = update;
  if (!is_same_shape(stored.outline, layout.outline)) {
    writer.update(kBoards, stored.key, {{"outline", store_board_outline(writer, layout.outline)}});
    lines.emplace_back("the board's outline changed");
  }
  if (layout.thickness && writer.update(kBoards, stored.key, {{"thickness", layout.thickness}}))
    lines.push_back(fmt::format("the board is now {} mm thick", format_number(*layout.thickness)));
}

// Holes have no names and come by the thousand, so they are only counted, and only if no component has them.
void update_obstacles(LayoutUpdate& update, std::vector<std::string>& lines) {
  std::set<Key> wanted;
  for (const Obstacle& obstacle : update.layout.obstacles)
    wanted.insert(
        ensure_obstacle(update.writer, update.stored.key, obstacle, update.key_of(obstacle.component)));
  std::size_t went = 0;
  for (const Obstacle& obstacle : update.stored.obstacles) {
    if (wanted.erase(obstacle.key) > 0 || !obstacle.is_of_layout) continue;
    update.writer.erase({kObstacles, obstacle.key});
    if (!obstacle.component) ++went;
  }
  const auto came = std::ranges::count_if(wanted, [&](Key key) {
    return update.writer.db().exists("SELECT 1 FROM board_obstacle WHERE key = ?1 AND component IS NULL",
                                     {key});
  });
  if (came > 0 || went > 0)
    lines.push_back(
        fmt::format("of the board's own holes and other obstacles, {} came and {} went", came, went));
}

// By key, what each waiver that is in force is for.
std::map<Key, std::string> waivers_in_force(const Board& board, const std::vector<Violation>& violations) {
  std::map<Key, std::string> waivers;
  for (const Violation& violation : violations) {
    if (!violation.waiver) continue;
    const std::string subject = violation.subject ? name_of(board, *violation.subject)
                                                  : board.requirements[*violation.requirement].id;
    waivers.emplace(board.waivers[*violation.waiver].violation,
                    fmt::format("{} of {}", word_for(violation.rule), subject));
  }
  return waivers;
}

// Tells of the components that have gone, and of the waivers that no longer hold, which it ends.
void review(LayoutUpdate& update) {
  Writer& writer = update.writer;
  const Board board = load_board(writer.db(), update.stored.key).value();
  if (update.stored.waivers.empty() && std::ranges::none_of(board.components, &Component::is_gone)) return;
  const std::vector<Violation> violations = evaluate(board, writer.monitor());
  const std::map<Key, std::string> standing = waivers_in_force(board, violations);
  for (const auto& [key, name] : waivers_in_force(update.stored, evaluate(update.stored, writer.monitor()))) {
    if (standing.contains(key)) continue;
    if (std::ranges::count(board.waivers, key, &Waiver::violation) > 0) writer.erase({kWaivers, key});
    update.note("waiver", "ended", name);
  }
  std::vector<std::string> gone;
  for (const Violation& violation : violations) {
    if (violation.rule == Rule::gone) gone.push_back(describe(board, violation));
  }
  if (!gone.empty()) writer.monitor().notice(first_of(std::move(gone), "; "));
}

}  // namespace

std::vector<std::string> apply_layout(Writer& writer, Key board, const Board& layout, PartShapes shapes) {
  const Board stored = load_board(writer.db(), board).value();
  LayoutUpdate update{writer, stored, layout};
  std::vector<std::string> lines;
  update_substrate(update, lines);
  const Matching components = update_components(update, shapes);
  update_areas(update);
  update_obstacles(update, lines);
  retire_components(update, components);
  review(update);

  std::vector<std::string> all;
  all.reserve(update.changes.size() + lines.size());
  for (auto& [change, names] : update.changes) {
    std::ranges::sort(names);
    all.push_back(
        fmt::format("{} {}: {}", counted(names.size(), change.first), change.second, first_of(names, ", ")));
  }
  all.insert(all.end(), lines.begin(), lines.end());
  return all;
}

}  // namespace stepstore::placement
