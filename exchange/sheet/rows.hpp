#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

// What a CSV file and a workbook have in common: sheets, which are streams of rows.
namespace stepstore::sheet {

inline constexpr std::size_t kMaxColumns = 16'384;
inline constexpr std::size_t kMaxRowBytes = 1 << 20;

struct Cell {
  // Only a workbook has the last three. It gives a date as ISO 8601 text without an offset.
  enum class Type : std::uint8_t { text, number, date, error };

  std::string text;
  Type type = Type::text;
  double number = 0;
};

struct Row {
  std::uint64_t number = 0;  // as a spreadsheet program counts
  std::vector<Cell> cells;
  std::string fault;  // why the cells cannot be trusted, if so
};

class RowSource {
 public:
  virtual ~RowSource() = default;
  // Overwrites `row`. False at the end.
  virtual bool next(Row& row) = 0;
  // How much of Sheet::bytes has been read.
  [[nodiscard]] virtual std::uint64_t bytes_read() const = 0;
};

// A sheet of a workbook, or a text file split at one of the separators that it may have.
struct Sheet {
  std::string name;
  char separator = 0;  // 0 in a workbook
  bool hidden = false;
  bool dates_from_1904 = false;
  std::uint64_t bytes = 0;
};

class Book {
 public:
  virtual ~Book() = default;
  [[nodiscard]] virtual const std::vector<Sheet>& sheets() const = 0;
  // Each call starts again at the first row. The book must outlive the result.
  [[nodiscard]] virtual std::unique_ptr<RowSource> open(std::size_t sheet) const = 0;
};

}  // namespace stepstore::sheet
