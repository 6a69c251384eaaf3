#include "store/model/placement/geometry.hpp"

// Boost 1.74 includes headers that it has itself deprecated, and uses a class that libc++ no longer has.
#define BOOST_ALLOW_DEPRECATED_HEADERS
#define BOOST_NO_CXX98_FUNCTION_BASE
#include <algorithm>
#include <boost/geometry.hpp>
#include <boost/geometry/geometries/register/box.hpp>
#include <boost/geometry/geometries/register/point.hpp>
#include <boost/geometry/geometries/register/ring.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <cmath>
#include <numeric>
#include <optional>

#include "store/base/fail.hpp"
#include "store/model/placement/edge_tree.hpp"

BOOST_GEOMETRY_REGISTER_POINT_2D(stepstore::placement::Point, double, boost::geometry::cs::cartesian, x, y)
BOOST_GEOMETRY_REGISTER_BOX(stepstore::placement::Box, stepstore::placement::Point, low, high)
BOOST_GEOMETRY_REGISTER_RING(stepstore::placement::Ring)

// Boost's unions and differences are unreliable where edges nearly coincide, and on a board they do so all
// the time. So no shape is ever built from others here. A body is shrunk by the tolerance, which turns
// touching into a clear gap, and is then tested with predicates on points and segments alone.
namespace stepstore::placement {
namespace {

namespace bg = boost::geometry;
namespace bgi = boost::geometry::index;

bool covers_point(const Polygon& polygon, Point point) {
  const auto holds_point = [&](const Ring& cutout) { return bg::within(point, cutout); };
  return covers(polygon.front(), point) && std::none_of(polygon.begin() + 1, polygon.end(), holds_point);
}

// The middle of each piece that `cutters` cut `edge` into.
std::vector<Point> piece_middles(const Segment& edge, const std::vector<Segment>& cutters) {
  std::vector<double> cuts{0, 1};
  for (const Segment& cutter : cutters) {
    if (const auto fraction = crossing(edge, cutter)) cuts.push_back(*fraction);
  }
  std::ranges::sort(cuts);
  std::vector<Point> middles;
  for (std::size_t i = 0; i + 1 < cuts.size(); ++i) middles.push_back(edge.at((cuts[i] + cuts[i + 1]) / 2));
  return middles;
}

}  // namespace

bool covers(const Ring& ring, Point point) { return bg::covered_by(point, ring); }

class Region::Shape {
 public:
  Shape(Polygon polygon, Fill fill) : polygon_(std::move(polygon)), fill_(fill) {}

  [[nodiscard]] const Polygon& polygon() const { return polygon_; }
  [[nodiscard]] const Ring& outer() const { return polygon_.front(); }
  [[nodiscard]] Point any_point() const { return outer().front(); }
  [[nodiscard]] bool holds(Point point) const {
    return fill_ == Fill::solid && covers_point(polygon_, point);
  }

  // Built when first needed, which for most components is never.
  [[nodiscard]] const EdgeTree& edges() const {
    if (!edges_) edges_.emplace(edges_of(polygon_));
    return *edges_;
  }

  [[nodiscard]] bool comes_within(double margin, Point point) const {
    const auto is_near = [&](const Segment& edge) {
      return distance(point, nearest_point(edge, point)) <= margin;
    };
    return holds(point) || std::ranges::any_of(edges().meeting(Box{point, point}.grown(margin)), is_near);
  }

  [[nodiscard]] bool is_crossed_by(const Segment& edge) const {
    const auto crosses = [&](const Segment& own) { return crossing(edge, own).has_value(); };
    return std::ranges::any_of(edges().meeting(edge.box().grown(kSamePoint)), crosses);
  }

 private:
  Polygon polygon_;
  Fill fill_;
  mutable std::optional<EdgeTree> edges_;
};

Region::Region(const Outline& outline, Fill fill)
    : shape_(std::make_unique<Shape>(polygon_of(outline), fill)) {
  if (shape_->outer().size() < 4) fail(ErrorCode::invalid, "the outline encloses nothing");
  for (const Point point : shape_->outer()) box_.add(point);
}

Region::Region(Region&&) noexcept = default;
Region& Region::operator=(Region&&) noexcept = default;
Region::~Region() = default;

bool Region::overlaps(const Region& other) const {
  if (gap(box_, other.box_) > 0) return false;
  const Polygon body = shrunk(shape_->polygon());
  const Shape& area = *other.shape_;
  return area.holds(body.front().front()) || covers_point(body, area.any_point()) ||
         std::ranges::any_of(edges_of(body), [&](const Segment& edge) { return area.is_crossed_by(edge); });
}

// The body is within the union if one of its points is, and no piece of the union's boundary runs through it.
// A piece of an edge is on that boundary if no region lies just beyond it.
bool Region::lies_within(std::span<const Region* const> others) const {
  const auto is_covered = [&](Point point, double margin) {
    return std::ranges::any_of(
        others, [&](const Region* other) { return other->shape_->comes_within(margin, point); });
  };
  std::vector<Segment> borders;
  for (const Region* other : others) {
    const std::vector<Segment> own = other->shape_->edges().meeting(box_);
    // Most bodies lie well inside one region, and then the borders of the others do not matter.
    if (own.empty() && other->shape_->holds(box_.centre())) return true;
    borders.insert(borders.end(), own.begin(), own.end());
  }
  if (borders.empty()) return false;

  const Polygon body = shrunk(shape_->polygon());
  if (!is_covered(body.front().front(), kTolerance / 2)) return false;
  std::vector<Segment> cutters = edges_of(body);
  std::ranges::copy(borders, std::back_inserter(cutters));

  for (const Segment& border : borders) {
    const Point beyond = border.left() * (-kTolerance * 0.75);
    for (const Point middle : piece_middles(border, cutters)) {
      if (covers_point(body, middle) && !is_covered(middle + beyond, kTolerance * 0.25)) return false;
    }
  }
  return true;
}

Segment Region::nearest_span(const Region& other) const {
  const Point own = shape_->any_point();
  const Point theirs = other.shape_->any_point();
  if (gap(box_, {theirs, theirs}) == 0 && shape_->holds(theirs)) return {theirs, theirs};
  if (gap(other.box_, {own, own}) == 0 && other.shape_->holds(own)) return {own, own};
  return shape_->edges().nearest_span(other.shape_->edges());
}

double Region::protrusion_from(const Region& other) const {
  double most = 0;
  for (const Point point : shape_->outer()) {
    const double apart = EdgeTree({{point, point}}).nearest_span(other.shape_->edges()).length();
    if (apart > most && !other.shape_->holds(point)) most = apart;
  }
  return most;
}

Point Region::centroid(std::span<const Region* const> whole) {
  Point moment;
  double total = 0;
  for (const Region* region : whole) {
    for (const Ring& ring : region->shape_->polygon()) {
      Point centre;
      bg::centroid(ring, centre);
      const double area = signed_area(ring);  // negative for a cut-out
      moment = moment + centre * area;
      total += area;
    }
  }
  return total > 0 ? moment * (1 / total) : whole.front()->box().centre();
}

Segment Region::furthest_span(std::span<const Region* const> one, std::span<const Region* const> other) {
  const auto hull_of = [](std::span<const Region* const> whole) {
    bg::model::multi_point<Point> points;
    for (const Region* region : whole) std::ranges::copy(region->shape_->outer(), std::back_inserter(points));
    Ring hull;
    bg::convex_hull(points, hull);
    return hull;
  };
  const Ring near_side = hull_of(one);
  const Ring far_side = hull_of(other);
  Segment longest{near_side.front(), far_side.front()};
  // The reach from a point grows no faster than the point moves, so most of the many corners of an arc need
  // not be measured. `lead` is how much further the hull must run before it could do better.
  double lead = 0;
  for (std::size_t i = 1; i < near_side.size(); ++i) {
    const Point from = near_side[i];
    lead -= distance(near_side[i - 1], from);
    if (lead > 0) continue;
    const Segment span{from,
                       std::ranges::max(far_side, {}, [&](Point to) { return dot(to - from, to - from); })};
    if (span.length() > longest.length()) longest = span;
    lead = longest.length() - span.length();
  }
  return longest;
}

std::vector<bool> which_are_edges(const Outline& outline) {
  std::vector<Region> regions;
  regions.reserve(outline.size());
  for (const Loop& loop : outline) regions.emplace_back(Outline{loop});
  std::vector<std::size_t> by_size(outline.size());
  std::iota(by_size.begin(), by_size.end(), 0);
  std::ranges::stable_sort(by_size, {}, [&](std::size_t i) {
    return i == 0 ? -Box::kFar : -distance({}, regions[i].box().size());
  });
  std::vector<bool> is_edge(outline.size());
  std::vector<const Region*> pieces;
  for (const std::size_t i : by_size) {
    is_edge[i] =
        std::ranges::none_of(pieces, [&](const Region* piece) { return regions[i].overlaps(*piece); });
    if (is_edge[i]) pieces.push_back(&regions[i]);
  }
  return is_edge;
}

struct BoxIndex::Tree {
  using Entry = std::pair<Box, std::size_t>;
  using Entries = bgi::rtree<Entry, bgi::quadratic<16>>;
  Entries entries;
};

BoxIndex::BoxIndex(const std::vector<Box>& boxes) {
  std::vector<Tree::Entry> entries;
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    if (!boxes[i].empty()) entries.emplace_back(boxes[i], i);
  }
  tree_ = std::make_unique<Tree>(Tree{Tree::Entries(entries)});
}

BoxIndex::BoxIndex(BoxIndex&&) noexcept = default;
BoxIndex::~BoxIndex() = default;

std::vector<std::size_t> BoxIndex::meeting(const Box& box) const {
  std::vector<Tree::Entry> entries;
  tree_->entries.query(bgi::intersects(box), std::back_inserter(entries));
  std::vector<std::size_t> positions(entries.size());
  std::ranges::transform(entries, positions.begin(), &Tree::Entry::second);
  std::ranges::sort(positions);
  return positions;
}

}  // namespace stepstore::placement
