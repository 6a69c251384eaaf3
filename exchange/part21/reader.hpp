#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "exchange/part21/findings.hpp"
#include "exchange/part21/graph.hpp"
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
  bool is_arm = false;
  bool is_export = false;               // its header says that this program wrote it
  std::uint64_t instances = 0;          // all of them, whether or not the graph holds them
  std::optional<std::string> encoding;  // of the bytes beyond ASCII, if there are any
  Graph graph;
  Findings findings;
};

// Scans and checks every instance, and holds in memory those whose entities the dictionary has; geometry only
// on request, and as far as shape_items.hpp says. Throws an Error that names lines and instances. With
// `skip_errors`, only a limit or a failure of the source stops it, and the other errors become findings.
std::unique_ptr<Exchange> read_exchange(const Opener& open, const ReadOptions& options);

}  // namespace stepstore::part21
