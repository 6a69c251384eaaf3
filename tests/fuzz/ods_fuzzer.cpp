#include <cstddef>
#include <cstdint>
#include <string_view>

#include "tests/fuzz/memory_file.hpp"
#include "tests/fuzz/read_table.hpp"
#include "tests/sheets/old_workbooks.hpp"

// The input is the XML of the sheets.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace stepstore;
  const fuzz::MemoryFile file("");
  fuzz::read_table(test::write_ods(file.path(), {reinterpret_cast<const char*>(data), size}));
  return 0;
}
