#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "exchange/io/container.hpp"
#include "stepstore/error.hpp"
#include "tests/fuzz/memory_file.hpp"

// Unpacks gzip, zip and Zip64.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace stepstore;
  const fuzz::MemoryFile file({reinterpret_cast<const char*>(data), size});
  try {
    const std::unique_ptr<ByteSource> content = open_content(file.path());
    std::array<char, 1 << 16> chunk{};
    while (content->read(chunk.data(), chunk.size()) == chunk.size()) continue;
  } catch (const Error& error) {
    if (error.code() == ErrorCode::internal) throw;
  }
  return 0;
}
