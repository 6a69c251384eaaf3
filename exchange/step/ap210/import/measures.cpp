#include "exchange/step/ap210/import/measures.hpp"

#include <cmath>

#include "exchange/step/plcs/import/values.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::ap210 {
namespace {

constexpr double kMicrometresPerMillimetre = 1000;
constexpr double kNearlyZero = 1e-9;
// The centre of a flat arc lies far outside any board.
constexpr double kFarthest = 1e15;

double in_millimetres(double written, double millimetres_per_unit, Instance owner) {
  const double length = millimetres_per_unit == 1 ? written : tidy(written * millimetres_per_unit);
  if (!std::isfinite(length)) unreadable(owner, "has a length that is out of range");
  return length;
}

struct Direction {
  Point plane;
  double up = 0;
};

std::optional<Direction> direction_of(Instance owner, std::string_view attribute) {
  if (!owner[attribute]) return std::nullopt;
  const Instance direction = needed(owner, attribute);
  const std::vector<part21::Parameter> ratios = direction["direction_ratios"].members();
  const auto ratio = [&](std::size_t i) { return i < ratios.size() ? ratios[i].number().value_or(0) : 0; };
  const double size = std::hypot(ratio(0), ratio(1), ratio(2));
  if (size == 0 || !std::isfinite(size)) unreadable(direction, "is no direction");
  return Direction{{ratio(0) / size, ratio(1) / size}, ratio(2) / size};
}

Point left_of(Point direction) { return {-direction.y, direction.x}; }

Axes axes_of_operator(Instance transformation) {
  if (std::abs(transformation["scale"].number().value_or(1) - 1) > kNearlyZero)
    unreadable(transformation, "changes sizes");
  const auto x = direction_of(transformation, "axis1");
  const auto y = direction_of(transformation, "axis2");
  const Point first = x ? x->plane : y ? left_of(y->plane) * -1 : Point{1, 0};
  return {first, y ? y->plane : left_of(first)};
}

Axes axes_of_placement(Instance placement) {
  const Direction normal = direction_of(placement, "axis").value_or(Direction{{}, 1});
  if (distance({}, normal.plane) > kNearlyZero) unreadable(placement, "is tilted out of the board's plane");
  const Point x = direction_of(placement, "ref_direction").value_or(Direction{{1, 0}}).plane;
  return {x, left_of(x) * normal.up};
}

double length_of(const Import& import, Instance measure) {
  const auto value = measure["value_component"].number();
  const auto unit = part21::size_of_unit(import, measure.follow("unit_component"));
  if (!value || !unit || unit->dimension != Dimension::length)
    unreadable(measure, "is no length in a known unit");
  const double length = in_millimetres(*value, unit->size / kMicrometresPerMillimetre, measure);
  if (std::abs(length) > placement::kLongestLength) unreadable(measure, "is more than 100 m");
  return length;
}

// Files say which limit a measure is by a qualifier, by its name, or by the name of its representation.
std::optional<double>& place_for(Tolerance& tolerance, Instance measure, Instance representation) {
  std::vector<std::string_view> names;
  for (const Instance qualifier : measure.follow_all("qualifiers")) names.push_back(qualifier.text("name"));
  names.insert(names.end(), {measure.text("name"), representation.text("name")});
  for (const std::string_view name : names) {
    const std::string word = ascii_lower(trim(name));
    if (word.starts_with("minimum") || word.starts_with("lower")) return tolerance.least;
    if (word.starts_with("maximum") || word.starts_with("upper")) return tolerance.most;
    if (word.starts_with("nominal") || word.starts_with("typical")) break;
  }
  return tolerance.nominal;
}

}  // namespace

void unreadable(Instance instance, std::string_view what) {
  fail(ErrorCode::invalid, "#{} {}", instance.number(), what);
}

Instance needed(Instance instance, std::string_view attribute) {
  const Instance found = instance.follow(attribute);
  if (!found)
    unreadable(instance, fmt::format("has a {} that is missing or of a kind that is not read", attribute));
  return found;
}

Instances all_needed(Instance instance, std::string_view attribute) {
  Instances found;
  for (const part21::Parameter& member : instance[attribute].members()) {
    if (found.emplace_back(member.instance())) continue;
    unreadable(instance, fmt::format("has #{}, which is missing or of a kind that is not read",
                                     member.reference().value_or(0)));
  }
  return found;
}

Scale::Scale(const Import& import, Instance representation)
    : representation_(representation), degrees_(find_measure_unit("rad")->size) {
  for (const Instance each : representation.follow("context_of_items").follow_all("units")) {
    const auto unit = part21::size_of_unit(import, each);
    if (!unit || unit->size <= 0) continue;
    if (unit->dimension == Dimension::length) millimetres_ = unit->size / kMicrometresPerMillimetre;
    if (unit->dimension == Dimension::angle) degrees_ = unit->size;
  }
}

double Scale::length(const part21::Parameter& parameter, Instance owner) const {
  if (!millimetres_) unreadable(representation_, "has no known unit of length in its context");
  const std::optional<double> written = parameter.number();
  if (!written) unreadable(owner, "lacks a number");
  const double length = in_millimetres(*written, *millimetres_, owner);
  if (std::abs(length) > kFarthest) unreadable(owner, "has a length that is out of range");
  return length;
}

double Scale::size(Instance owner, std::string_view attribute) const {
  const double size = length(owner[attribute], owner);
  if (size <= 0) unreadable(owner, fmt::format("has a {} that is not above 0", attribute));
  return size;
}

Point Scale::point(Instance point) const {
  const std::vector<part21::Parameter> coordinates = point["coordinates"].members();
  if (coordinates.size() < 2) unreadable(point, "is no point of a plane");
  return {length(coordinates[0], point), length(coordinates[1], point)};
}

Pose Scale::pose(Instance placement) const {
  const bool is_operator = placement.is("cartesian_transformation_operator");
  if (!is_operator && !placement.is("placement")) unreadable(placement, "is no placement");
  const Axes axes = is_operator ? axes_of_operator(placement) : axes_of_placement(placement);
  if (std::abs(axes.x.x * axes.y.y - axes.x.y * axes.y.x) < kNearlyZero)
    unreadable(placement, "has parallel axes");
  return pose_of(point(needed(placement, is_operator ? "local_origin" : "location")), axes);
}

Tolerance tolerance_of(const Import& import, Instance representation) {
  Tolerance tolerance;
  if (!representation) return tolerance;
  for (const Instance item : representation.follow_all("items")) {
    for (const Instance measure :
         item.is("value_range") ? item.follow_all("item_element") : Instances{item}) {
      if (!measure.is("measure_with_unit")) continue;
      std::optional<double>& place = place_for(tolerance, measure, representation);
      if (place) unreadable(representation, "has several lengths, and does not say which limit each is");
      place = length_of(import, measure);
    }
  }
  if (!tolerance.lowest()) unreadable(representation, "has no length");
  return tolerance;
}

}  // namespace stepstore::ap210
