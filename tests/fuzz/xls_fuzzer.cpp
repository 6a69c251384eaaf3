#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "exchange/io/compound_file.hpp"
#include "tests/fuzz/memory_file.hpp"
#include "tests/fuzz/read_table.hpp"
#include "tests/sheets/old_workbooks.hpp"

// The input is a whole file, or else records, which serve both as the globals and as the sheet.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace stepstore;
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  const fuzz::MemoryFile file(looks_like_compound_file(bytes) ? bytes : test::xls_bytes(bytes, bytes));
  fuzz::read_table(file.path());
  return 0;
}
