#pragma once

#include <cstddef>
#include <optional>

#include "exchange/idf/syntax/header.hpp"
#include "store/base/monitor.hpp"
#include "store/model/placement/board.hpp"

// The Intermediate Data Format, versions 3.0 and 2.0: a board file, and a library file of its parts' shapes.
namespace stepstore::idf {

inline constexpr std::size_t kLargestFile = std::size_t{64} << 20U;

// Place outlines become permitted areas and keep-outs barred ones, each with a requirement of its own id;
// place regions become plain areas, and holes and other outlines obstacles. Designators stay as they are,
// repeats included. A component that the library lacks has no outline or height. Whatever is passed over is
// told to `monitor`. With `skip_errors`, an area or a component whose shape is faulty has none.
placement::Board read_board(const File& board, const std::optional<File>& library, Monitor& monitor,
                            bool skip_errors = false);

}  // namespace stepstore::idf
