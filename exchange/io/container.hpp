#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "store/base/files.hpp"

// A Part 21 file may come in gzip or in zip, under any name. Its first bytes tell which.
namespace stepstore {

bool has_step_suffix(std::string_view file_name);

// A container may expand to 200 times its size, or to 256 MiB if that is more. STEP files expand 4 to 15
// times.
std::uint64_t max_expanded_bytes(std::uint64_t container_bytes);

// The content of the file at `path`, which is the file itself if it is no container. Of a zip archive it is
// the root file ISO-10303.p21, or else the only STEP file, or the only file. Reading throws if the container
// is damaged or expands past the limit.
std::unique_ptr<ByteSource> open_content(const std::string& path);

}  // namespace stepstore
