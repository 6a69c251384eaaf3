#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>
#include <string_view>

namespace stepstore::shell {

// Bytes that wait for a slow reader, first in, first out. Beyond a few megabytes they wait in a temporary
// file.
class Spool {
 public:
  // False, and nothing is added, if there is no room.
  [[nodiscard]] bool push(std::string_view bytes);
  // The next bytes. Empty only if there are none.
  std::string_view front();
  void pop(std::size_t count) { taken_ += count; }

 private:
  std::string memory_;  // comes before the file
  std::size_t taken_ = 0;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, &std::fclose};
  std::int64_t file_start_ = 0;
  std::int64_t file_end_ = 0;
};

}  // namespace stepstore::shell
