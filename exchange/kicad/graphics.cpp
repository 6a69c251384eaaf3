#include "exchange/kicad/graphics.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <tuple>
#include <utility>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/geometry.hpp"
#include "store/model/placement/validate.hpp"

namespace stepstore::kicad {
namespace {

using namespace placement;

constexpr std::size_t kMaxLoops = 10'000;  // on one layer

Path path_around(const Loop& loop) {
  if (loop.empty()) return {};
  Path path = loop;
  path.push_back(loop.front());
  path.front().sweep = 0;
  return path;
}

Path line_path(const List& line) { return {{point_of(line.at("start"))}, {point_of(line.at("end"))}}; }

Path circle_path(const List& list) {
  const Point centre = point_of(list.find("center") != nullptr ? list.at("center") : list.at("start"));
  return path_around(circle(centre, distance(centre, point_of(list.at("end")))));
}

// Up to KiCad 5, `start` is the centre, `end` the start, and the angle runs clockwise.
Path old_arc_path(const List& arc) {
  const Point centre = point_of(arc.at("start"));
  const Point start = point_of(arc.at("end"));
  const double sweep = -arc.at("angle").number();
  if (std::abs(sweep) >= 360) return path_around(circle(centre, distance(centre, start)));
  return {{start}, {centre + turned(start - centre, sweep), sweep}};
}

Path arc_path(const List& arc) {
  if (arc.find("mid") == nullptr) return old_arc_path(arc);
  const Point start = point_of(arc.at("start"));
  const Point middle = point_of(arc.at("mid"));
  const Point end = point_of(arc.at("end"));
  if (start == end) return path_around(circle((start + middle) * 0.5, distance(start, middle) / 2));
  // The chords to and from any point of an arc turn by half of its angle.
  const double turn = std::atan2(cross(middle - start, end - middle), dot(middle - start, end - middle));
  return {{start}, {end, turn * 360 / std::numbers::pi}};
}

Path rectangle_path(const List& list) {
  Box box;
  box.add(point_of(list.at("start")));
  box.add(point_of(list.at("end")));
  const List* rounding = list.find("radius");
  const double radius =
      std::min({rounding != nullptr ? length_of(*rounding) : 0, box.size().x / 2, box.size().y / 2});
  if (radius <= 0) return path_around(rectangle(box.low, box.high));
  Loop loop;
  Point outwards{-radius, 0};
  const Box inner = box.grown(-radius);
  for (const Corner& centre : rectangle(inner.low, inner.high)) {
    loop.push_back({centre.at + outwards});
    outwards = turned(outwards, 90);
    loop.push_back({centre.at + outwards, 90});
  }
  return path_around(loop);
}

// Its points are corners and arcs.
Path polygon_path(const List& list) {
  Path path;
  for (const List& member : list.at("pts").lists) {
    const Path more = member.name == "arc" ? arc_path(member) : Path{{point_of(member)}};
    if (path.empty() || path.back().at != more.front().at) path.push_back(more.front());
    extend(path, more);
  }
  return is_closed(path, 0) ? path : path_around(path);
}

// A cubic Bézier curve, as chords that stray from it by no more than half the tolerance.
Path curve_path(const List& list) {
  const std::vector<List>& points = list.at("pts").lists;
  if (points.size() != 4) list.refuse("a curve has four points");
  std::array<Point, 4> p;
  std::ranges::transform(points, p.begin(), point_of);
  const double bend = std::max(distance(p[0] + p[2], p[1] * 2), distance(p[1] + p[3], p[2] * 2));
  const int chords = 1 + static_cast<int>(std::sqrt(1.5 * bend / kTolerance));
  Path path;
  for (int i = 0; i <= chords; ++i) {
    const double t = static_cast<double>(i) / chords;
    const double s = 1 - t;
    path.push_back(
        {p[0] * (s * s * s) + p[1] * (3 * s * s * t) + p[2] * (3 * s * t * t) + p[3] * (t * t * t)});
  }
  return path;
}

// By what follows gr_ or fp_.
constexpr std::array<std::pair<std::string_view, Path (*)(const List&)>, 6> kGraphics{
    {{"line", line_path},
     {"arc", arc_path},
     {"circle", circle_path},
     {"rect", rectangle_path},
     {"poly", polygon_path},
     {"curve", curve_path}}};

bool comes_before(const Corner& a, const Corner& b) {
  return std::tie(a.at.x, a.at.y, a.sweep) < std::tie(b.at.x, b.at.y, b.sweep);
}

bool is_before(const Path& a, const Path& b) {
  return std::ranges::lexicographical_compare(a, b, comes_before);
}

// Counter-clockwise from its leftmost corner.
Loop in_usual_order(Loop loop) {
  if (signed_area(ring_of(loop)) < 0) loop = reversed(loop);
  std::rotate(loop.begin(), std::ranges::min_element(loop, comes_before), loop.end());
  return loop;
}

std::string place_in_file(Point point) {
  return fmt::format("({}, {})", format_number(rounded(point.x)), format_number(rounded(-point.y)));
}

bool is_valid(const Outline& outline) {
  try {
    validate(outline);
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

double length_of(const List& list, std::size_t word) {
  const double length = list.number(word);
  if (std::abs(length) > kLongestLength)
    list.refuse(fmt::format("a length is more than {} m", kLongestLength / 1000));
  return length;
}

Point point_of(const List& list) { return {length_of(list, 0) + 0.0, 0.0 - length_of(list, 1)}; }

bool is_graphic(const List& list) {
  return (list.name.starts_with("gr_") || list.name.starts_with("fp_")) &&
         !list.name.substr(3).starts_with("text");
}

void Sketch::add(const List& graphic, const Pose& pose) {
  const std::string_view name = graphic.name == "polygon" ? "poly" : graphic.name.substr(3);
  const auto* kind = std::ranges::find(kGraphics, name, &decltype(kGraphics)::value_type::first);
  if (kind == kGraphics.end())
    graphic.refuse(fmt::format("the shape ({} is not read", printable(graphic.name)));
  Path path = placed({kind->second(graphic)}, pose).front();
  for (Corner& corner : path) corner.at = snapped(corner.at);
  const auto is_elsewhere = [&](const Corner& corner) {
    return distance(corner.at, path.front().at) > kTolerance;
  };
  if (std::ranges::none_of(path, is_elsewhere)) return;
  corners_ += path.size();
  if (corners_ > kMaxChords)
    graphic.refuse(fmt::format("the layer's shapes have more than {} corners", kMaxChords));
  file_ = graphic.file;
  strokes_.push_back({std::min(path, backwards(path), is_before), graphic.line});
}

void Sketch::refuse_near(Point place, const std::string& cause) const {
  const auto nearest = std::ranges::min_element(strokes_, {}, [&](const Stroke& stroke) {
    return std::min(distance(place, stroke.path.front().at), distance(place, stroke.path.back().at));
  });
  List{file_, nearest->line}.refuse(cause);
}

std::vector<Loop> Sketch::loops(std::string_view what) const {
  // A shape that is drawn twice counts once.
  std::vector<Path> paths(strokes_.size());
  std::ranges::transform(strokes_, paths.begin(), &Stroke::path);
  std::ranges::sort(paths, is_before);
  paths.erase(std::unique(paths.begin(), paths.end()), paths.end());

  Point place = paths.empty() ? Point{} : paths.front().front().at;
  std::vector<std::pair<double, Loop>> by_size;
  try {
    const Strokes joined = join_paths(paths, kWidestGap);
    if (joined.loops.size() > kMaxLoops) fail(ErrorCode::limit, "there are more than {} loops", kMaxLoops);
    for (const Path& path : joined.open) {
      place = path.back().at;
      // What is shorter than the gap has been bridged already.
      if (diagonal_of(path) > kWidestGap) fail(ErrorCode::invalid, "it is open at {}", place_in_file(place));
    }
    for (const Loop& loop : joined.loops) {
      place = loop.front().at;
      if (!encloses_something(loop)) continue;
      validate({loop});
      by_size.emplace_back(-diagonal_of(loop), in_usual_order(loop));
    }
  } catch (const Error& error) {
    refuse_near(place, fmt::format("{} is malformed: {}", what, error.what()));
  }
  std::ranges::stable_sort(by_size, {}, &std::pair<double, Loop>::first);
  std::vector<Loop> loops(by_size.size());
  std::ranges::transform(by_size, loops.begin(), &std::pair<double, Loop>::second);
  return loops;
}

std::vector<Outline> pieces_of(const std::vector<Loop>& loops) {
  constexpr std::size_t kMaxHoles = 64;  // in one piece, which is taken as solid where there are more
  std::vector<Outline> pieces;
  std::vector<Region> regions;
  for (const Loop& loop : loops) {
    Region region(Outline{loop});
    const auto around = std::ranges::find_if(regions, [&](const Region& other) {
      return gap(region.box(), other.box()) == 0 && region.lies_within(std::array{&other});
    });
    if (around == regions.end()) {
      pieces.push_back({loop});
      regions.push_back(std::move(region));
      continue;
    }
    Outline& piece = pieces[static_cast<std::size_t>(around - regions.begin())];
    piece.push_back(loop);
    if (piece.size() > kMaxHoles + 1 || !is_valid(piece)) piece.pop_back();
  }
  return pieces;
}

}  // namespace stepstore::kicad
