#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// Microsoft's Compound File Binary format, the container of an .xls workbook. It is a small file system: a
// stream is a chain of sectors, and a table gives the sector after each.
namespace stepstore {

bool looks_like_compound_file(std::string_view head);

// The stream of this name at the top of the file, whatever its case. Null if there is none. Throws if the
// file is damaged.
std::optional<std::string> read_compound_stream(std::string_view file, std::string_view name);

// The unsigned little-endian number of `size` bytes at `offset`. Throws if `bytes` end before it does.
std::uint64_t little_endian(std::string_view bytes, std::size_t offset, std::size_t size);

}  // namespace stepstore
