#include "exchange/sheet/written_date.hpp"

#include <algorithm>
#include <chrono>
#include <string>
#include <vector>

#include "exchange/sheet/cell_text.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

constexpr std::size_t kLongestDate = 100;
constexpr Millis kMinute = 60'000;
constexpr Millis kHour = 60 * kMinute;
constexpr int kFirstShortYear = 1969;  // as POSIX has it

// English, German, French, Spanish, Italian, Portuguese, Dutch, Scandinavian and Russian. Three letters or
// more stand for a name.
constexpr std::array<std::string_view, 12> kMonths{
    " january januar jänner janvier enero gennaio janeiro januari январь января",
    " february februar février fevrier febrero febbraio fevereiro februari февраль февраля",
    " march märz maerz mrz mär mars marts marzo março maart mrt марта",
    " april avril abril aprile апрель апреля",
    " may mai mayo maggio maio mei maj май мая",
    " june juni juin junio giugno junho июнь июня",
    " july juli juillet julio luglio julho июль июля",
    " august août aout agosto augustus augusti августа",
    " september septembre septiembre settembre setembro сентябрь сентября",
    " october oktober octobre octubre ottobre outubro октябрь октября",
    " november novembre noviembre novembro ноябрь ноября",
    " december dezember décembre decembre diciembre dicembre dezembro desember декабрь декабря",
};
// English ones may be cut short, but not the others: "mar" would be a Tuesday.
constexpr std::string_view kWeekdays = " monday tuesday wednesday thursday friday saturday sunday";
constexpr std::string_view kOtherWeekdays =
    " montag dienstag mittwoch donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi "
    "dimanche lunes martes miércoles jueves viernes sábado domingo ";
constexpr std::string_view kFillers = " t st nd rd th er of at de um uhr г года 年 月 日 년 월 일 ";

// The halves of the day. East Asian editions write them before the time.
constexpr std::array<std::string_view, 7> kMorning{"am", "a.m.", "a. m.", "a.m", "上午", "午前", "오전"};
constexpr std::array<std::string_view, 7> kAfternoon{"pm", "p.m.", "p. m.", "p.m", "下午", "午後", "오후"};

bool is_listed(std::string_view word, std::string_view words) {
  return !word.empty() && words.find(" " + std::string(word) + " ") != std::string_view::npos;
}

bool abbreviates(std::string_view word, std::string_view names) {
  const auto letters = std::ranges::count_if(word, [](char c) { return (c & 0xC0) != 0x80; });
  return letters >= 3 && names.find(" " + std::string(word)) != std::string_view::npos;
}

// 0 unless the word names exactly one month.
int month_named(std::string_view word) {
  const auto matches = [&](std::string_view names) { return abbreviates(word, names); };
  if (std::ranges::count_if(kMonths, matches) != 1) return 0;
  return static_cast<int>(std::ranges::find_if(kMonths, matches) - kMonths.begin()) + 1;
}

class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }
  [[nodiscard]] std::string_view rest() const { return rest_; }

  bool skip(std::string_view prefix) {
    if (!rest_.starts_with(prefix)) return false;
    rest_.remove_prefix(prefix.size());
    return true;
  }
  std::string_view any_of(std::string_view set) { return take(rest_.find_first_not_of(set)); }
  std::string_view word() {
    const auto letter = [](char c) { return (c >= 'a' && c <= 'z') || (c & 0x80) != 0; };
    return take(static_cast<std::size_t>(std::ranges::find_if_not(rest_, letter) - rest_.begin()));
  }
  [[nodiscard]] std::size_t digits_ahead() const {
    return static_cast<std::size_t>(std::ranges::find_if_not(rest_, is_digit) - rest_.begin());
  }
  WrittenDate::Number number(std::size_t max_digits) {
    WrittenDate::Number number{0, std::min(digits_ahead(), max_digits)};
    for (const char digit : take(number.digits)) number.value = number.value * 10 + (digit - '0');
    return number;
  }

  void skip_fillers() {
    for (any_of(" ,");; any_of(" ,.")) {
      Scanner ahead = *this;
      if (!is_listed(ahead.word(), kFillers)) return;
      *this = ahead;
    }
  }

 private:
  std::string_view take(std::size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  std::string_view rest_;
};

bool scan_day(Scanner& in, WrittenDate& date) {
  Scanner ahead = in;
  if (const std::string_view word = ahead.word();
      abbreviates(word, kWeekdays) || is_listed(word, kOtherWeekdays))
    in = ahead;
  if (in.digits_ahead() == 8 || in.digits_ahead() == 14) {
    date.numbers = {in.number(4), in.number(2), in.number(2)};
    date.order = DateOrder::ymd;
    return true;
  }
  for (std::size_t i = 0; i < date.numbers.size(); ++i) {
    in.skip_fillers();
    date.hyphens = in.any_of(i == 0 ? ". ," : "-/. ,") == "-";
    in.skip_fillers();
    if (in.digits_ahead() > 4) return false;
    date.numbers[i] = in.number(4);
    if (date.numbers[i].digits > 0) continue;
    date.numbers[i] = {month_named(in.word()), 1};
    if (date.numbers[i].value == 0 || date.order || i == 2) return false;
    date.order = i == 0 ? DateOrder::mdy : DateOrder::dmy;
  }
  if (date.numbers[0].digits == 4) date.order = DateOrder::ymd;
  return true;
}

// The hour at which it starts.
std::optional<int> scan_half_of_day(Scanner& in) {
  in.any_of(" ");
  const auto skip = [&](std::string_view word) { return in.skip(word); };
  if (std::ranges::any_of(kMorning, skip)) return 0;
  return std::ranges::any_of(kAfternoon, skip) ? std::optional(12) : std::nullopt;
}

// 14:30, 1430, 14h30, 14.30.00 or 2:30 pm. With one point, 14.30 could be a decimal.
std::optional<Millis> scan_time(Scanner& in, std::optional<int> half_of_day) {
  const bool compact = in.digits_ahead() == 4 || in.digits_ahead() == 6;
  const int hour = in.number(2).value;
  const bool points = in.rest().size() > 4 && in.rest()[0] == '.' && in.rest()[3] == '.';
  const std::string_view mark = points ? "." : in.rest().starts_with('h') ? "h" : ":";
  const auto next_part = [&] { return compact ? in.digits_ahead() > 0 : in.skip(mark); };
  Millis time = 0;
  int parts = 1;
  for (Millis unit = kMinute; parts < 3 && next_part(); ++parts, unit /= 60) {
    const WrittenDate::Number part = in.number(2);
    if (part.digits != 2 || part.value > 59) return std::nullopt;
    time += part.value * unit;
  }
  if (parts == 3 && (in.skip(".") || in.skip(","))) {
    for (Millis scale = 100; in.digits_ahead() > 0; scale /= 10) time += in.number(1).value * scale;
  }
  if (!half_of_day) half_of_day = scan_half_of_day(in);
  if (half_of_day) {
    if (hour < 1 || hour > 12) return std::nullopt;
    return time + (hour % 12 + *half_of_day) * kHour;
  }
  time += hour * kHour;
  return parts > 1 && time <= kMillisPerDay ? std::optional(time) : std::nullopt;
}

}  // namespace

std::optional<Millis> WrittenDate::day(DateOrder in_order) const {
  const Number& year = numbers[in_order == DateOrder::ymd ? 0 : 2];
  const Number& month = numbers[in_order == DateOrder::mdy ? 0 : 1];
  const Number& of_month = numbers[in_order == DateOrder::dmy ? 0 : in_order == DateOrder::mdy ? 1 : 2];
  if ((year.digits != 2 && year.digits != 4) || month.digits > 2 || of_month.digits > 2) return std::nullopt;
  const int full_year =
      year.digits == 4 ? year.value : kFirstShortYear + (year.value + 2000 - kFirstShortYear) % 100;
  const std::chrono::year_month_day date = std::chrono::year(full_year) / month.value / of_month.value;
  if (!date.ok()) return std::nullopt;
  return std::chrono::sys_days(date).time_since_epoch().count() * kMillisPerDay;
}

std::optional<WrittenDate> parse_written_date(std::string_view text) {
  if (text.size() > kLongestDate) return std::nullopt;
  const std::string simple = simplified(text);
  Scanner in(simple);
  WrittenDate date;
  if (!scan_day(in, date)) return std::nullopt;
  in.skip(".");
  in.skip_fillers();
  const std::optional<int> half_of_day = scan_half_of_day(in);
  in.any_of(" ");
  if (half_of_day || in.digits_ahead() > 0) {
    date.time_of_day = scan_time(in, half_of_day);
    if (!date.time_of_day) return std::nullopt;
    in.skip_fillers();
  }
  if (in.done()) return date;
  // After a bare date, "-05" is more likely a fourth number than an offset.
  if (!date.time_of_day && in.rest().starts_with('-') && in.rest().find(':') == std::string_view::npos)
    return std::nullopt;
  date.offset = parse_offset(in.rest());
  return date.offset ? std::optional(date) : std::nullopt;
}

std::optional<Period> parse_month_or_year(std::string_view text) {
  constexpr int kFirstYear = 1800;  // other numbers are more likely counts
  constexpr int kLastYear = 2199;
  Scanner in(text);
  const bool year_first = in.digits_ahead() == 4;
  const int leading = in.number(4).value;
  if (year_first && (leading < kFirstYear || leading > kLastYear || in.skip(".") || in.skip(",")))
    return std::nullopt;
  if (year_first && in.done()) return parse_calendar_period(text);
  const std::optional<WrittenDate> date =
      parse_written_date(year_first ? concat({text, " 1"}) : concat({"1 ", text}));
  if (!date || date->time_of_day || date->offset || (!year_first && date->numbers[2].digits != 4))
    return std::nullopt;
  const std::optional<Millis> day = date->day(year_first ? DateOrder::ymd : DateOrder::dmy);
  if (!day) return std::nullopt;
  return parse_calendar_period(format_instant(*day).substr(0, std::string_view("2024-03").size()));
}

std::optional<Millis> parse_offset(std::string_view text) {
  const std::string simple = simplified(text);
  Scanner in(simple);
  if ((in.skip("z") || in.skip("utc") || in.skip("gmt")) && in.done()) return 0;
  const int sign = in.skip("+") ? 1 : in.skip("-") ? -1 : 0;
  const WrittenDate::Number hours = in.number(in.digits_ahead() == 3 ? 1 : 2);
  const bool has_minutes = in.skip(":") || !in.done();
  const WrittenDate::Number minutes = in.number(2);
  const bool valid = sign != 0 && hours.digits > 0 && hours.value < 24 && minutes.value < 60 &&
                     (!has_minutes || minutes.digits == 2) && in.done();
  return valid ? std::optional(sign * (hours.value * kHour + minutes.value * kMinute)) : std::nullopt;
}

}  // namespace stepstore::sheet
