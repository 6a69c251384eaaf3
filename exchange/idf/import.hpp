#pragma once

#include <string>

#include "exchange/boards/board_file.hpp"

// IDF boards. `syntax/` reads the records, `reader.hpp` and `library.hpp` make a board of them, and
// `exchange/boards` stores it as it does a board of any format.
namespace stepstore::idf {

// Stores the board in the file at `path`, and keeps that file and its library as sources. `library` is a
// path, by default that of the library file beside the board. If the file's board is there already, a library
// only gives its components their shapes: all of them if the library is new to the store, and else those that
// have none. Returns a summary.
std::string import_board(Writer& writer, const std::string& path, const Text& library,
                         const boards::ImportOptions& options);

}  // namespace stepstore::idf
