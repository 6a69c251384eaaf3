#pragma once

#include <string>
#include <string_view>

#include "store/model/placement/outline.hpp"

namespace stepstore {

// An SVG document as it is written. Points are in pixels, with y downwards. A `style` is a class of the style
// sheet; all other text is the user's, and is escaped.
class Svg {
 public:
  using Point = placement::Point;

  enum class Anchor { start, middle };

  struct Font {
    double size = 13;
    Anchor anchor = Anchor::start;
    bool upwards = false;
  };

  // `tip` shows when the pointer rests on the shape.
  void shape(const placement::Outline& outline, std::string_view style, std::string_view tip = {});
  void line(Point from, Point to, std::string_view style);
  // `at` is half way up the letters.
  void text(Point at, std::string_view text, std::string_view style, Font font);

  // `definitions` is markup.
  [[nodiscard]] std::string document(Point size, std::string_view title, std::string_view definitions) const;

 private:
  std::string body_;
};

// Roughly, for a font of size 1.
double text_width(std::string_view text);

}  // namespace stepstore
