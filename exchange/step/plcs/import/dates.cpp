#include "exchange/step/plcs/import/dates.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "exchange/step/plcs/import/values.hpp"
#include "store/base/fail.hpp"

namespace stepstore::part21 {
namespace {

namespace chrono = std::chrono;

constexpr Topic kDatesAsBounds{"dates as bounds", false};
// As AP203 and AP214 date a usage. It names its item itself.
constexpr Relation kUsageEffectivity{"product_definition_effectivity", "", "usage"};

// `absent` stands in for an optional one.
double component(Instance instance, std::string_view attribute, double least, double most,
                 std::optional<double> absent = {}) {
  const auto value = instance[attribute] ? instance[attribute].number() : absent;
  if (value && *value >= least && *value <= most) return *value;
  fail(ErrorCode::invalid, "the {} of #{} is not from {} to {}", attribute, instance.number(), least, most);
}

int whole(Instance instance, std::string_view attribute, int least, int most,
          std::optional<double> absent = {}) {
  return static_cast<int>(component(instance, attribute, least, most, absent));
}

chrono::sys_days day_of(Instance date) {
  if (!date.is("date") && !date.is("calendar_date")) fail(ErrorCode::invalid, "a date is missing");
  const chrono::year year(whole(date, "year_component", 0, 9999));
  if (date.is("ordinal_date")) {
    return chrono::sys_days(year / 1 / 0) +
           chrono::days(whole(date, "day_component", 1, year.is_leap() ? 366 : 365));
  }
  if (date.is("week_of_year_and_day_date")) {
    const chrono::sys_days in_first_week(year / 1 / 4);
    return in_first_week - (chrono::weekday(in_first_week) - chrono::Monday) +
           chrono::days(7 * (whole(date, "week_component", 1, 53) - 1) +
                        whole(date, "day_component", 1, 7, 1) - 1);
  }
  const chrono::year_month_day day =
      year / whole(date, "month_component", 1, 12) / whole(date, "day_component", 1, 31);
  if (!day.ok()) fail(ErrorCode::invalid, "the calendar has no such day as #{}", date.number());
  return day;
}

Millis time_of_day(Instance time) {
  const Instance zone = time.follow("zone");
  if (!zone) fail(ErrorCode::invalid, "a time of day or its zone is missing");
  const int offset = 60 * whole(zone, "hour_offset", 0, 23) + whole(zone, "minute_offset", 0, 59, 0);
  const int minutes = 60 * whole(time, "hour_component", 0, 24) + whole(time, "minute_component", 0, 59, 0) +
                      (zone["sense"].enumeration() == "BEHIND" ? offset : -offset);
  return minutes * Millis{60'000} + std::llround(1000 * component(time, "second_component", 0, 61, 0));
}

struct AssignedDate {
  Instance assignment;
  Instance date;
};

std::vector<AssignedDate> assigned_dates(Instance item) {
  static constexpr std::array<Relation, 3> kAssignments{{
      {"applied_date_and_time_assignment", "assigned_date_and_time", "items"},
      {"applied_date_assignment", "assigned_date", "items"},
      {"date_or_date_time_assignment", "assigned_date", "items"},
  }};
  std::vector<AssignedDate> found;
  for (const Relation& kind : kAssignments) {
    for (const Instance each : item.users(kind.entity, kind.to))
      found.push_back({each, each.follow(kind.from)});
  }
  return found;
}

std::optional<Millis> assigned_date(Instance item) {
  const std::vector<AssignedDate> dates = assigned_dates(item);
  return dates.empty() ? std::nullopt : std::optional(instant_of(dates.front().date));
}

Millis bound_of(const Parameter& parameter, Millis open) {
  if (!parameter) return open;
  const Instance bound = parameter.instance();
  if (!bound.is("event") && !bound.is("event_occurrence")) return instant_of(bound);
  if (bound.text("name") == kOpenStart) return kDawn;
  if (bound["actual_start_date"]) return instant_of(bound.follow("actual_start_date"));
  if (const auto date = assigned_date(bound)) return *date;
  fail(ErrorCode::invalid, "the event #{} has no date", bound.number());
}

Period period_of(const Import& import, Instance effectivity, Instance named_by) {
  const Relation& dated = import.mapping.period;
  if (effectivity.is(dated.entity))
    return {bound_of(effectivity[dated.from], kDawn), bound_of(effectivity[dated.to], kForever)};
  const Instance interval = effectivity.follow("effectivity_period");
  if (!interval.is("time_interval_with_bounds") || interval["duration"] ||
      interval["duration_from_primary_bound"])
    fail(ErrorCode::invalid, "the effectivity of #{} is not given by dates", named_by.number());
  return {bound_of(interval["primary_bound"], kDawn), bound_of(interval["secondary_bound"], kForever)};
}

Millis only_instant(const std::vector<AssignedDate>& dates, Millis open) {
  if (dates.size() > 1) {
    fail(ErrorCode::invalid, "the roles of #{} and #{} do not say which of the two dates counts",
         dates[0].assignment.number(), dates[1].assignment.number());
  }
  return dates.empty() ? open : instant_of(dates.front().date);
}

// A date whose role names neither bound is the start, unless another one says that it is.
Period period_between(const std::vector<AssignedDate>& dates) {
  std::vector<AssignedDate> starts;
  std::vector<AssignedDate> ends;
  std::vector<AssignedDate> others;
  for (const AssignedDate& each : dates) {
    const std::string role = role_of(each.assignment);
    if (has_word(role, {"end", "finish", "until", "removal", "removed", "departure"})) {
      ends.push_back(each);
    } else if (has_word(role, {"start", "begin", "from", "installation", "installed", "fitted", "arrival"})) {
      starts.push_back(each);
    } else {
      others.push_back(each);
    }
  }
  return {only_instant(starts.empty() ? others : starts, kDawn), only_instant(ends, kForever)};
}

std::vector<Validity> effective_periods(const Import& import, Instance item) {
  const Relation& kind = import.mapping.effectivity;
  std::vector<Validity> found;
  for (const Instance assignment : item.users(kind.entity, kind.to)) {
    found.push_back({period_of(import, assignment.follow(kind.from), assignment), is_plan(assignment)});
    import.mapped(assignment);
  }
  for (const Instance effectivity : item.users(kUsageEffectivity.entity, kUsageEffectivity.to)) {
    found.push_back({period_of(import, effectivity, effectivity)});
    import.mapped(effectivity);
  }
  return found;
}

}  // namespace

Millis instant_of(Instance date) {
  const bool with_time = date.is("date_and_time") || date.is("date_time");
  const Millis midnight =
      day_of(with_time ? date.follow("date_component") : date).time_since_epoch().count() * kMillisPerDay;
  const Millis instant = midnight + (with_time ? time_of_day(date.follow("time_component")) : 0);
  if (instant <= kDawn || instant >= kForever) fail(ErrorCode::invalid, "#{} is out of range", date.number());
  return instant;
}

bool is_plan(Instance assignment) {
  return has_word(role_of(assignment), {"plan", "planned", "required", "scheduled", "expected"});
}

bool has_effectivity(const Import& import, Instance item) {
  return std::ranges::any_of(std::array{import.mapping.effectivity, kUsageEffectivity},
                             [&](const Relation& kind) { return !item.users(kind.entity, kind.to).empty(); });
}

std::vector<Validity> validities_of(Import& import, Instance item) {
  std::vector<Validity> found = effective_periods(import, item);
  if (!found.empty()) return found;
  const std::vector<AssignedDate> dates = assigned_dates(item);
  if (dates.empty()) return {Validity()};
  for (const AssignedDate& each : dates) import.mapped(each.assignment);
  for (const bool planned : {false, true}) {
    std::vector<AssignedDate> own = dates;
    std::erase_if(own, [&](const AssignedDate& each) { return is_plan(each.assignment) != planned; });
    if (!own.empty()) found.push_back({period_between(own), planned});
  }
  import.findings.add(kDatesAsBounds, item.place(),
                      fmt::format("it has no effectivity, so by its dates it runs {}",
                                  stepstore::describe(found.front().period)));
  return found;
}

std::optional<Millis> date_of(const Import& import, Instance item) {
  if (const auto date = assigned_date(item)) {
    import.mapped(assigned_dates(item).front().assignment);
    return date;
  }
  const std::vector<Validity> periods = effective_periods(import, item);
  if (periods.empty() || periods.front().period.start == kDawn) return std::nullopt;
  return periods.front().period.start;
}

}  // namespace stepstore::part21
