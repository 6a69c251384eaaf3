#pragma once

#include <optional>
#include <string>
#include <vector>

#include "store/core/writer.hpp"

// STEP files in and out. `exchange/part21` reads the instances. This folder drives the two mappings on them,
// `plcs/` for products, slots and locations and `ap210/` for boards, and accounts for what neither took.
namespace stepstore::part21 {

struct ImportOptions {
  bool skip_errors = false;     // leave out malformed instances, and stays that break a rule
  bool keep_conflicts = false;  // load what breaks a rule, as conflicts
  std::optional<std::string> encoding;
  bool follow_references = false;  // import the files that define its parts too, as one assembly
  std::vector<std::string> hierarchy_links = {};  // the names or classes of links that mean "contains"
};

// Whether the file, or what it holds if it is a container, begins as a Part 21 file does.
bool is_part21_file(const std::string& path);

// Keeps the file as a source, maps its product data to the tables, and returns a summary. What it finds goes
// to the writer's monitor. A file that the store has already changes nothing, unless it is given another
// encoding.
std::string import_file(Writer& writer, const std::string& path, const ImportOptions& options);

}  // namespace stepstore::part21
