#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "exchange/kicad/syntax/lists.hpp"
#include "store/model/placement/strokes.hpp"

// The lines, arcs and other shapes that KiCad draws an edge or a courtyard with. Its y axis points down the
// page, and all that comes out of here has it pointing up.
namespace stepstore::kicad {

// In millimetres. KiCad joins the ends of a courtyard's lines across this much.
inline constexpr double kWidestGap = 0.02;

double length_of(const List& list, std::size_t word = 0);
placement::Point point_of(const List& list);

// Whether it is a shape of the board or of a footprint, of a known kind or not. Text is none.
bool is_graphic(const List& list);

// The shapes of one layer, to be joined into loops.
class Sketch {
 public:
  // Takes a graphic, or a zone's polygon. `pose` is that of the footprint which it is drawn in.
  void add(const List& graphic, const placement::Pose& pose = {});

  // Valid loops from the largest down, which do not depend on the order of the shapes in the file. Refuses an
  // open or self-crossing one with its line; `what` is as "the board's edge".
  [[nodiscard]] std::vector<placement::Loop> loops(std::string_view what) const;

 private:
  [[noreturn]] void refuse_near(placement::Point place, const std::string& cause) const;

  struct Stroke {
    placement::Path path;
    std::size_t line;
  };
  std::string_view file_;
  std::vector<Stroke> strokes_;
  std::size_t corners_ = 0;
};

// Makes each of the loops, which come from the largest down, a hole in one around it or else a piece of its
// own.
std::vector<placement::Outline> pieces_of(const std::vector<placement::Loop>& loops);

}  // namespace stepstore::kicad
