#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "exchange/sheet/workbook_cells.hpp"
#include "store/base/files.hpp"

// One sheet of a workbook.
namespace stepstore::sheet {

// Gathers the text of a string element: its runs, without their phonetic readings.
class RichText {
 public:
  void start(std::string_view element);
  void text(std::string_view piece);
  void end(std::string_view element);
  // With its escapes resolved. Starts anew.
  std::string take();

 private:
  std::string text_;
  bool in_text_ = false;
  bool in_phonetic_ = false;
};

// A sheet lists them after its last row, so this reads all of it.
std::vector<MergedCells> find_merged_cells(ByteSource& xml);

std::unique_ptr<RowSource> read_worksheet(std::unique_ptr<ByteSource> xml, const std::string& name,
                                          const WorkbookTables& tables, std::vector<MergedCells> merged);

}  // namespace stepstore::sheet
