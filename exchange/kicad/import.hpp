#pragma once

#include <string>

#include "exchange/boards/board_file.hpp"

namespace stepstore::kicad {

// Stores the board in the file at `path`, and keeps that file as a source. A new board has the file's stem
// for its id. Returns a summary.
std::string import_board(Writer& writer, const std::string& path, const boards::ImportOptions& options);

}  // namespace stepstore::kicad
