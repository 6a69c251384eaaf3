#include "exchange/sheet/data_file.hpp"

#include <algorithm>
#include <string_view>

#include "exchange/sheet/book.hpp"
#include "exchange/sheet/cell_text.hpp"
#include "exchange/sheet/header_note.hpp"
#include "store/base/fail.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

constexpr std::uint64_t kRowsPerReport = 4096;

// On a mismatch, the last * takes one more byte.
bool fits_wildcards(std::string_view name, std::string_view pattern) {
  std::size_t at = 0;
  std::size_t star = std::string_view::npos;
  for (std::size_t next = 0, resume = 0; next < name.size();) {
    if (at < pattern.size() && pattern[at] == '*') {
      star = ++at;
      resume = next;
    } else if (at < pattern.size() && (pattern[at] == '?' || pattern[at] == name[next])) {
      ++next;
      while (pattern[at] == '?' && next < name.size() && (name[next] & 0xC0) == 0x80) ++next;
      ++at;
    } else if (star != std::string_view::npos) {
      at = star;
      next = ++resume;
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('*', at) == std::string_view::npos;
}

// What a table that was copied from Markdown has under its header and at its end.
bool is_markdown(const Row& row, char separator) {
  if (row.cells.size() == 1) return row.cells.front().text == "```";
  return separator == '|' && std::ranges::all_of(row.cells, [](const Cell& cell) {
           return cell.text.find_first_not_of("-:") == std::string::npos;
         });
}

bool is_short_word(std::string_view text) {
  constexpr std::size_t kMaxBytes = 8;
  return !text.empty() && text.size() <= kMaxBytes && !is_digit(text.front());
}

bool starts_as_number(std::string_view text) {
  text.remove_prefix(text.starts_with('-') ? 1 : 0);
  return !text.empty() && is_digit(text.front());
}

const Cell& cell_at(const Row& row, std::size_t column) {
  static const Cell empty;
  return column < row.cells.size() ? row.cells[column] : empty;
}

}  // namespace

std::vector<std::string> files_named(const std::string& path) {
  const std::string pattern = file_name(path);
  if (pattern.find_first_of("*?") == std::string::npos || file_exists(path)) return {path};
  const std::string directory = path.substr(0, path.size() - pattern.size());
  std::vector<std::string> files;
  for (const std::string& name : attempt_io(
           "read", path, [&] { return platform::list_directory(directory.empty() ? "." : directory); })) {
    // Hidden files, and the lock that Excel keeps beside an open workbook.
    if ((name.starts_with('.') || name.starts_with("~$")) && name.front() != pattern.front()) continue;
    if (fits_wildcards(name, pattern) && platform::status(directory + name).is_file())
      files.push_back(directory + name);
  }
  if (files.empty()) fail(ErrorCode::io, "no file has a name like {}", quote(path));
  std::ranges::sort(files);
  return files;
}

DataFile::DataFile(const Request& request, std::span<const Field> fields, Monitor& monitor)
    : request_(request),
      monitor_(monitor),
      book_(open_book(request, monitor)),
      layout_(find_layout(*book_, request, fields, monitor)) {
  read_row_of_units(fields);
  rows_ = open_data();
}

// Only a row that could not be loaded is taken for one, so no data is lost to a wrong guess.
void DataFile::read_row_of_units(std::span<const Field> fields) {
  const std::unique_ptr<RowSource> rows = open_data();
  Row row;
  Row below;
  if (!rows->next(row) || !holds_data(row) || !row.fault.empty()) return;
  if (!rows->next(below) || !holds_data(below)) below = {};
  const auto may_be_unit = [&](std::size_t column) {
    return is_short_word(cell_at(row, column).text) && starts_as_number(cell_at(below, column).text);
  };
  bool only_units = true;
  for (std::size_t column = 0; column < row.cells.size(); ++column)
    only_units = only_units && (row.cells[column].text.empty() || may_be_unit(column));
  if (!only_units && std::ranges::none_of(row.cells, names_a_unit, &Cell::text)) return;
  bool loadable = true;
  for (std::size_t field = 0; field < fields.size(); ++field) {
    const std::optional<std::size_t> column = layout_.sources[field].column;
    if (!column || fields[field].match == Field::Match::spare) continue;
    const std::string& text = cell_at(row, *column).text;
    const bool is_of_meter =
        fields[field].type == Field::Type::meter && may_be_unit(*column);  // never converted
    const bool is_known =
        fields[field].type == Field::Type::length ? has_note(text, Field::Type::length) : names_a_unit(text);
    if (!text.empty() && text != "-" && !is_of_meter && !is_known) return;
    loadable = loadable && (text.empty() ? fields[field].need != Field::Need::value
                                         : fields[field].is_text() || text == "-");
  }
  if (loadable) return;
  monitor_.notice(
      fmt::format("row {} gives the units of its columns, and is read as part of the header", row.number));
  units_ = std::move(row.cells);
  ++layout_.rows_before_data;
}

std::string DataFile::full_header(std::size_t column) const {
  const std::string& header = layout_.headers[column];
  if (column >= units_.size() || units_[column].text.empty()) return header;
  return fmt::format("{} ({})", header, units_[column].text);
}

std::unique_ptr<RowSource> DataFile::open_data() const {
  std::unique_ptr<RowSource> rows = book_->open(layout_.sheet);
  Row row;
  for (std::uint64_t i = 0; i < layout_.rows_before_data; ++i) rows->next(row);
  return rows;
}

// Tidies the cells. An empty row holds none, nor does a comment, nor the header where it is repeated on each
// page.
bool DataFile::holds_data(Row& row) const {
  const char separator = sheet().separator;
  bool filled = false;
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    std::string& text = row.cells[column].text;
    tidy(text);
    if (separator != 0) unguard(text);
    filled = filled || !text.empty();
    if (separator != 0 && column >= layout_.headers.size() && !text.empty() && row.fault.empty()) {
      row.fault = fmt::format("{} is beyond the header's {}; a cell that holds the separator needs quotes",
                              excerpt(text), counted(layout_.headers.size(), "column"));
    }
  }
  if (is_markdown(row, separator) || is_comment(row, request_.comment)) return false;
  return filled && (row.cells.size() < 2 || !std::ranges::equal(row.cells, layout_.headers, {}, &Cell::text));
}

bool DataFile::next(Row& row) {
  while (rows_->next(row)) {
    if (++rows_read_ % kRowsPerReport == 0) monitor_.progress("reading", rows_->bytes_read(), sheet().bytes);
    if (holds_data(row)) return true;
  }
  return false;
}

void DataFile::survey(const std::function<void(const Row&)>& observe) const {
  const std::unique_ptr<RowSource> rows = open_data();
  Row row;
  for (std::uint64_t count = 1; rows->next(row); ++count) {
    if (count % kRowsPerReport == 0) monitor_.progress("surveying", rows->bytes_read(), sheet().bytes);
    if (holds_data(row) && row.fault.empty()) observe(row);
  }
}

const Cell& cell_of(const Field& field, const Source& source, const Row& row, Cell& joined) {
  const Cell& first = cell_at(row, source.column.value_or(row.cells.size()));
  if (source.joined.empty()) return first;
  joined = first;
  const auto is_blank = [&](const Cell& cell) {
    return cell.text.empty() || (!field.is_text() && is_missing_value(cell.text));
  };
  for (const std::size_t column : source.joined) {
    const Cell& next = cell_at(row, column);
    if (is_blank(next) || joined.type == Cell::Type::error) continue;
    joined = is_blank(joined) || next.type == Cell::Type::error ? next
                                                                : Cell{concat({joined.text, " ", next.text})};
  }
  return joined;
}

}  // namespace stepstore::sheet
