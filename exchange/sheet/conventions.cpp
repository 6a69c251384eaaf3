#include "exchange/sheet/conventions.hpp"

#include <algorithm>
#include <utility>

#include "exchange/sheet/cell_text.hpp"
#include "exchange/sheet/number_format.hpp"
#include "exchange/sheet/numbers.hpp"
#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

constexpr Millis kYear9999 = 253'370'764'800'000;
// Smaller numbers, before 1927, are more likely years or counts than dates that have lost their format.
constexpr double kFirstLikelyDayNumber = 10'000;

constexpr std::array<std::string_view, 3> kOrderNames{"dmy", "mdy", "ymd"};
constexpr std::array<std::string_view, 3> kOrderPhrases{"day first", "month first", "year first"};

using Days = std::array<std::optional<Millis>, 3>;

// By order. A short year is taken to lead only with hyphens: 24-03-25.
Days possible_days(const WrittenDate& date) {
  return {date.day(DateOrder::dmy), date.day(DateOrder::mdy),
          date.hyphens ? date.day(DateOrder::ymd) : std::nullopt};
}

bool is_angle(Field::Type type) { return type == Field::Type::latitude || type == Field::Type::longitude; }

[[noreturn]] void fail_cell(std::string_view reason) { fail(ErrorCode::invalid, "{}", reason); }

Date in_zone(const Zone& zone, Millis day, Millis time_of_day) {
  if (time_of_day != 0) return {zone.instant(day + time_of_day)};
  return {zone.start_of_day(day), day + kMillisPerDay, &zone};
}

Date at_offset(Millis local, Millis offset) {
  if (local % kMillisPerDay != 0) return {local - offset};
  return {local - offset, local - offset + kMillisPerDay};
}

// A span of time, such as 14:30-15:00, looks like a time with an offset.
void check_offset(std::string_view text, Millis time_of_day, Millis offset) {
  constexpr Millis kOneHour = kMillisPerDay / 24;
  if (offset < -12 * kOneHour || offset > 14 * kOneHour)
    fail_cell("is not one time: offsets go from -12:00 to +14:00");
  // After the hour: ":00-10:00".
  const std::size_t colon = text.find(':');
  if (-offset <= time_of_day || colon == std::string_view::npos || colon < 3) return;
  const std::string rest = replace_all(simplified(text.substr(colon)), " ", "");
  if (rest.size() >= 8 && rest[3] == '-' && rest[rest.size() - 3] == ':' && text[colon - 3] != 'T') {
    fail_cell("is either a span of time or a time with an offset; for an offset, write UTC before it");
  }
}

Quantity as_boolean(const Cell& cell) {
  constexpr auto kWords = std::to_array<std::string_view>({"false", "true", "no", "yes", "n", "y", "0", "1"});
  const auto* word = std::ranges::find(kWords, ascii_lower(cell.text));
  if (word == kWords.end()) fail_cell("is neither true nor false");
  return {static_cast<double>((word - kWords.begin()) % 2)};
}

// A workbook's number, whose format may show a unit or a hemisphere.
Quantity as_formatted(const Cell& cell, Field::Type type) {
  if (type == Field::Type::meter || type == Field::Type::number || parse_number(trim(cell.text)))
    return {cell.number};
  const std::optional<Quantity> shown =
      is_angle(type) ? parse_angle(cell.text, type == Field::Type::latitude ? "ns" : "ew")
                     : parse_written_quantity(cell.text, '.');
  if (!shown) fail_cell("is shown by a number format whose text is no unit or hemisphere that fits it");
  return *shown;
}

}  // namespace

Dates::Dates(const Request& request, bool from_1904, Survey survey)
    : zone_(request.zone.empty() ? Zone() : Zone(request.zone)),
      from_1904_(from_1904),
      survey_(std::move(survey)) {
  if (request.dates.empty()) return;
  const auto* name = std::ranges::find(kOrderNames, ascii_lower(request.dates));
  if (name == kOrderNames.end()) {
    throw Error(ErrorCode::invalid, quote(request.dates) + " is not an order of dates",
                R"(use "dmy", "mdy" or "ymd")");
  }
  order_ = static_cast<DateOrder>(name - kOrderNames.begin());
}

Date Dates::read(const Cell& cell, std::uint64_t row, const Zone* own_zone) {
  const Zone& zone = own_zone != nullptr ? *own_zone : zone_;
  const auto has_offset = [&] {
    return cell.text.find_first_of("+-", std::size("2024-03-25")) != std::string::npos;
  };
  if (cell.text.ends_with('Z') || (zone.is_utc() && !has_offset())) {
    if (const std::optional<Millis> iso = parse_instant(cell.text)) {
      return cell.text.starts_with("9999") ? Date{kForever} : at_offset(*iso, 0);
    }
  }
  if (const std::optional<WrittenDate> date = parse_written_date(cell.text)) {
    if (date->numbers[0].value == 9999 || date->numbers[2].value == 9999) return {kForever};
    const Millis day = day_of(*date, cell, row);
    if (!date->offset) return in_zone(zone, day, date->time_of_day.value_or(0));
    check_offset(cell.text, date->time_of_day.value_or(kMillisPerDay), *date->offset);
    return at_offset(day + date->time_of_day.value_or(0), *date->offset);
  }
  if (const std::optional<Period> period = parse_month_or_year(cell.text))
    return {zone.start_of_day(period->start), period->end, &zone, true};
  const std::optional<double> days = parse_number(replace_all(cell.text, ",", "."));
  const auto local =
      days && *days >= kFirstLikelyDayNumber ? from_day_number(*days, from_1904_) : std::nullopt;
  if (!local) fail_cell("is not a date");
  if (cell.type != Cell::Type::number) {
    fail_cell(
        "is not a date; if it is a spreadsheet's count of days, format the column as dates and save again");
  }
  const Millis time = (*local % kMillisPerDay + kMillisPerDay) % kMillisPerDay;
  return *local >= kYear9999 ? Date{kForever} : in_zone(zone, *local - time, time);
}

Millis Dates::day_of(const WrittenDate& date, const Cell& cell, std::uint64_t row) {
  if (date.order) {
    const bool short_year_first =
        order_ == DateOrder::ymd && date.order == DateOrder::dmy && date.numbers[2].digits < 4;
    const std::optional<Millis> day = date.day(short_year_first ? DateOrder::ymd : *date.order);
    if (!day) fail_cell("is not a day of the calendar");
    return *day;
  }
  if (!order_ && survey_) decide();
  if (order_) {
    const std::optional<Millis> day = date.day(*order_);
    if (!day)
      fail(ErrorCode::invalid, "is not a date with the {}", kOrderPhrases[static_cast<std::size_t>(*order_)]);
    return *day;
  }
  const Days days = possible_days(date);
  std::vector<std::string> meanings;
  std::vector<std::string> options;
  for (std::size_t i = 0; i < days.size(); ++i) {
    if (!days[i] || refuted_[i]) continue;
    options.push_back(fmt::format("dates \"{}\" ({})", kOrderNames[i], kOrderPhrases[i]));
    if (std::ranges::count(meanings, describe(*days[i])) == 0) meanings.push_back(describe(*days[i]));
  }
  if (meanings.empty()) fail_cell("is not a day of the calendar");
  if (meanings.size() == 1) return *parse_instant(meanings.front());
  throw Error(ErrorCode::format,
              fmt::format("row {}: {} may be {}, and none of the other dates shows which", row,
                          excerpt(cell.text), alternatives(meanings)),
              "add " + alternatives(options));
}

void Dates::observe(const Cell& cell, std::uint64_t row) {
  const std::optional<WrittenDate> date = parse_written_date(cell.text);
  if (!date || date->order) return;
  const Days days = possible_days(*date);
  const auto readings = std::ranges::count_if(days, [](const auto& day) { return day.has_value(); });
  for (std::size_t i = 0; i < days.size() && readings > 0; ++i) {
    refuted_[i] = refuted_[i] || !days[i];
    if (days[i] && (!days[0] || !days[1]) && examples_[i].empty()) {
      examples_[i] = fmt::format("{} in row {} has the {}", excerpt(cell.text), row, kOrderPhrases[i]);
    }
  }
}

void Dates::decide() {
  std::exchange(survey_, nullptr)();
  const auto standing = std::ranges::count(refuted_, false);
  if (standing == 1) order_ = static_cast<DateOrder>(std::ranges::find(refuted_, false) - refuted_.begin());
  if (standing > 0) return;
  std::vector<std::string> examples(examples_.begin(), examples_.end());
  std::erase(examples, "");
  throw Error(ErrorCode::format, "its dates are not in one order: " + join(examples, ", but "),
              R"(add dates "dmy" or dates "mdy" to see the rows that differ)");
}

Numbers::Numbers(const Request& request, char separator, Survey survey, Monitor& monitor)
    : separator_(separator), survey_(std::move(survey)), monitor_(monitor) {
  if (request.decimal.empty()) return;
  if (request.decimal != "." && request.decimal != ",") {
    throw Error(ErrorCode::invalid, quote(request.decimal) + " is not a decimal mark", R"(use "." or ",")");
  }
  stated_mark_ = request.decimal.front();
}

Quantity Numbers::read(const Cell& cell, Field::Type type, std::uint64_t row) {
  if (type == Field::Type::boolean) return as_boolean(cell);
  if (cell.type == Cell::Type::number) return as_formatted(cell, type);
  if (cell.type == Cell::Type::date) fail_cell("is a date, not a number");
  if (is_angle(type)) {
    const std::optional<Quantity> angle = parse_angle(cell.text, type == Field::Type::latitude ? "ns" : "ew");
    if (!angle) fail_cell(type == Field::Type::latitude ? "is not a latitude" : "is not a longitude");
    return *angle;
  }
  if (type == Field::Type::meter && cell.text.find(':') != std::string::npos) {
    if (const std::optional<double> hours = parse_hours_and_minutes(cell.text)) return {*hours};
  }
  const auto by_point = stated_mark_ == ',' ? std::nullopt : parse_written_quantity(cell.text, '.');
  const auto by_comma = stated_mark_ == '.' ? std::nullopt : parse_written_quantity(cell.text, ',');
  if (!by_point && !by_comma) fail_cell("is not a number");
  if (!by_point || !by_comma || by_point->value == by_comma->value) return by_point ? *by_point : *by_comma;
  if (decided_mark_ == 0) decided_mark_ = decide(cell, row);
  return decided_mark_ == '.' ? *by_point : *by_comma;
}

void Numbers::observe(const Cell& cell, Field::Type type) {
  if (cell.type != Cell::Type::text) return;
  if (is_angle(type)) {
    saw_point_ = saw_point_ || cell.text.find('.') != std::string::npos;
    saw_comma_ = saw_comma_ || cell.text.find(',') != std::string::npos;
    return;
  }
  const bool by_point = parse_written_quantity(cell.text, '.').has_value();
  if (by_point != parse_written_quantity(cell.text, ',').has_value())
    (by_point ? saw_point_ : saw_comma_) = true;
}

char Numbers::decide(const Cell& cell, std::uint64_t row) {
  survey_();
  if (saw_point_ != saw_comma_) return saw_point_ ? '.' : ',';
  const std::string doubt = fmt::format("row {}: {} may be {} or {}", row, excerpt(cell.text),
                                        describe(*parse_written_quantity(cell.text, '.')),
                                        describe(*parse_written_quantity(cell.text, ',')));
  // Semicolons are what a spreadsheet writes where the comma is the decimal mark.
  if (!saw_comma_ && separator_ != ';' && cell.text.find(',') == std::string::npos) {
    if (separator_ != ',')
      monitor_.notice(doubt + R"(; it is read as the first, unless you add decimal ",")");
    return '.';
  }
  throw Error(ErrorCode::format, doubt + ", and the other numbers do not show which",
              R"(add decimal "." or decimal ",")");
}

}  // namespace stepstore::sheet
