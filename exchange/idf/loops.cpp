#include "exchange/idf/loops.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/placement/validate.hpp"

namespace stepstore::idf {
namespace {

using placement::Corner;
using placement::Loop;
using placement::Outline;

struct LoopPoint {
  double label = 0;
  Corner corner;
};

LoopPoint read_point(const Record& record, const LengthUnit& unit) {
  record.expect_fields(4, 4, "a point of an outline (label, x, y, angle)");
  return {record.number(0, "the loop's label"),
          {{unit.length(record, 1, "x"), unit.length(record, 2, "y")}, record.number(3, "the angle")}};
}

bool coincide(const Corner& a, const Corner& b) { return distance(a.at, b.at) <= placement::kTolerance; }

// Takes one loop off the front of `records`. It ends where it first comes back to its start.
Loop take_loop(std::span<const Record>& records, const LengthUnit& unit) {
  const LoopPoint start = read_point(records.front(), unit);
  Loop loop{{start.corner.at}};
  bool has_left = false;
  std::size_t used = 1;
  for (; used < records.size(); ++used) {
    const auto [label, corner] = read_point(records[used], unit);
    if (label != start.label) break;
    const bool is_circle = used == 1 && std::abs(corner.sweep) == 360;
    if (is_circle || (has_left && coincide(corner, start.corner))) {
      records = records.subspan(used + 1);
      if (is_circle) return placement::circle(start.corner.at, distance(start.corner.at, corner.at));
      loop.front().sweep = corner.sweep;
      return loop;
    }
    has_left = has_left || !coincide(corner, start.corner);
    loop.push_back(corner);
  }
  if (has_left) {
    records[used - 1].refuse(fmt::format(
        "the outline is open: it ends here, and not where it began on line {}", records.front().line));
  }
  records = records.subspan(used);
  return {};
}

}  // namespace

LengthUnit::LengthUnit(const Record& record, std::size_t field)
    : nanometres_(std::array{1e6, 25'400.0, 10.0}.at(record.choice(field, "unit", {"MM", "THOU", "TNM"}))) {}

double LengthUnit::length(const Record& record, std::size_t field, std::string_view what) const {
  // To the picometre, so that 62 thou is 1.5748 mm and not a number next to it.
  const double millimetres = std::round(record.number(field, what) * nanometres_ * 1e3) / 1e9;
  if (std::abs(millimetres) > placement::kLongestLength) {
    record.refuse(fmt::format("{} is more than {} m", what, placement::kLongestLength / 1000));
  }
  return millimetres;
}

double LengthUnit::size(const Record& record, std::size_t field, std::string_view what) const {
  const double millimetres = length(record, field, what);
  if (millimetres < 0) record.refuse(fmt::format("{} is negative", what));
  return millimetres;
}

Outline read_loops(std::span<const Record> records, const LengthUnit& unit) {
  Outline outline;
  while (!records.empty()) {
    const Record& first = records.front();
    Loop loop = take_loop(records, unit);
    blame_on(first, [&] {
      if (!placement::encloses_something(loop)) return;
      placement::validate({loop});
      outline.push_back(std::move(loop));
    });
  }
  // Labels do not tell the outer loop: programs number from 0 or from 1, and not all write it first.
  if (outline.size() > 1) {
    const auto outer = std::ranges::max_element(outline, {}, placement::diagonal_of);
    std::rotate(outline.begin(), outer, outer + 1);
  }
  return outline;
}

Outline read_outline(std::span<const Record> records, const LengthUnit& unit) {
  Outline outline = read_loops(records, unit);
  if (outline.size() > 1) blame_on(records.front(), [&] { placement::validate(outline); });
  return outline;
}

}  // namespace stepstore::idf
