#include "exchange/sheet/column_types.hpp"

#include <algorithm>
#include <map>
#include <string_view>
#include <utility>

#include "exchange/sheet/cell_text.hpp"
#include "exchange/sheet/data_file.hpp"
#include "exchange/sheet/numbers.hpp"
#include "exchange/sheet/written_date.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

constexpr std::ptrdiff_t kMaxExactDigits = 15;

bool looks_like_code(std::string_view text) {
  const bool leading_zero = text.size() > 1 && text[0] == '0' && is_digit(text[1]);
  const bool has_fraction = text.find_first_of(".,") != std::string_view::npos;
  const bool bare_exponent = !has_fraction && text.find_first_of("eE") != std::string_view::npos &&
                             text.find_first_of("+-", 1) == std::string_view::npos;
  return leading_zero || bare_exponent || text.ends_with('-') ||
         (!has_fraction &&
          (text.starts_with('+') || std::ranges::count_if(text, is_digit) > kMaxExactDigits));
}

// The format of a workbook's number may add a currency, but letters and hyphens make it a code or a measure.
bool is_plain_amount(std::string_view text) {
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  return parse_number(text) ||
         (std::ranges::none_of(text, is_letter) && text.find('-', 1) == std::string_view::npos);
}

// `order` is for a date that does not show its own.
bool is_certain_date(const Cell& cell, DateOrder order) {
  constexpr Millis kYear1800 = -5'364'662'400'000;
  constexpr Millis kYear2200 = 7'258'118'400'000;
  const std::optional<WrittenDate> date = parse_written_date(cell.text);
  if (!date) return false;
  const bool long_year = date->numbers[0].digits == 4 || date->numbers[2].digits == 4;
  if (!date->order && !long_year && !date->time_of_day && cell.text.find('/') == std::string::npos)
    return false;
  if (date->numbers[0].value == 9999 || date->numbers[2].value == 9999) return true;
  const std::optional<Millis> day = date->day(date->order.value_or(order));
  return day && *day >= kYear1800 && *day < kYear2200;
}

}  // namespace

void TypeEvidence::see(const Cell& cell) {
  if (cell.text.empty() || cell.type == Cell::Type::error || is_error_value(cell.text)) return;
  has_data_ = true;
  if (is_missing_value(cell.text)) return;
  has_value_ = true;
  const auto is_number = [&](char mark) {
    if (looks_like_code(cell.text)) return false;
    return cell.type == Cell::Type::number ? is_plain_amount(cell.text)
                                           : parse_written_number(cell.text, mark).has_value();
  };
  numbers_by_point_ = numbers_by_point_ && is_number('.');
  numbers_by_comma_ = numbers_by_comma_ && is_number(',');
  dates_by_day_ = dates_by_day_ && is_certain_date(cell, DateOrder::dmy);
  dates_by_month_ = dates_by_month_ && is_certain_date(cell, DateOrder::mdy);
  booleans_ = booleans_ &&
              (equal_ignoring_ascii_case(cell.text, "true") || equal_ignoring_ascii_case(cell.text, "false"));
}

Field::Type TypeEvidence::type(std::string_view header) const {
  if (!has_value_) return Field::Type::text;
  const bool numbers = numbers_by_point_ || numbers_by_comma_;
  const bool says_date = simplified(header).find("dat") != std::string::npos;
  if ((dates_by_day_ || dates_by_month_) && (!numbers || says_date)) return Field::Type::instant;
  if (numbers) return Field::Type::number;
  return booleans_ ? Field::Type::boolean : Field::Type::text;
}

std::vector<UnreadColumn> survey_unread_columns(const Request& request, std::span<const Field> fields,
                                                Monitor& monitor) {
  QuietMonitor quiet(monitor);
  std::vector<UnreadColumn> found;
  std::map<std::pair<std::string, int>, std::size_t> places;  // in `found`, by header and its occurrence
  const auto survey = [&](const DataFile& file) {
    std::map<std::string, int> occurrences;
    std::map<std::size_t, std::size_t> place_of;  // by column
    for (const std::size_t column : unread_columns(file.layout())) {
      const std::string& header = file.layout().headers[column];
      const std::string key = header_key(header);
      const auto [place, is_new] = places.try_emplace({key, occurrences[key]++}, found.size());
      if (is_new) found.push_back({header});
      place_of[column] = place->second;
    }
    file.survey([&](const Row& row) {
      for (const auto& [column, place] : place_of) {
        if (column < row.cells.size()) found[place].evidence.see(row.cells[column]);
      }
    });
  };
  const std::vector<std::string> paths = files_named(request.path);
  Request one = request;
  for (const std::string& path : paths) {
    one.path = path;
    try {
      survey(DataFile(one, fields, quiet));
    } catch (const Error& error) {
      // Of several files, the table will say which has the fault.
      if (paths.size() == 1 || error.code() != ErrorCode::format) throw;
    }
  }
  return found;
}

}  // namespace stepstore::sheet
