#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "store/base/files.hpp"
#include "store/base/finding.hpp"
#include "store/base/monitor.hpp"
#include "store/core/writer.hpp"

// A store as a bag that can be read without this library. See docs/reference/archives.md.
// `layout.hpp` names what a bag holds, `bag.hpp` writes and checks its manifests, and `directories.hpp` puts
// a finished one in place.
namespace stepstore::archive {

// The bag appears whole and durable, or not at all. Only a bag is overwritten. Returns what to tell the user.
// `schemas` are the paths of EXPRESS schemas to keep in it.
std::string write_archive(Database& db, const std::string& directory, const std::vector<std::string>& schemas,
                          Overwrite overwrite, Monitor& monitor);

// Tells how two stores differ, given the paths of the archived one and of one made from its Part 21 file.
using Comparison = std::function<Findings(const std::string& archived, const std::string& imported)>;

struct Verdict {
  Findings findings;  // all that is wrong
  // The conflicts that an import cannot keep, if they kept the Part 21 file from being compared by one. It
  // has then been compared with an export.
  std::size_t obstacles = 0;
  bool too_large = false;                 // for an import, and so compared with an export
  std::vector<std::string> notices = {};  // on the files that a kept schema is for
};

// An import holds a file's instances in memory, and an export does not.
inline constexpr std::uint64_t kMaxImportBytes = std::uint64_t{64} << 20;

// Writes only temporary files.
Verdict verify_archive(const std::string& directory, const Comparison& compare, Monitor& monitor,
                       std::uint64_t max_import_bytes = kMaxImportBytes);

// Fills a store that has no changes, and returns how many it has then. It must be the only work of its
// transaction.
std::size_t restore_archive(Writer& writer, const std::string& directory);

}  // namespace stepstore::archive
