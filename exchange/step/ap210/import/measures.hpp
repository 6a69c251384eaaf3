#pragma once

#include <optional>

#include "exchange/step/ap210/frames.hpp"
#include "exchange/step/ap210/import/paths.hpp"

// Lengths, points and poses in millimetres and degrees. What cannot be read is an Error, never a default.
namespace stepstore::ap210 {

// Throws an Error that says "#7 " and then `what`.
[[noreturn]] void unreadable(Instance instance, std::string_view what);
// What the attribute refers to. Throws if the graph lacks it.
Instance needed(Instance instance, std::string_view attribute);
Instances all_needed(Instance instance, std::string_view attribute);

// Reads the geometry of one representation, in the units of its context.
class Scale {
 public:
  Scale(const Import& import, Instance representation);

  [[nodiscard]] double length(const part21::Parameter& parameter, Instance owner) const;
  // An attribute that is above 0.
  [[nodiscard]] double size(Instance owner, std::string_view attribute) const;
  [[nodiscard]] double angle(double written) const { return written * degrees_; }
  // A third coordinate is not read.
  [[nodiscard]] Point point(Instance point) const;
  // Of an axis placement in the plane, or a cartesian transformation that keeps sizes.
  [[nodiscard]] Pose pose(Instance placement) const;

 private:
  Instance representation_;
  std::optional<double> millimetres_;
  double degrees_;
};

// A length tolerance characteristic.
struct Tolerance {
  std::optional<double> least;
  std::optional<double> nominal;
  std::optional<double> most;

  // Whichever is given, from that end first.
  [[nodiscard]] std::optional<double> lowest() const { return least ? least : nominal ? nominal : most; }
  [[nodiscard]] std::optional<double> highest() const { return most ? most : nominal ? nominal : least; }
};
// Empty only for a null `representation`.
Tolerance tolerance_of(const Import& import, Instance representation);

}  // namespace stepstore::ap210
