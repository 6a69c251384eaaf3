#pragma once

#include <vector>

#include "store/model/placement/outline.hpp"

// Outlines as drawings give them: separate lines and arcs, in any order and direction.
namespace stepstore::placement {

// Lines and arcs from the first corner to the last. It is never empty.
using Path = std::vector<Corner>;

Path backwards(const Path& path);
// `more` starts where `path` ends.
void extend(Path& path, const Path& more);
// Ends that are no further apart than `widest_gap` meet.
bool is_closed(const Path& path, double widest_gap);
// Of a closed path.
Loop loop_of(Path path);

struct Strokes {
  std::vector<Loop> loops;
  std::vector<Path> open;
};
// Joins the paths end to end, each to the nearest that is left. Throws if very many end at one place.
Strokes join_paths(const std::vector<Path>& paths, double widest_gap);

}  // namespace stepstore::placement
