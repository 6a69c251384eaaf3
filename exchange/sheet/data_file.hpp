#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "exchange/sheet/layout.hpp"

namespace stepstore::sheet {

// The files that a path names, in order of name: itself, or those that fit its * and ?. Throws if none does.
std::vector<std::string> files_named(const std::string& path);

// The rows of one file that hold data, tidied but still text. The arguments must outlive it.
class DataFile {
 public:
  DataFile(const Request& request, std::span<const Field> fields, Monitor& monitor);

  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const Sheet& sheet() const { return book_->sheets()[layout_.sheet]; }
  // With what a row of units under it says.
  [[nodiscard]] std::string full_header(std::size_t column) const;

  bool next(Row& row);
  // Shows every sound row, from the first, without disturbing `next`.
  void survey(const std::function<void(const Row&)>& observe) const;

 private:
  [[nodiscard]] std::unique_ptr<RowSource> open_data() const;
  bool holds_data(Row& row) const;
  void read_row_of_units(std::span<const Field> fields);

  const Request& request_;
  Monitor& monitor_;
  std::unique_ptr<Book> book_;
  Layout layout_;
  std::vector<Cell> units_;  // by column
  std::unique_ptr<RowSource> rows_;
  std::uint64_t rows_read_ = 0;
};

// The cell that `source` gives a field in this row. `joined` holds it if it is made from several.
const Cell& cell_of(const Field& field, const Source& source, const Row& row, Cell& joined);

}  // namespace stepstore::sheet
