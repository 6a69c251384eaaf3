#include "exchange/step/ap210/export/shapes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "exchange/step/ap210/frames.hpp"
#include "store/model/placement/rings.hpp"

namespace stepstore::ap210 {
namespace {

using namespace placement;
using part21::Argument;
using std::nullopt;

// AP210's abbreviation of "planar projected shape model".
constexpr std::string_view kPlaneShape = "ppsm";

Argument logical(bool value) { return Argument::enumeration(value ? "T" : "F"); }

Ref degree(part21::ExchangeWriter& out) {
  const Ref radian = out.share("plane_angle_unit+si_unit", {nullopt, Argument::enumeration("radian")});
  const Ref factor = out.share("plane_angle_measure_with_unit",
                               {Argument::typed("plane_angle_measure", std::numbers::pi / 180), radian});
  const Ref dimensions = out.share("dimensional_exponents", {0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0});
  return out.share("plane_angle_unit+conversion_based_unit", {"degree", factor, dimensions});
}

bool is_polygon(const Loop& loop) {
  return loop.front().at != loop.back().at &&
         std::ranges::all_of(loop, [](const Corner& corner) { return corner.sweep == 0; });
}

std::optional<Arc> as_circle(const Loop& loop) {
  const Point centre = (loop.front().at + loop.back().at) * 0.5;
  const double radius = loop.front().at.x - centre.x;
  return radius > 0 && loop == circle(centre, radius) ? std::optional(Arc{centre, radius}) : nullopt;
}

}  // namespace

ShapeWriter::ShapeWriter(part21::ExchangeWriter& out, std::string_view space)
    : out_(out),
      millimetre_(
          out.share("length_unit+si_unit", {Argument::enumeration("milli"), Argument::enumeration("metre")})),
      plane_(out.add("geometric_representation_context+global_unit_assigned_context",
                     {2, std::vector{millimetre_, degree(out)}, space, "2D"})),
      origin_(out.add("axis2_placement_2d", {"origin", point({}), nullopt})) {}

Ref ShapeWriter::shape(std::vector<Ref> items) {
  items.insert(items.begin(), origin_);
  return out_.add("shape_representation", {kPlaneShape, items, plane_});
}

Ref ShapeWriter::solid(const Outline& outline) {
  if (outline.empty()) return shape({});
  std::vector<Ref> holes;
  for (std::size_t i = 1; i < outline.size(); ++i) holes.push_back(area(outline[i]));
  const Ref root = area(outline.front(), holes);
  return out_.add("csg_2d_shape_representation",
                  {kPlaneShape, std::vector{origin_, out_.add("csg_solid_2d", {"", root})}, plane_});
}

Ref ShapeWriter::curves(const Outline& outline, Ref whole) {
  std::vector<Ref> items;
  for (const Loop& loop : outline) items.push_back(closed_curve(loop));
  const Ref shape = out_.add("constructive_geometry_representation", {"", items, plane_});
  out_.add("constructive_geometry_representation_relationship", {"", nullopt, whole, shape});
  return shape;
}

Ref ShapeWriter::composition(const std::vector<std::pair<Ref, Ref>>& parts) {
  std::vector<Ref> maps;
  maps.reserve(parts.size());
  for (const auto& part : parts) maps.push_back(out_.add("representation_map", {origin_, part.first}));
  // The items and the whole refer to each other. The whole comes straight after them.
  const Ref whole{out_.instances() + parts.size() + 1};
  std::vector<Ref> items;
  items.reserve(parts.size());
  for (std::size_t i = 0; i < parts.size(); ++i) {
    items.push_back(out_.add("usage_concept_usage_relationship",
                             {"", maps[i], origin_, "", nullopt, parts[i].second, whole}));
  }
  return shape(items);
}

Ref ShapeWriter::transformation(const Pose& pose) {
  const Axes axes = axes_of(pose);
  return out_.add("cartesian_transformation_operator_2d",
                  {"", "", nullopt, direction(axes.x), direction(axes.y), point(pose.origin), 1.0});
}

Ref ShapeWriter::values(std::string_view name, const std::vector<Ref>& items) {
  return out_.add("representation", {name, items, out_.share("representation_context", {"", ""})});
}

Ref ShapeWriter::blank() { return values("", {out_.share("representation_item", {""})}); }

Ref ShapeWriter::length(double length) {
  return values("", {out_.share("length_measure_with_unit+measure_representation_item",
                                {Argument::typed("length_measure", length), millimetre_, ""})});
}

Ref ShapeWriter::tolerance(std::optional<double> least, std::optional<double> most) {
  const auto limit = [&](double length, std::string_view qualifier, std::string_view name) {
    return out_.share("length_measure_with_unit+measure_representation_item+qualified_representation_item",
                      {Argument::typed("length_measure", length), millimetre_,
                       std::vector{out_.share("type_qualifier", {qualifier})}, name});
  };
  std::vector<Ref> limits;
  if (least) limits.push_back(limit(*least, "minimum", "lower limit"));
  if (most) limits.push_back(limit(*most, "maximum", "upper limit"));
  if (limits.size() == 1) return values(least ? "minimum tolerance" : "maximum tolerance", limits);
  return values("tolerance",
                {out_.add("value_range", {"", Argument::typed("set_representation_item", limits)})});
}

Ref ShapeWriter::point(Point point) {
  return out_.add("cartesian_point", {"", Argument::list({point.x, point.y})});
}

Ref ShapeWriter::direction(Point direction) {
  return out_.share("direction", {"", Argument::list({direction.x, direction.y})});
}

std::vector<Ref> ShapeWriter::points(const std::vector<Point>& points) {
  std::vector<Ref> written;
  written.reserve(points.size());
  for (const Point each : points) written.push_back(point(each));
  return written;
}

// The points give its ends exactly, and the parameters its angle.
Ref ShapeWriter::arc(Point start, const Corner& end) {
  const Arc arc = arc_of(start, end);
  const bool forward = end.sweep > 0;
  const Point zero = ((forward ? start : end.at) - arc.centre) * (1 / arc.radius);
  const Ref position = out_.add("axis2_placement_2d", {"", point(arc.centre), direction(zero)});
  const auto trim = [&](Point at, double angle) {
    return Argument::list({point(at), Argument::typed("parameter_value", angle)});
  };
  return out_.add(
      "trimmed_curve",
      {"", out_.add("circle", {"", position, arc.radius}), trim(start, forward ? 0 : -end.sweep),
       trim(end.at, forward ? end.sweep : 0), logical(forward), Argument::enumeration("cartesian")});
}

Ref ShapeWriter::closed_curve(const Loop& loop) {
  std::vector<Ref> segments;
  const auto add_segment = [&](Ref curve) {
    segments.push_back(
        out_.add("composite_curve_segment", {Argument::enumeration("continuous"), logical(true), curve}));
  };
  std::vector straight{loop.front().at};
  for (std::size_t i = 1; i <= loop.size(); ++i) {
    const Corner& corner = loop[i % loop.size()];
    if (corner.sweep == 0 || distance(straight.back(), corner.at) == 0) {
      straight.push_back(corner.at);
      continue;
    }
    if (straight.size() > 1) add_segment(out_.add("polyline", {"", points(straight)}));
    add_segment(arc(straight.back(), corner));
    straight = {corner.at};
  }
  if (straight.size() > 1) add_segment(out_.add("polyline", {"", points(straight)}));
  return out_.add("composite_curve", {"", segments, logical(false)});
}

// The holes are an inner boundary, since csg_solid_2d.WR1 admits no boolean_result_2d of plain areas.
Ref ShapeWriter::area(const Loop& loop, const std::vector<Ref>& holes) {
  const auto add = [&](std::string entity, part21::NamedArguments arguments) {
    if (!holes.empty()) {
      entity += "+primitive_2d_with_inner_boundary";
      arguments.push_back({"item_element", Argument::typed("set_inner_area_boundary", holes)});
    }
    return out_.add_named(entity, arguments);
  };
  if (const auto round = as_circle(loop))
    return add("circular_area", {{"centre", point(round->centre)}, {"radius", round->radius}});
  if (is_polygon(loop)) return add("polygonal_area", {{"bounds", points(flatten(loop))}});
  // The flag says that the area lies to the left of its boundary.
  return add("area_with_outer_boundary", {{"base_curve", closed_curve(loop)},
                                          {"agreement_flag", logical(signed_area(ring_of(loop)) > 0)}});
}

}  // namespace stepstore::ap210
