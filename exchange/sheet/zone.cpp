#include "exchange/sheet/zone.hpp"

#include <date/tz.h>

#include "exchange/sheet/written_date.hpp"
#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

using std::chrono::milliseconds;

const date::tzdb& database() {
  try {
    return date::get_tzdb();
  } catch (const std::runtime_error& error) {
    fail(ErrorCode::io, "cannot read this system's time zones: {}", error.what());
  }
}

Millis millis(std::chrono::seconds duration) { return milliseconds(duration).count(); }

date::local_time<milliseconds> as_local(Millis local) {
  return date::local_time<milliseconds>(milliseconds(local));
}

// A zone's file lists its changes up to 2037, and then gives a rule that the date library does not read. So a
// later time is looked up in the last listed year in which its month starts on the same weekday.
Millis within_listed_years(const date::time_zone& rules, Millis local) {
  constexpr date::year kLastListed(2037);
  const date::year_month_day day(date::floor<date::days>(as_local(local)));
  if (day.year() <= kLastListed) return local;
  const date::sys_days next_summer((kLastListed + date::years(1)) / date::June / 1);
  if (rules.get_info(next_summer).end < date::sys_days(date::year(9999) / 1 / 1)) return local;  // lists more
  const auto month_in = [&](date::year year) { return date::sys_days(year / day.month() / 1); };
  date::year twin = kLastListed;
  while (date::weekday(month_in(twin)) != date::weekday(month_in(day.year()))) --twin;
  return local - (month_in(day.year()) - month_in(twin)).count() * kMillisPerDay;
}

}  // namespace

Zone::Zone(std::string_view name) {
  if (const std::optional<Millis> offset = parse_offset(name)) {
    offset_ = *offset;
    return;
  }
  Suggestions nearest(name);
  for (const date::time_zone& zone : database().zones) {
    if (equal_ignoring_ascii_case(zone.name(), name)) {
      rules_ = &zone;
      return;
    }
    nearest.consider(zone.name(), quote(zone.name()));
  }
  const std::string hint = nearest.hint();
  throw Error(
      ErrorCode::name, "no time zone is called " + quote(name),
      hint.empty() ? R"(a zone is a name such as "Europe/Berlin", or an offset such as "+01:00")" : hint);
}

Millis Zone::instant(Millis local) const {
  if (rules_ == nullptr) return local - offset_;
  const date::local_info info = rules_->get_info(as_local(within_listed_years(*rules_, local)));
  if (info.result != date::local_info::unique) {
    fail(ErrorCode::invalid, "is a time that the clocks of {} {}; write its offset after it", rules_->name(),
         info.result == date::local_info::ambiguous ? "showed twice" : "skipped");
  }
  return local - millis(info.first.offset);
}

Millis Zone::start_of_day(Millis local_midnight) const {
  if (rules_ == nullptr) return local_midnight - offset_;
  const Millis listed = within_listed_years(*rules_, local_midnight);
  return rules_->to_sys(as_local(listed), date::choose::earliest).time_since_epoch().count() +
         (local_midnight - listed);
}

}  // namespace stepstore::sheet
