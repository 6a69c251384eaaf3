#include "exchange/sheet/workbook_cells.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

constexpr std::string_view kDecimalCharacters = "0123456789.";

// P1DT27H0M0.000S, in days. Years and months have no fixed length.
std::optional<double> parse_iso_duration(std::string_view text) {
  constexpr std::array<std::pair<char, double>, 4> kPerDay{
      {{'D', 1}, {'H', 24}, {'M', 1'440}, {'S', 86'400}}};
  const double sign = text.starts_with('-') ? -1 : 1;
  text.remove_prefix(text.find('P') + 1);
  double days = 0;
  for (const auto& [letter, per_day] : kPerDay) {
    if (letter == 'H' && !text.empty()) {
      if (!text.starts_with('T')) return std::nullopt;
      text.remove_prefix(1);
    }
    const std::size_t end = text.find_first_not_of(kDecimalCharacters);
    if (end == std::string_view::npos || text[end] != letter) continue;
    const std::optional<double> amount = parse_number(text.substr(0, end));
    if (!amount) return std::nullopt;
    days += *amount / per_day;
    text.remove_prefix(end + 1);
  }
  return text.empty() ? std::optional(sign * days) : std::nullopt;
}

// Writers print a binary fraction of a day in full: 08:29:59.99999979 is half past eight.
std::optional<Millis> parse_rounded_instant(std::string_view text) {
  const std::size_t point = std::min(text.find('.'), text.size());
  const std::size_t end = std::min(text.find_first_not_of(kDecimalCharacters, point), text.size());
  const std::optional<Millis> whole = parse_instant(concat({text.substr(0, point), text.substr(end)}));
  if (!whole) return std::nullopt;
  return *whole +
         std::llround(parse_number(concat({"0", text.substr(point, end - point)})).value_or(0) * 1000);
}

Cell date_cell(Millis instant, bool is_utc) {
  std::string text = is_utc ? format_instant(instant) : describe(instant);
  if (!is_utc && text.ends_with('Z')) text.pop_back();
  return {std::move(text), Cell::Type::date};
}

Cell time_cell(double days) {
  constexpr std::size_t kDateLength = std::string_view("1970-01-01T").size();
  const Millis time = std::llround(days * kMillisPerDay);
  if (time == kMillisPerDay) return {"24:00:00"};
  std::string text = format_instant(time).substr(kDateLength);
  text.pop_back();
  return {std::move(text)};
}

Cell hours_cell(double days, const NumberFormat& format) {
  return {format.show(days * 24), Cell::Type::number, days * 24};
}

}  // namespace

Cell faulty_cell(std::string cause) { return {std::move(cause), Cell::Type::error}; }

Cell boolean_cell(std::string_view value) {
  return {trim(value) == "0" || equal_ignoring_ascii_case(trim(value), "false") ? "FALSE" : "TRUE"};
}

Cell number_cell(double number, const NumberFormat& format, bool dates_from_1904) {
  using Kind = NumberFormat::Kind;
  if (!std::isfinite(number)) return faulty_cell("a damaged number");
  if (format.kind() == Kind::duration) return hours_cell(number, format);
  if (format.kind() == Kind::plain || format.kind() == Kind::digits)
    return {format.show(number), Cell::Type::number, number};
  if (format.kind() == Kind::time_of_day && number >= 0 && number < 1) return time_cell(number);
  const std::optional<Millis> local = from_day_number(number, dates_from_1904);
  return local ? date_cell(*local, false) : faulty_cell("a date that is not in the calendar");
}

Cell iso_cell(std::string_view value, const NumberFormat& format, bool dates_from_1904) {
  value = trim(value);
  const bool elapsed = format.kind() == NumberFormat::Kind::duration;
  std::optional<double> days;
  if (value.starts_with('P') || value.starts_with("-P")) {
    days = parse_iso_duration(value);
  } else if (value.find(':') <= 3) {
    const auto time =
        parse_rounded_instant(concat({"1970-01-01T", value.substr(value.starts_with('T') ? 1 : 0)}));
    if (time) days = static_cast<double>(*time) / kMillisPerDay;
  } else if (const std::optional<Millis> instant = parse_rounded_instant(value)) {
    days = to_day_number(*instant, dates_from_1904);
    const bool time_alone = format.kind() == NumberFormat::Kind::time_of_day && *days >= 0 && *days < 1;
    if (!elapsed && !time_alone)
      return date_cell(*instant, value.find_first_of("Z+-", value.find('T')) != std::string_view::npos);
  }
  if (!days || !std::isfinite(*days)) return {std::string(value), Cell::Type::date};
  return elapsed || *days < 0 || *days >= 1 ? hours_cell(*days, format) : time_cell(*days);
}

std::uint32_t WorkbookTables::add_string(std::string_view text) {
  strings_ += text;
  string_ends_.push_back(static_cast<std::uint32_t>(strings_.size()));
  return static_cast<std::uint32_t>(string_ends_.size() - 2);
}

void WorkbookTables::add_style(NumberFormat format) {
  if (formats_.size() == kMaxStyles) fail(ErrorCode::limit, "it has more than {} styles", kMaxStyles);
  formats_.push_back(std::move(format));
}

Cell WorkbookTables::string(std::size_t number) const {
  if (number >= string_ends_.size() - 1) return faulty_cell("a string that the workbook lacks");
  return {strings_.substr(string_ends_[number], string_ends_[number + 1] - string_ends_[number])};
}

const NumberFormat& WorkbookTables::format(std::size_t style) const {
  static const NumberFormat general;
  return style < formats_.size() ? formats_[style] : general;
}

RowBuilder::RowBuilder(std::vector<MergedCells> merged) : merged_(std::move(merged)) {
  std::ranges::sort(merged_, {}, &MergedCells::first_row);
}

void RowBuilder::start(Row& row, std::uint64_t number) {
  row.number = number;
  row.cells.clear();
  row_bytes_ = 0;
}

void RowBuilder::place(Row& row, std::size_t column, Cell cell) {
  count_row_bytes(row_bytes_, cell.text.size(), row.number);
  if (row.cells.size() <= column) row.cells.resize(column + 1);
  row.cells[column] = std::move(cell);
}

void RowBuilder::merge_down(const Row& row, std::size_t column, std::uint64_t last_row) {
  if (column < row.cells.size()) open_merges_[column] = {last_row, row.cells[column]};
}

void RowBuilder::finish(Row& row) {
  for (; next_merge_ < merged_.size() && merged_[next_merge_].first_row <= row.number; ++next_merge_) {
    const MergedCells& merge = merged_[next_merge_];
    if (merge.first_row == row.number) merge_down(row, merge.column, merge.last_row);
  }
  std::erase_if(open_merges_, [&](const auto& merge) { return merge.second.last_row < row.number; });
  if (row.cells.empty()) return;
  row_bytes_ = 0;
  for (const auto& [column, merge] : open_merges_) place(row, column, merge.cell);
}

void count_row_bytes(std::size_t& total, std::size_t bytes, std::uint64_t row) {
  total += bytes;
  if (total > kMaxRowBytes) fail(ErrorCode::limit, "row {} has more than {} bytes", row, kMaxRowBytes);
}

void append_to_cell(std::string& text, std::string_view piece) {
  text += piece;
  if (text.size() > kMaxRowBytes) fail(ErrorCode::limit, "a cell has more than {} bytes", kMaxRowBytes);
}

void add_sheet(std::vector<Sheet>& sheets, Sheet sheet) {
  if (sheets.size() == kMaxSheets) fail(ErrorCode::limit, "it has more than {} sheets", kMaxSheets);
  sheets.push_back(std::move(sheet));
}

void add_merge(std::vector<MergedCells>& merged, MergedCells merge) {
  if (merge.last_row <= merge.first_row) return;
  if (merged.size() == kMaxMerges)
    fail(ErrorCode::limit, "a sheet has more than {} merged cells", kMaxMerges);
  merged.push_back(merge);
}

std::optional<std::uint32_t> parse_index(std::string_view text) {
  std::uint32_t index = 0;
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), index);
  if (fault != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return index;
}

}  // namespace stepstore::sheet
