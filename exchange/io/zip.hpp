#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "store/base/files.hpp"

struct zip;

namespace stepstore {

bool looks_like_zip(std::string_view head);

struct ZipEntry {
  std::string name;
  std::uint64_t size = 0;  // decompressed, as the archive states it
  std::uint64_t number = 0;
};

class ZipFile {
 public:
  static constexpr std::size_t kMaxEntries = 100'000;

  explicit ZipFile(std::string path);

  // The files, without the directories, in the archive's order.
  [[nodiscard]] const std::vector<ZipEntry>& entries() const { return entries_; }
  // Null if there is none. ASCII case is ignored.
  [[nodiscard]] const ZipEntry* find(std::string_view name) const;

  // Streams one entry; several may be open at once. Refuses one of more than `max_bytes`. The read that
  // reaches the end throws if the size or the checksum is wrong.
  [[nodiscard]] std::unique_ptr<ByteSource> open(const ZipEntry& entry, std::uint64_t max_bytes) const;

 private:
  std::string path_;
  std::shared_ptr<::zip> archive_;  // also held by the entries that are open
  std::vector<ZipEntry> entries_;
};

}  // namespace stepstore
