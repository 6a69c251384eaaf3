#include <cstdint>

#include "tests/fuzz/memory_file.hpp"
#include "tests/fuzz/read_table.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const stepstore::fuzz::MemoryFile file({reinterpret_cast<const char*>(data), size});
  stepstore::fuzz::read_table(file.path());
  return 0;
}
