#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace stepstore {

// One Zstandard frame that states its size and carries a checksum.
std::string compress(std::string_view bytes, int level = 3);

// Throws if the frame is damaged, or would give more than `max_bytes`.
std::string decompress(std::string_view frame, std::size_t max_bytes);

}  // namespace stepstore
