#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "store/base/monitor.hpp"
#include "store/db/database.hpp"

// The bytes of files that a store keeps whole, once for each content. They never change and are never
// deleted, so a change names them by their SHA-256 and holds no second copy.
namespace stepstore {

// Each row of source_block is one Zstandard frame of this many bytes of the file, or the last of fewer.
inline constexpr std::size_t kSourceBlockBytes = 1 << 20;

// Reads a file in blocks of that size, and reports its progress as `task`. Returns the number of bytes.
std::uint64_t each_block(const std::string& path, std::string_view task, Monitor& monitor,
                         const std::function<void(std::string_view)>& visit);

// A file as it was when it was examined.
struct SourceFile {
  std::string path;
  std::string sha256;  // in hexadecimal
  std::uint64_t bytes = 0;
  std::int64_t modified = 0;
};
SourceFile examine_file(const std::string& path, Monitor& monitor);

// Throws if the file has changed since it was examined.
void keep_bytes(Database& db, const SourceFile& file, Monitor& monitor);

// Whether the store has every block, and they match the digest.
bool is_kept_whole(Database& db, std::string_view sha256, Monitor& monitor);

// Gives the bytes, about `bytes` of them, in order. Returns whether they match the digest.
bool read_kept_bytes(Database& db, std::string_view sha256, std::uint64_t bytes, Monitor& monitor,
                     const std::function<void(std::string_view)>& sink);

}  // namespace stepstore
