#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "exchange/sheet/number_format.hpp"
#include "exchange/sheet/rows.hpp"
#include "store/base/files.hpp"

// One sheet of a workbook.
namespace stepstore::sheet {

// What the cells of all sheets refer to.
struct WorkbookTables {
  std::string strings;                        // the shared strings, end to end
  std::vector<std::uint32_t> string_ends{0};  // after a leading 0
  std::vector<NumberFormat> formats;          // by style
  bool dates_from_1904 = false;
};

// Gathers the text of a string element: its runs, without their phonetic readings.
class RichText {
 public:
  void start(std::string_view element);
  void text(std::string_view piece);
  void end(std::string_view element);
  // With the escapes of the form _x000D_ resolved. Starts anew.
  std::string take();

 private:
  std::string text_;
  bool in_text_ = false;
  bool in_phonetic_ = false;
};

// Cells merged down a column. Only the first holds the value that all of them show.
struct MergedCells {
  std::uint64_t first_row = 0;
  std::uint64_t last_row = 0;
  std::size_t column = 0;
};

// In order of their first rows. A sheet lists them after its last row, so this reads all of it.
std::vector<MergedCells> find_merged_cells(ByteSource& xml);

std::unique_ptr<RowSource> read_worksheet(std::unique_ptr<ByteSource> xml, const std::string& name,
                                          const WorkbookTables& tables, std::vector<MergedCells> merged);

// Null unless `text` is all digits, and few enough.
std::optional<std::uint32_t> parse_index(std::string_view text);

}  // namespace stepstore::sheet
