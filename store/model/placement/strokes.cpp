#include "store/model/placement/strokes.hpp"

#include <cstddef>
#include <optional>
#include <utility>

#include "store/base/fail.hpp"
#include "store/model/placement/geometry.hpp"

namespace stepstore::placement {
namespace {

constexpr std::size_t kMaxEndsAtOnePlace = 1000;

// The ends of the paths that are left. End 2n is the start of path n, and end 2n + 1 its finish.
class Ends {
 public:
  explicit Ends(const std::vector<Path>& paths) : paths_(paths), index_(boxes()), is_taken_(paths.size()) {}

  // False if it was taken before.
  bool take(std::size_t path) {
    if (is_taken_[path]) return false;
    is_taken_[path] = true;
    return true;
  }

  [[nodiscard]] Point at(std::size_t end) const {
    return end % 2 == 0 ? paths_[end / 2].front().at : paths_[end / 2].back().at;
  }

  [[nodiscard]] std::optional<std::size_t> nearest(Point point, double reach) const {
    const std::vector<std::size_t> ends = index_.meeting(Box{point, point}.grown(reach));
    if (ends.size() > kMaxEndsAtOnePlace)
      fail(ErrorCode::limit, "more than {} lines of the outline end at one place", kMaxEndsAtOnePlace);
    std::optional<std::size_t> best;
    for (const std::size_t end : ends) {
      if (is_taken_[end / 2] || distance(point, at(end)) > reach) continue;
      if (!best || distance(point, at(end)) < distance(point, at(*best))) best = end;
    }
    return best;
  }

 private:
  [[nodiscard]] std::vector<Box> boxes() const {
    std::vector<Box> boxes(2 * paths_.size());
    for (std::size_t end = 0; end < boxes.size(); ++end) boxes[end].add(at(end));
    return boxes;
  }

  const std::vector<Path>& paths_;
  BoxIndex index_;
  std::vector<bool> is_taken_;
};

}  // namespace

Path backwards(const Path& path) {
  Path back{{path.back().at}};
  for (std::size_t i = path.size() - 1; i > 0; --i) back.push_back({path[i - 1].at, 0 - path[i].sweep});
  return back;
}

void extend(Path& path, const Path& more) { path.insert(path.end(), more.begin() + 1, more.end()); }

bool is_closed(const Path& path, double widest_gap) {
  return path.size() > 2 && distance(path.front().at, path.back().at) <= widest_gap;
}

Loop loop_of(Path path) {
  path.front().sweep = path.back().sweep;
  path.pop_back();
  return path;
}

Strokes join_paths(const std::vector<Path>& paths, double widest_gap) {
  Strokes strokes;
  Ends ends(paths);
  for (std::size_t i = 0; i < paths.size(); ++i) {
    if (is_closed(paths[i], widest_gap) && ends.take(i)) strokes.loops.push_back(loop_of(paths[i]));
  }
  // Goes on for as long as there is a path that is nearer than its own start.
  const auto grow = [&](Path& path) {
    while (const auto end = ends.nearest(path.back().at, widest_gap)) {
      if (is_closed(path, distance(path.back().at, ends.at(*end)))) return;
      ends.take(*end / 2);
      extend(path, *end % 2 == 0 ? paths[*end / 2] : backwards(paths[*end / 2]));
    }
  };
  for (std::size_t i = 0; i < paths.size(); ++i) {
    if (!ends.take(i)) continue;
    Path path = paths[i];
    grow(path);
    if (is_closed(path, widest_gap)) {
      strokes.loops.push_back(loop_of(std::move(path)));
    } else {
      grow(strokes.open.emplace_back(backwards(path)));
    }
  }
  return strokes;
}

}  // namespace stepstore::placement
