#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "exchange/part21/findings.hpp"
#include "exchange/part21/graph.hpp"
#include "exchange/part21/header.hpp"
#include "exchange/part21/sections.hpp"
#include "exchange/part21/sources.hpp"

namespace stepstore::part21 {

inline constexpr std::size_t kMaxSkippedErrors = 100'000;

bool looks_like_part21(const Opener& open);

struct ReadOptions {
  std::string name;  // of the file, for messages
  bool skip_errors = false;
  std::optional<std::string> encoding;  // of raw bytes in strings
  bool with_geometry = false;  // points, curves, placements and shapes: most of the bytes of a CAD file
};

struct Exchange {
  std::vector<std::string> schemas;
  Origin origin;
  bool is_export = false;               // its header says that this program wrote it
  std::uint64_t instances = 0;          // all of them, whether or not the graph holds them
  std::optional<std::string> encoding;  // of the bytes beyond ASCII, if there are any
  Census census;
  Graph graph;      // the sections that are of the MIM
  Graph arm_graph;  // and those of the ARM
  // Edition 3: the instances that are in other files, as "wheel.stp#view", and the names that this file
  // gives.
  std::map<std::uint64_t, std::string> externals;
  std::map<std::string, std::uint64_t> anchors;
  Findings findings;
};

// Scans and checks every instance, and holds in memory those whose entities the dictionary has; geometry only
// on request, and as far as shape_items.hpp says. Throws an Error that names lines and instances. With
// `skip_errors`, only a limit or a failure of the source stops it, and the other errors become findings.
std::unique_ptr<Exchange> read_exchange(const Opener& open, const ReadOptions& options);

}  // namespace stepstore::part21
