#include "store/base/time.hpp"

#include <fmt/format.h>

#include <chrono>

#include "store/base/calendar.hpp"

namespace stepstore {
namespace {

namespace chrono = std::chrono;

constexpr Millis kMillisPerMinute = 60'000;

Millis start_of(chrono::year_month_day day) {
  return chrono::sys_days(day).time_since_epoch().count() * kMillisPerDay;
}

// Reads fixed-width fields. After the first fault `complete` stays false, so callers test once.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}

  bool skip(std::string_view any_of) {
    if (rest_.empty() || any_of.find(rest_.front()) == std::string_view::npos) return false;
    rest_.remove_prefix(1);
    return true;
  }
  void expect(std::string_view any_of) { valid_ = skip(any_of) && valid_; }
  [[nodiscard]] bool at_digit() const {
    return !rest_.empty() && rest_.front() >= '0' && rest_.front() <= '9';
  }

  int number(int digits, int greatest) {
    int value = 0;
    for (; digits > 0 && at_digit(); --digits, rest_.remove_prefix(1))
      value = value * 10 + (rest_.front() - '0');
    valid_ = valid_ && digits == 0 && value <= greatest;
    return value;
  }

  [[nodiscard]] bool complete() const { return valid_ && rest_.empty(); }

 private:
  std::string_view rest_;
  bool valid_ = true;
};

Millis scan_time_of_day(Scanner& in) {
  Millis time = in.number(2, 23) * 60 * kMillisPerMinute;
  in.expect(":");
  time += in.number(2, 59) * kMillisPerMinute;
  if (!in.skip(":")) return time;
  time += in.number(2, 59) * Millis{1000};
  if (!in.skip(".,")) return time;
  time += in.number(1, 9) * Millis{100};
  for (Millis scale = 10; in.at_digit(); scale /= 10) time += in.number(1, 9) * scale;
  return time;
}

Millis scan_offset(Scanner& in) {
  if (in.skip("Zz")) return 0;
  const int sign = in.skip("+") ? 1 : in.skip("-") ? -1 : 0;
  if (sign == 0) return 0;
  Millis minutes = in.number(2, 23) * Millis{60};
  if (in.skip(":") || in.at_digit()) minutes += in.number(2, 59);
  return sign * minutes * kMillisPerMinute;
}

}  // namespace

Millis now() {
  return chrono::floor<chrono::milliseconds>(chrono::system_clock::now()).time_since_epoch().count();
}

std::optional<Millis> parse_instant(std::string_view text) {
  Scanner in(text);
  const chrono::year year(in.number(4, 9999));
  in.expect("-");
  const int month = in.number(2, 12);
  in.expect("-");
  const chrono::year_month_day day = year / month / in.number(2, 31);
  Millis time = 0;
  if (in.skip("Tt ")) {
    time = scan_time_of_day(in);
    time -= scan_offset(in);
  }
  if (!in.complete() || !day.ok() || !is_dated(start_of(day) + time)) return std::nullopt;
  return start_of(day) + time;
}

std::optional<Period> parse_calendar_period(std::string_view text) {
  Scanner in(text);
  const chrono::year year(in.number(4, 9999));
  if (in.complete()) return Period{start_of(year / 1 / 1), start_of((year + chrono::years(1)) / 1 / 1)};
  in.expect("-");
  const chrono::year_month month = year / in.number(2, 12);
  if (!month.ok()) return std::nullopt;
  if (in.complete()) return Period{start_of(month / 1), start_of((month + chrono::months(1)) / 1)};
  in.expect("-");
  const chrono::year_month_day day = month / in.number(2, 31);
  if (!in.complete() || !day.ok()) return std::nullopt;
  return Period{start_of(day), start_of(day) + kMillisPerDay};
}

std::string format_instant(Millis instant) {
  if (instant <= kDawn || instant >= kForever) return fmt::format("{} ms from 1970", instant);
  const chrono::sys_time<chrono::milliseconds> point{chrono::milliseconds(instant)};
  const auto midnight = chrono::floor<chrono::days>(point);
  const chrono::year_month_day day(midnight);
  const chrono::hh_mm_ss time(point - midnight);
  // A report may have millions of instants, and a format string is slow.
  std::string text = "0000-00-00T00:00:00.000Z";
  const auto put = [&](std::size_t end, std::int64_t number) {
    for (; number > 0; number /= 10) text[--end] = static_cast<char>('0' + number % 10);
  };
  put(7, static_cast<unsigned>(day.month()));
  put(10, static_cast<unsigned>(day.day()));
  put(13, time.hours().count());
  put(16, time.minutes().count());
  put(19, time.seconds().count());
  put(23, time.subseconds().count());
  if (time.subseconds().count() == 0) text.erase(19, 4);
  if (!is_dated(instant)) return text.replace(0, 4, fmt::format("{:04}", static_cast<int>(day.year())));
  put(4, static_cast<int>(day.year()));
  return text;
}

std::string describe(Millis instant) {
  const std::string text = format_instant(instant);
  return instant % kMillisPerDay == 0 ? text.substr(0, text.find('T')) : text;
}

std::string describe(Period period) {
  if (period.start == kDawn) return period.end == kForever ? "at all times" : "until " + describe(period.end);
  if (period.end == kForever) return "since " + describe(period.start);
  return fmt::format("from {} to {}", describe(period.start), describe(period.end));
}

}  // namespace stepstore
