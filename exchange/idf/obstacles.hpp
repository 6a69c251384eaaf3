#pragma once

#include <string>
#include <vector>

#include "exchange/boards/layout_draft.hpp"
#include "exchange/idf/loops.hpp"

namespace stepstore::idf {

// Reads OTHER_OUTLINE and DRILLED_HOLES. Only the rules overlap and overhang need them, so a faulty one never
// stops an import: it becomes an obstacle without an outline, which those rules report as unchecked.
class ObstacleReader {
 public:
  ObstacleReader(boards::LayoutDraft& draft, const LengthUnit& unit) : draft_(draft), unit_(unit) {}

  void read_other_outline(const Section& section);
  void read_holes(const Section& section);
  // Once the components are read: gives each the holes that bear its designator.
  void finish(Monitor& monitor);

 private:
  template <typename Read>
  void add(placement::Obstacle obstacle, std::string_view designator, Read read);

  boards::LayoutDraft& draft_;
  const LengthUnit& unit_;
  std::vector<std::string_view> designators_;  // for each obstacle
  std::vector<std::string> faults_;
};

}  // namespace stepstore::idf
