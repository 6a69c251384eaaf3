#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "exchange/sheet/number_format.hpp"
#include "exchange/sheet/rows.hpp"

// What the three kinds of workbook have in common: how stored values become cells, and cells rows.
namespace stepstore::sheet {

inline constexpr std::size_t kMaxSheets = 1'000;
inline constexpr std::size_t kMaxStyles = 1 << 17;
inline constexpr std::size_t kMaxMerges = 1 << 20;
inline constexpr std::uint64_t kMaxSheetXmlBytes = std::uint64_t{2} << 30;
inline constexpr std::uint64_t kMaxOtherXmlBytes = 16 << 20;

// `cause` reads on from "it holds".
Cell faulty_cell(std::string cause);
Cell boolean_cell(std::string_view value);
Cell number_cell(double number, const NumberFormat& format, bool dates_from_1904);
// A date, a time of day or a duration in ISO 8601, rounded to the millisecond.
Cell iso_cell(std::string_view value, const NumberFormat& format, bool dates_from_1904);

// What the cells of all sheets refer to.
class WorkbookTables {
 public:
  bool dates_from_1904 = false;

  // Returns its number.
  std::uint32_t add_string(std::string_view text);
  void add_style(NumberFormat format);

  [[nodiscard]] Cell string(std::size_t number) const;
  [[nodiscard]] const NumberFormat& format(std::size_t style) const;

 private:
  std::string strings_;                        // end to end
  std::vector<std::uint32_t> string_ends_{0};  // after a leading 0
  std::vector<NumberFormat> formats_;          // by style
};

// Cells merged down a column. Only the first holds the value that all of them show.
struct MergedCells {
  std::uint64_t first_row = 0;
  std::uint64_t last_row = 0;
  std::size_t column = 0;
};

// Fills one row after another, within the limit on a row's size.
class RowBuilder {
 public:
  // `merged` may be in any order.
  explicit RowBuilder(std::vector<MergedCells> merged = {});

  void start(Row& row, std::uint64_t number);
  void place(Row& row, std::size_t column, Cell cell);
  // Says that a cell which has been placed also fills the rows down to `last_row`.
  void merge_down(const Row& row, std::size_t column, std::uint64_t last_row);
  void finish(Row& row);

 private:
  struct OpenMerge {
    std::uint64_t last_row = 0;
    Cell cell;
  };

  std::vector<MergedCells> merged_;
  std::size_t next_merge_ = 0;
  std::map<std::size_t, OpenMerge> open_merges_;  // by column
  std::size_t row_bytes_ = 0;
};

// Adds to `total`, and throws once that is more than a row may have.
void count_row_bytes(std::size_t& total, std::size_t bytes, std::uint64_t row);
void append_to_cell(std::string& text, std::string_view piece);
void add_sheet(std::vector<Sheet>& sheets, Sheet sheet);
void add_merge(std::vector<MergedCells>& merged, MergedCells merge);

// Null unless `text` is all digits, and few enough.
std::optional<std::uint32_t> parse_index(std::string_view text);

}  // namespace stepstore::sheet
