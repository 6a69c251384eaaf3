#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "exchange/sheet/conventions.hpp"
#include "exchange/sheet/problems.hpp"
#include "exchange/sheet/request.hpp"
#include "store/base/monitor.hpp"

// Reads spreadsheets, and knows nothing of the store. A Book turns CSV or a workbook into rows of text. The
// Layout says which row is the header and which column holds each field. A DataFile gives the rows under it,
// and a Table reads their cells by the Conventions of the file. Every stage streams, and starts again if it
// must look ahead.
namespace stepstore::sheet {

// The rows of a spreadsheet, or of several in turn, as typed values. A field is known by its place in
// `fields`. Errors speak of the file as "it", and leave naming it to the caller. The arguments of the
// constructor must outlive the table.
class Table {
 public:
  Table(const Request& request, std::span<const Field> fields, Problems& problems, Monitor& monitor);
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;
  ~Table();

  // Moves to the next row that is sound, and adds those that it passes to the problems.
  bool next();

  // Rises from each row to the next, also across files.
  [[nodiscard]] std::uint64_t row() const { return Problems::row_in_file(file_number_, row_.number); }
  // "row 3", with its file if there are several.
  [[nodiscard]] std::string row_name(std::uint64_t row) const { return problems_.row_name(row); }
  [[nodiscard]] std::size_t file_count() const { return paths_.size(); }
  // Whether any file so far has given the field.
  [[nodiscard]] bool has_had(std::size_t field) const { return has_had_[field]; }
  // Shows every sound row in a table of its own, without notices and without disturbing this one.
  void scan(const std::function<void(const Table&)>& observe) const;
  // Whether the present file or the statement gives the field at all.
  [[nodiscard]] bool has(std::size_t field) const;
  [[nodiscard]] bool is_constant(std::size_t field) const;
  // The header of the field's column, or else the field's name.
  [[nodiscard]] std::string_view header(std::size_t field) const;

  // Empty, or null, for a cell without a value. Text is valid until the next row.
  [[nodiscard]] std::string_view text(std::size_t field) const { return values_[field].text; }
  [[nodiscard]] std::optional<Millis> instant(std::size_t field) const {
    return values_[field].date ? std::optional(values_[field].date->instant) : std::nullopt;
  }
  [[nodiscard]] const std::optional<Date>& date(std::size_t field) const { return values_[field].date; }
  [[nodiscard]] std::optional<Quantity> quantity(std::size_t field) const { return values_[field].quantity; }

 private:
  struct Value {
    std::string_view text;
    std::optional<Date> date = {};
    std::optional<Quantity> quantity = {};
  };
  struct File;

  template <typename Work>
  auto in_file(Work work);
  void open_file();
  void read_constant(std::size_t field);
  bool next_in_file();
  bool read_row();
  void read_cell(std::size_t field, const Cell& cell, Numbers& numbers);
  void read_value(std::size_t field, const Cell& cell, Numbers& numbers);
  const Zone& zone_named(const std::string& name);

  const Request& request_;
  std::span<const Field> fields_;
  Problems& problems_;
  std::vector<std::string> paths_;
  std::size_t file_number_ = 0;
  std::unique_ptr<Monitor> monitor_;
  std::unique_ptr<File> file_;
  Row row_;
  std::vector<Value> values_;
  std::vector<Cell> joined_;   // by field
  std::vector<bool> has_had_;  // likewise
  std::map<std::string, Zone> zones_;
  const Zone* row_zone_ = nullptr;
};

}  // namespace stepstore::sheet
