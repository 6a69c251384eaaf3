#include "exchange/sheet/oddities.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "exchange/sheet/cell_text.hpp"
#include "exchange/sheet/layout.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

constexpr auto kTotals =
    std::to_array<std::string_view>({"total", "totals", "grand total", "sum", "summe", "gesamt", "totale",
                                     "totaal", "итого", "всего", "合计"});

bool labels_a_total(std::string_view text) {
  return std::ranges::count(kTotals, simplified(text.substr(0, text.find(':')))) > 0;
}

// 1.23457E+11: what a spreadsheet makes of a long serial number.
bool looks_rounded(std::string_view text) {
  return text.size() > 6 && (text[1] == '.' || text[1] == ',') && is_digit(text[0]) &&
         text.substr(text.size() - 4, 2) == "E+" && is_digit(text.back());
}

// As a spreadsheet program shows it: A for 0, AA for 26.
std::string column_letters(std::size_t column) {
  std::string letters;
  for (++column; column > 0; column = (column - 1) / 26)
    letters.insert(letters.begin(), static_cast<char>('A' + (column - 1) % 26));
  return letters;
}

}  // namespace

void Oddities::see_row(const Row& row) {
  last_row_short_ = !is_workbook_ && row.cells.size() < headers_.size();
  short_rows_ += last_row_short_ ? 1 : 0;
  last_label_.clear();
  if (reads_comments_ && is_comment(row, "#") && commented_rows_++ == 0) first_commented_row_ = row.number;
  if (!row.fault.empty()) return;
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    if (row.cells[column].text.empty()) continue;
    if (last_label_.empty()) last_label_ = row.cells[column].text;
    if (column >= headers_.size() || headers_[column].empty()) headless_columns_.insert(column);
  }
}

void Oddities::see_text(std::uint64_t row, std::string_view header, std::string_view text) {
  if (!looks_rounded(text) || std::exchange(told_of_rounding_, true)) return;
  monitor_.notice(fmt::format("row {}, column {}: {} looks like a long number that a spreadsheet has rounded",
                              row, excerpt(header), excerpt(text)));
}

void Oddities::see_partial_date(std::uint64_t row, std::string_view header, std::string_view text) {
  if (std::exchange(told_of_partial_date_, true)) return;
  monitor_.notice(
      fmt::format("row {}, column {}: {} names no day; a month or a year is read as its first day", row,
                  excerpt(header), excerpt(text)));
}

void Oddities::see_error_value(std::uint64_t row, std::string_view header) {
  if (std::exchange(told_of_error_value_, true)) return;
  monitor_.notice(
      fmt::format("row {}, column {}: a formula has failed; in a property, that is read as no value", row,
                  excerpt(header)));
}

void Oddities::finish() {
  if (const std::uint64_t count = std::exchange(commented_rows_, 0); count > 0) {
    monitor_.notice(
        fmt::format(R"(row {} begins with # and is read as data{}; to pass over such rows, add comment "#")",
                    first_commented_row_, count > 1 ? fmt::format(", like {} more", count - 1) : ""));
  }
  std::vector<std::string> letters;
  for (const std::size_t column : std::exchange(headless_columns_, {}))
    letters.push_back(column_letters(column));
  if (!letters.empty())
    monitor_.notice("columns not read, which hold data but have no header: " + first_few(std::move(letters)));
  if (std::exchange(last_row_short_, false) && short_rows_ == 1 && !headers_.back().empty())
    monitor_.notice("the last row has fewer cells than the header; is the file complete?");
  if (const std::string label = std::exchange(last_label_, {}); labels_a_total(label))
    monitor_.notice(fmt::format("the last row starts with {}, and is read like any other", excerpt(label)));
}

}  // namespace stepstore::sheet
