#pragma once

#include <string>

#include "store/core/writer.hpp"

namespace stepstore::idf {

struct ImportOptions {
  Text library = {};   // its path; by default, the library file beside the board that has the same stem
  Text encoding = {};  // of both files; by default, detected
  bool skip_errors = false;
};

// Adds the board in the file at `path`, and keeps that file and its library as sources. Parts are found by
// their part number, or added. If the board is there already, a library only gives its components their
// shapes: all of them if the library is new to the store, and else those that have none. Returns a summary.
std::string import_board(Writer& writer, const std::string& path, const ImportOptions& options);

}  // namespace stepstore::idf
