#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "exchange/sheet/conventions.hpp"
#include "exchange/sheet/header_note.hpp"
#include "exchange/sheet/layout.hpp"
#include "exchange/sheet/oddities.hpp"
#include "exchange/sheet/problems.hpp"
#include "store/base/monitor.hpp"

namespace stepstore::sheet {

// The rows of a spreadsheet as typed values. A field is known by its place in `fields`. Errors speak of the
// file as "it", and leave naming it to the caller. The arguments of the constructor must outlive the table.
class Table {
 public:
  Table(const Request& request, std::span<const Field> fields, Problems& problems, Monitor& monitor);
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;

  // Moves to the next row that is sound, and adds those that it passes to the problems.
  bool next();

  [[nodiscard]] std::uint64_t row() const { return row_.number; }
  // Whether the file or the statement gives the field at all.
  [[nodiscard]] bool has(std::size_t field) const;
  [[nodiscard]] bool is_constant(std::size_t field) const {
    return layout_.sources[field].constant != nullptr;
  }
  // The header of the field's column, or else the field's name.
  [[nodiscard]] std::string_view header(std::size_t field) const;

  // Empty, or null, for an empty cell. Text is valid until the next row.
  [[nodiscard]] std::string_view text(std::size_t field) const { return values_[field].text; }
  [[nodiscard]] std::optional<Millis> instant(std::size_t field) const { return values_[field].instant; }
  [[nodiscard]] std::optional<Quantity> quantity(std::size_t field) const { return values_[field].quantity; }

 private:
  struct Value {
    std::string_view text;
    std::optional<Millis> instant;
    std::optional<Quantity> quantity;
  };

  [[nodiscard]] std::unique_ptr<RowSource> open_data() const;
  template <typename Observe>
  void survey(Observe observe) const;
  void read_constant(std::size_t field);
  bool holds_data(Row& row) const;
  bool read_row();
  void read_cell(std::size_t field, const Cell& cell, Numbers& numbers);

  std::span<const Field> fields_;
  Problems& problems_;
  Monitor& monitor_;
  std::unique_ptr<Book> book_;
  Layout layout_;
  const Sheet& sheet_;
  Dates dates_;
  Numbers numbers_;
  std::unique_ptr<RowSource> rows_;
  Row row_;
  std::vector<Value> values_;
  std::vector<HeaderNote> header_notes_;
  Oddities oddities_;
  std::uint64_t rows_read_ = 0;
};

}  // namespace stepstore::sheet
