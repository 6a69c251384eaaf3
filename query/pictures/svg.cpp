#include "query/pictures/svg.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <utility>

#include "store/base/text.hpp"

namespace stepstore {
namespace {

using placement::Point;

std::string escaped(std::string_view text) {
  // XML has no way at all to write the last two.
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kEscapes{
      {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\uFFFE", "\\uFFFE"}, {"\uFFFF", "\\uFFFF"}}};
  std::string markup = printable(text);
  for (const auto& [plain, escape] : kEscapes) markup = replace_all(markup, plain, escape);
  return markup;
}

std::string pixels(double length) { return format_number(std::round(length * 100) / 100 + 0.0); }
std::string pixels(Point point) { return pixels(point.x) + ' ' + pixels(point.y); }

// A viewer finds an arc's centre from its rounded ends, which goes wrong near a half or a full turn.
std::string edge_to(Point start, const placement::Corner& end) {
  if (std::abs(end.sweep) < 0.01) return 'L' + pixels(end.at);
  const placement::Arc arc = arc_of(start, end);
  const int pieces = static_cast<int>(std::ceil(std::abs(end.sweep) / 90));
  std::string path;
  for (int i = 1; i <= pieces; ++i) {
    const Point to = arc.centre + turned(start - arc.centre, end.sweep * i / pieces);
    path += fmt::format("A{0} {0} 0 0 {1} {2}", pixels(arc.radius), end.sweep > 0 ? 1 : 0, pixels(to));
  }
  return path;
}

std::string path_of(const placement::Outline& outline) {
  std::string path;
  for (const auto& loop : outline) {
    Point pen = loop.back().at;
    path += 'M' + pixels(pen);
    for (const auto& corner : loop) path += edge_to(std::exchange(pen, corner.at), corner);
    path += 'Z';
  }
  return path;
}

}  // namespace

void Svg::shape(const placement::Outline& outline, std::string_view style, std::string_view tip) {
  body_ += fmt::format(R"(<path class="{}" d="{}")", style, path_of(outline));
  body_ += tip.empty() ? "/>\n" : fmt::format("><title>{}</title></path>\n", escaped(tip));
}

void Svg::line(Point from, Point to, std::string_view style) {
  body_ += fmt::format("<path class=\"{}\" d=\"M{}L{}\"/>\n", style, pixels(from), pixels(to));
}

void Svg::text(Point at, std::string_view text, std::string_view style, Font font) {
  body_ += fmt::format(
      R"svg(<text class="{}" transform="translate({}){}" y="{}" font-size="{}"{}>{}</text>)svg", style,
      pixels(at), font.upwards ? " rotate(-90)" : "", pixels(font.size * 0.36), pixels(font.size),
      font.anchor == Anchor::middle ? R"( text-anchor="middle")" : "", escaped(text));
  body_ += '\n';
}

std::string Svg::document(Point size, std::string_view title, std::string_view definitions) const {
  return fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}">
<title>{2}</title>
<defs>{3}</defs>
<rect width="{0}" height="{1}" fill="white"/>
{4}</svg>
)",
                     pixels(size.x), pixels(size.y), escaped(title), definitions, body_);
}

double text_width(std::string_view text) {
  return 0.68 * static_cast<double>(display_width(printable(text)));
}

}  // namespace stepstore
