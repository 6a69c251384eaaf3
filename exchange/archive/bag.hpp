#pragma once

#include <string>
#include <string_view>

#include "exchange/archive/directories.hpp"
#include "store/base/digest.hpp"
#include "store/base/finding.hpp"
#include "store/base/monitor.hpp"

// BagIt 1.0 (RFC 8493) with SHA-512, whatever the payload is.
namespace stepstore::archive {

inline constexpr std::string_view kPayloadDirectory = "data/";

// In lower-case hexadecimal.
std::string digest_of_file(const std::string& path, Digest::Algorithm algorithm, Monitor& monitor);

// Adds the tag files to a directory that holds only its payload. `metadata` is lines for bag-info.txt, to
// which the date and the Payload-Oxum are added. Returns the payload.
Inventory seal_bag(const WorkDirectory& bag, std::string_view metadata, Monitor& monitor);

// Whether the directory declares itself a bag.
bool is_bag(const std::string& directory);

// All that keeps the bag from being valid. Without findings, it holds only directories and regular files.
// Only files found by walking the directory are opened, so no path in a manifest can lead outside it.
Findings validate_bag(const std::string& directory, Monitor& monitor);

}  // namespace stepstore::archive
