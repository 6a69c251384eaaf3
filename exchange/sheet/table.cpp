#include "exchange/sheet/table.hpp"

#include <algorithm>
#include <array>

#include "exchange/sheet/book.hpp"
#include "exchange/sheet/cell_text.hpp"
#include "exchange/sheet/numbers.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

constexpr std::uint64_t kRowsPerReport = 4096;

// What a workbook's failed formulas leave in a CSV file: in Excel and Google Sheets, and then in the German,
// French, Spanish and Russian editions.
constexpr auto kErrorValues = std::to_array<std::string_view>(
    {"#N/A",    "#REF!",  "#VALUE!", "#NAME?",   "#DIV/0!", "#NUM!",    "#NULL!",
     "#SPILL!", "#CALC!", "#ERROR!", "#NV",      "#BEZUG!", "#WERT!",   "#VALEUR!",
     "#NOM?",   "#N/D",   "#¡REF!",  "#¡VALOR!", "#Н/Д",    "#ССЫЛКА!", "#ЗНАЧ!"});

// What logs say of a stay that has not ended.
constexpr auto kOpenEnds =
    std::to_array<std::string_view>({"-", "—", "null", "\\n", "open", "present", "current", "ongoing"});

bool is_open_end(std::string_view text) {
  return !is_digit(text.front()) && std::ranges::count(kOpenEnds, simplified(text)) > 0;
}

bool is_error_value(std::string_view text) {
  if (text.starts_with('#')) return std::ranges::count(kErrorValues, text) > 0;
  return text.size() == 7 && text.starts_with("Err:5");  // LibreOffice
}

// What a table that was copied from Markdown has under its header and at its end.
bool is_markdown(const Row& row, char separator) {
  if (row.cells.size() == 1) return row.cells.front().text == "```";
  return separator == '|' && std::ranges::all_of(row.cells, [](const Cell& cell) {
           return cell.text.find_first_not_of("-:") == std::string::npos;
         });
}

bool is_date(Field::Type type) { return type == Field::Type::instant || type == Field::Type::end; }

std::string_view default_unit(const Field& field) {
  if (!field.unit.empty()) return field.unit;
  return field.type == Field::Type::meter ? "" : field.type == Field::Type::length ? "m" : "deg";
}

// Under a header that says south or west. A cell's own hemisphere comes first.
double toward_south_or_west(const Cell& cell, double angle) {
  if (!parse_angle(cell.text, "")) return angle;
  if (angle < 0) fail(ErrorCode::invalid, "is negative under a header that names a hemisphere");
  return 0 - angle;
}

}  // namespace

Table::Table(const Request& request, std::span<const Field> fields, Problems& problems, Monitor& monitor)
    : fields_(fields),
      problems_(problems),
      monitor_(monitor),
      book_(open_book(request, monitor)),
      layout_(find_layout(*book_, request, fields, monitor)),
      sheet_(book_->sheets()[layout_.sheet]),
      dates_(request, sheet_.dates_from_1904,
             [this] {
               survey([this](const Cell& cell, Field::Type type, std::uint64_t row) {
                 if (is_date(type)) dates_.observe(cell, row);
               });
             }),
      numbers_(
          request, sheet_.separator,
          [this] {
            survey([this](const Cell& cell, Field::Type type, std::uint64_t /*row*/) {
              if (!is_date(type)) numbers_.observe(cell, type);
            });
          },
          monitor),
      rows_(open_data()),
      values_(fields.size()),
      oddities_(layout_.headers, sheet_.separator == 0, monitor) {
  for (std::size_t field = 0; field < fields_.size(); ++field) {
    header_notes_.push_back(read_header(header(field), fields_[field].type, request));
    if (is_constant(field)) read_constant(field);
  }
}

bool Table::has(std::size_t field) const { return layout_.sources[field].column || is_constant(field); }

std::string_view Table::header(std::size_t field) const {
  const std::optional<std::size_t> column = layout_.sources[field].column;
  return column ? layout_.headers[*column] : fields_[field].name;
}

std::unique_ptr<RowSource> Table::open_data() const {
  std::unique_ptr<RowSource> rows = book_->open(layout_.sheet);
  Row row;
  for (std::uint64_t i = 0; i < layout_.rows_before_data; ++i) rows->next(row);
  return rows;
}

template <typename Observe>
void Table::survey(Observe observe) const {
  const std::unique_ptr<RowSource> rows = open_data();
  Row row;
  for (std::uint64_t count = 1; rows->next(row); ++count) {
    if (count % kRowsPerReport == 0) monitor_.progress("surveying", rows->bytes_read(), sheet_.bytes);
    if (!holds_data(row) || !row.fault.empty()) continue;
    for (std::size_t field = 0; field < fields_.size(); ++field) {
      const std::optional<std::size_t> column = layout_.sources[field].column;
      if (!column || *column >= row.cells.size() || fields_[field].type == Field::Type::text) continue;
      observe(row.cells[*column], fields_[field].type, row.number);
    }
  }
}

void Table::read_constant(std::size_t field) {
  const Binding& constant = *layout_.sources[field].constant;
  try {
    Numbers as_in_statements({.decimal = "."}, ',', nullptr, monitor_);
    read_cell(field, {constant.text}, as_in_statements);
    values_[field].text = constant.text;
  } catch (const Error& error) {
    throw Error(error.code(), fmt::format("{}: {}", fields_[field].name, error.what()), error.hint(),
                constant.span);
  }
}

// Tidies the cells. An empty row holds none, nor does the header where it is repeated on each page.
bool Table::holds_data(Row& row) const {
  bool filled = false;
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    std::string& text = row.cells[column].text;
    tidy(text);
    if (sheet_.separator != 0) unguard(text);
    filled = filled || !text.empty();
    if (sheet_.separator != 0 && column >= layout_.headers.size() && !text.empty() && row.fault.empty()) {
      row.fault = fmt::format("{} is beyond the header's {}; a cell that holds the separator needs quotes",
                              excerpt(text), counted(layout_.headers.size(), "column"));
    }
  }
  if (is_markdown(row, sheet_.separator)) return false;
  return filled && (row.cells.size() < 2 || !std::ranges::equal(row.cells, layout_.headers, {}, &Cell::text));
}

bool Table::next() {
  while (rows_->next(row_)) {
    if (++rows_read_ % kRowsPerReport == 0) monitor_.progress("reading", rows_->bytes_read(), sheet_.bytes);
    if (!holds_data(row_)) continue;
    oddities_.see_row(row_);
    if (read_row()) return true;
  }
  oddities_.finish();
  return false;
}

bool Table::read_row() {
  if (!row_.fault.empty()) {
    problems_.add(row_.number, {}, row_.fault);
    return false;
  }
  if (row_.cells.size() < layout_.headers.size()) row_.cells.resize(layout_.headers.size());
  bool sound = true;
  for (std::size_t field = 0; field < fields_.size(); ++field) {
    const std::optional<std::size_t> column = layout_.sources[field].column;
    if (!column) continue;
    try {
      read_cell(field, row_.cells[*column], numbers_);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::invalid) throw;
      problems_.add(row_.number, header(field), error.what());
      sound = false;
    }
  }
  return sound;
}

void Table::read_cell(std::size_t field, const Cell& cell, Numbers& numbers) {
  const Field::Type type = fields_[field].type;
  Value& value = values_[field] = {cell.text};
  if (cell.text.empty()) {
    if (fields_[field].need == Field::Need::value) fail(ErrorCode::invalid, "it is empty");
    return;
  }
  if (cell.type == Cell::Type::error) fail(ErrorCode::invalid, "it holds {}", printable(cell.text));
  try {
    if (is_error_value(cell.text)) fail(ErrorCode::invalid, "is a spreadsheet's error");
    if (type == Field::Type::text) {
      if (cell.text.find('\0') != std::string::npos) fail(ErrorCode::invalid, "holds a NUL character");
      oddities_.see_text(row_.number, header(field), cell.text);
    } else if (type == Field::Type::end && is_open_end(cell.text)) {
      value.instant = kForever;
    } else if (is_date(type)) {
      value.instant = dates_.read(cell, row_.number, header_notes_[field].zone);
      if (value.instant == kForever && type != Field::Type::end)
        fail(ErrorCode::invalid, "is in the year 9999, which means never");
    } else {
      Quantity quantity = numbers.read(cell, type, row_.number);
      if (header_notes_[field].negated) quantity.value = toward_south_or_west(cell, quantity.value);
      value.quantity = quantity;
    }
  } catch (const Error& error) {
    if (error.code() != ErrorCode::invalid) throw;
    fail(ErrorCode::invalid, "{} {}", excerpt(cell.text), error.what());
  }
  if (!value.quantity) return;
  if (value.quantity->unit.empty()) value.quantity->unit = header_notes_[field].unit;
  value.quantity = value.quantity->with_default_unit(default_unit(fields_[field]), fields_[field].name);
}

}  // namespace stepstore::sheet
