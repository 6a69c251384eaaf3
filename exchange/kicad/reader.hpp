#pragma once

#include <cstddef>

#include "exchange/kicad/syntax/lists.hpp"
#include "store/base/monitor.hpp"
#include "store/model/placement/board.hpp"

// A KiCad board (.kicad_pcb), as far as it bears on placement: the edge, the footprints with their courtyards
// and holes, and the rule areas that forbid footprints. Lists of other names are passed over, which is how a
// file of a later version is read.
namespace stepstore::kicad {

inline constexpr std::size_t kLargestFile = std::size_t{256} << 20U;

// The board has no id, and forbids overlap. With `skip_errors`, one whose edge is malformed has no outline.
placement::Board read_board(const File& file, Monitor& monitor, bool skip_errors = false);

}  // namespace stepstore::kicad
