#include <cstdint>

#include "exchange/io/zip.hpp"
#include "tests/fuzz/memory_file.hpp"
#include "tests/fuzz/read_table.hpp"
#include "tests/sheets/workbook.hpp"

// Few mutations of a zip file survive its checksums. So any other input is taken as the XML of a sheet, of
// its strings, its styles and its properties, divided by form feeds, and is zipped here.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace stepstore;
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  const fuzz::MemoryFile file(bytes);
  if (looks_like_zip(bytes)) {
    fuzz::read_table(file.path());
    return 0;
  }
  const std::vector<std::string_view> pieces = split(bytes, '\f');
  std::vector<std::string> xml(pieces.begin(), pieces.end());
  xml.resize(4);
  fuzz::read_table(test::Workbook{{{"Sheet", xml[0]}}, xml[1], xml[2], xml[3]}.write(file.path()));
  return 0;
}
