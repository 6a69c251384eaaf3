#pragma once

#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "exchange/part21/writer.hpp"
#include "store/model/placement/outline.hpp"

namespace stepstore::ap210 {

using part21::Ref;

// Writes outlines and lengths, in millimetres and degrees, so that they read back to the last bit.
class ShapeWriter {
 public:
  // Its shapes lie in a coordinate space of their own, which has this name.
  ShapeWriter(part21::ExchangeWriter& out, std::string_view space);

  // A shape of the origin and these items.
  Ref shape(std::vector<Ref> items);
  // A shape of one plane solid. Of an empty outline, the origin alone.
  Ref solid(const placement::Outline& outline);
  // The loops as closed curves, which are constructive geometry of the shape `whole`.
  Ref curves(const placement::Outline& outline, Ref whole);
  // A shape that is made of others, each of which is paired with the shape_aspect that it stands for.
  Ref composition(const std::vector<std::pair<Ref, Ref>>& parts);
  Ref transformation(const placement::Pose& pose);

  // A representation that is no shape.
  Ref values(std::string_view name, const std::vector<Ref>& items);
  // One that has nothing to say, but that others can refer to.
  Ref blank();
  Ref length(double length);
  // At least one limit is given.
  Ref tolerance(std::optional<double> least, std::optional<double> most);

 private:
  Ref point(placement::Point point);
  Ref direction(placement::Point direction);
  std::vector<Ref> points(const std::vector<placement::Point>& points);
  Ref arc(placement::Point start, const placement::Corner& end);
  Ref closed_curve(const placement::Loop& loop);
  Ref area(const placement::Loop& loop, const std::vector<Ref>& holes = {});

  part21::ExchangeWriter& out_;
  Ref millimetre_;
  Ref plane_;
  Ref origin_;
};

}  // namespace stepstore::ap210
