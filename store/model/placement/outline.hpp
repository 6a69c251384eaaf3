#pragma once

#include <cstddef>
#include <limits>
#include <string>
#include <vector>

// Outlines in the plane of a board. Lengths are in millimetres, angles in degrees counter-clockwise.
namespace stepstore::placement {

// A length this near to its limit passes: a micrometre, and a little for rounding.
inline constexpr double kTolerance = 1.000001e-3;
// How far the chords that stand for an arc may stray from it.
inline constexpr double kArcError = 1e-4;

inline constexpr double kLongestLength = 100'000;
inline constexpr std::size_t kMaxChords = 200'000;  // in one outline

struct Point {
  double x = 0;
  double y = 0;

  bool operator==(const Point&) const = default;
};

inline Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
inline Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
inline Point operator*(Point a, double factor) { return {a.x * factor, a.y * factor}; }
double distance(Point a, Point b);
Point turned(Point point, double degrees);

// Empty until something is added.
struct Box {
  static constexpr double kFar = std::numeric_limits<double>::infinity();
  Point low{kFar, kFar};
  Point high{-kFar, -kFar};

  void add(Point point);
  void add(const Box& box);
  [[nodiscard]] bool empty() const { return low.x > high.x; }
  [[nodiscard]] Box grown(double margin) const;
  [[nodiscard]] Point size() const { return high - low; }
  [[nodiscard]] Point centre() const { return (low + high) * 0.5; }
};

// Holds every valid outline, wherever it is placed.
inline constexpr Box kEverywhere{{-3 * kLongestLength, -3 * kLongestLength},
                                 {3 * kLongestLength, 3 * kLongestLength}};

// The least and the greatest distance from a point of one box to a point of the other.
double gap(const Box& a, const Box& b);
double reach(const Box& a, const Box& b);

struct Corner {
  Point at;
  double sweep = 0;  // of the edge that ends here: 0 for a line, else an arc of less than a full turn

  bool operator==(const Corner&) const = default;
};

// Closed: the edge that ends at the first corner starts at the last. It may run either way round.
using Loop = std::vector<Corner>;
// The outer loop, then the cut-outs. Empty where the shape is unknown.
using Outline = std::vector<Loop>;

Loop rectangle(Point corner, Point opposite);
// As two half circles.
Loop circle(Point centre, double radius);

struct Arc {
  Point centre;
  double radius = 0;
};
// The edge from `start` to `end`, whose sweep is not 0.
Arc arc_of(Point start, const Corner& end);

// Where a component's own frame lies. A mirrored frame is flipped about its y axis after it is turned, so
// that it turns counter-clockwise for someone who looks at the bottom of the board.
struct Pose {
  Point origin;
  double rotation = 0;
  bool mirrored = false;
};
Outline placed(Outline outline, const Pose& pose);
// The inverse, for one point.
Point in_frame(Point point, const Pose& pose);

// The same edges, running the other way round.
Loop reversed(const Loop& loop);
// Whether they have the same corners and arcs, to the tolerance, wherever each loop starts and whichever way
// it runs.
bool is_same_shape(const Outline& one, const Outline& other);

// The corners, with points along each arc. Throws past kMaxChords.
std::vector<Point> flatten(const Loop& loop);
Box box_of(const Loop& loop);
// Of that box, by which the outer loop is told from those inside it.
double diagonal_of(const Loop& loop);

// To the micrometre.
double rounded(double length);
// To the nanometre, which drops the noise that turning a point leaves.
Point snapped(Point point);
// As a statement spells it, to the micrometre: polygon(0 0, 4 0, 4 2 180 deg, 0 2).
std::string describe(const Loop& loop);

}  // namespace stepstore::placement
