#include "store/model/maintenance/deadlines.hpp"

#include <algorithm>
#include <cmath>

#include "store/base/text.hpp"
#include "store/model/maintenance/statuses.hpp"
#include "store/model/maintenance/tasks.hpp"

namespace stepstore {
namespace {

constexpr Millis kMillisPerSecond = 1000;
constexpr Millis kForecastBasis = 365 * kMillisPerDay;
constexpr double kLastInstant = 253'402'300'799'000;  // of the year 9999
// Rounding must not make a unit overdue that has run exactly its interval.
constexpr double kRemainingTolerance = 1e-9;

constexpr MeterDoubts::Notice kNeverMetered{
    "no reading of {meter} bears on some units, such as {unit}; their deadlines are unknown, and a condition "
    "on remaining or date leaves them out"};
constexpr MeterDoubts::Notice kUnmeteredHost{
    "{unit} has no readings of {meter}, so the deadlines of what was in it are unknown; if it never runs by "
    "itself, give its part runs_with_host = true"};
constexpr MeterDoubts::Notice kMayHavePassed{
    "the last reading of {meter} on {unit} is from {last}; at its usual rate a deadline has passed since "
    "then, "
    "so record a new one"};
constexpr MeterDoubts::Notice kNeverDated{
    "some units have no dated record, such as {unit}; their deadlines by days are unknown, and a condition "
    "on "
    "remaining or date leaves them out"};
constexpr MeterDoubts::Notice kOlderThanRecords{
    "some units are older than their first dated record, such as {unit}, so their days may be short; record "
    "the last job, or a reading of 0 from when it was new"};

std::optional<Millis> instant_after(Millis start, double millis) {
  const double instant = static_cast<double>(start) + millis;
  return instant <= kLastInstant ? std::optional(std::llround(instant)) : std::nullopt;
}

}  // namespace

Deadlines::Deadlines(Database& db, Monitor& monitor)
    : db_(db),
      meters_(db),
      doubts_(db, monitor),
      first_records_(db, meters_.history()),
      has_jobs_(db.exists("SELECT 1 FROM executed_action")),
      has_statuses_(db.exists("SELECT 1 FROM state_observed")) {}

const std::vector<TaskInterval>& Deadlines::intervals_on(Key product) {
  const auto [entry, is_new] = intervals_.try_emplace(product);
  if (!is_new) return entry->second;
  Rows rows = db_.query(R"(SELECT i.key, t.key, t.id, t.is_limit, i.name, i.value FROM action_method AS t
                           CROSS JOIN action_property AS i ON i.definition = t.key WHERE t.product = ?1)",
                        {product});
  while (rows.next()) {
    entry->second.push_back({rows.integer(0), rows.integer(1), fold(rows.text(2)), rows.integer(3) != 0,
                             rows.text(4), rows.real(5)});
  }
  return entry->second;
}

std::vector<Deadline> Deadlines::of_unit(Key unit) {
  std::vector<Deadline> deadlines;
  Rows rows =
      db_.query(R"(SELECT t.product, t.key FROM unit_task CROSS JOIN action_method AS t ON t.key = task
                           WHERE unit = ?1 AND EXISTS (SELECT 1 FROM product_definition WHERE key = ?1))",
                {unit});
  while (rows.next()) add_deadlines(unit, rows.integer(0), rows.integer(1), deadlines);
  return deadlines;
}

std::vector<Deadline> Deadlines::of_task(Key task) {
  std::vector<Deadline> deadlines;
  const Key owner = db_.integer("SELECT product FROM action_method WHERE key = ?1", {task}).value_or(0);
  Rows rows = db_.query(R"(SELECT unit FROM unit_task
                           WHERE task = ?1 AND EXISTS (SELECT 1 FROM product_definition WHERE key = unit))",
                        {task});
  while (rows.next()) add_deadlines(rows.integer(0), owner, task, deadlines);
  return deadlines;
}

std::vector<Deadline> Deadlines::all() {
  std::vector<Deadline> deadlines;
  for (const Key task : db_.keys("SELECT key FROM action_method")) {
    const std::vector<Deadline> more = of_task(task);
    deadlines.insert(deadlines.end(), more.begin(), more.end());
  }
  // A unit's records are then read together, and in the order in which they are stored.
  std::ranges::stable_sort(deadlines, {}, &Deadline::unit);
  return deadlines;
}

void Deadlines::add_deadlines(Key unit, Key owner, Key task, std::vector<Deadline>& deadlines) {
  for (const TaskInterval& interval : intervals_on(owner)) {
    if (interval.task == task) deadlines.push_back({unit, &interval});
  }
}

Millis Deadlines::end_of(Key unit) {
  if (!has_statuses_) return kForever;
  Millis scrapped = kForever;
  for (Rows rows = db_.query(R"(SELECT name, effectivity_start_date FROM state_observed WHERE item = ?1
                                ORDER BY effectivity_start_date DESC)",
                             {unit});
       rows.next() && fold(trim(rows.text(0))) == kScrapped;) {
    scrapped = rows.integer(1);
  }
  if (scrapped == kForever) return kForever;
  const std::span<const HostedPeriod> stays = meters_.history().unit(unit).stays;
  return stays.empty() ? scrapped : std::max(scrapped, stays.back().reach);
}

std::optional<Millis> Deadlines::last_job(const Deadline& deadline, Millis at) {
  if (!has_jobs_ || deadline.interval->is_limit) return std::nullopt;
  return db_.integer(R"(
      SELECT action_date FROM executed_action AS j CROSS JOIN action_method AS t ON t.key = j.chosen_method
      WHERE item = ?1 AND action_date <= ?2 AND coalesce(t.id_folded, lower(t.id)) = ?3
      ORDER BY action_date DESC)",
                     {deadline.unit, at, deadline.interval->task_id});
}

std::optional<double> Deadlines::total(Key unit, std::string_view meter, Millis at) {
  const Run life = meters_.total(unit, meters_.history().meter(meter), at);
  doubts_.report(life, unit, meter);
  return life.is_metered ? std::optional(life.amount) : std::nullopt;
}

Run Deadlines::count(const Deadline& deadline, std::optional<Millis> job, Millis at) {
  const Meters::Meter meter = meters_.history().meter(deadline.interval->meter);
  const Run life = meters_.total(deadline.unit, meter, at);
  if (!job) return life;
  Run since_job = meters_.used(deadline.unit, meter, {*job, at});
  since_job.is_metered = life.is_metered;
  return since_job;
}

bool Deadlines::count_days(const Deadline& deadline, Millis at, Standing& standing) {
  bool is_sure = true;
  if (!standing.since) {
    const FirstRecord first = first_records_.of(deadline.unit);
    if (first.at && *first.at <= at) standing.since = first.at;
    is_sure = standing.since && !first.has_undated_stay && !first.came_used;
    if (!is_sure)
      doubts_.tell(standing.since ? kOlderThanRecords : kNeverDated, deadline.unit, kCalendarMeter);
  }
  if (standing.since) standing.elapsed = static_cast<double>(at - *standing.since) / kMillisPerDay;
  return is_sure;
}

bool Deadlines::count_meter(const Deadline& deadline, Millis at, Standing& standing) {
  const std::string& meter = deadline.interval->meter;
  const Run run = count(deadline, standing.since, at);
  doubts_.report(run, deadline.unit, meter);
  if (!run.is_metered) {
    doubts_.tell(kNeverMetered, deadline.unit, meter);
    return false;
  }
  standing.elapsed = run.amount;
  const double remaining = deadline.interval->amount - run.amount;
  if (const Key host = run.cause_of(Doubt::unmetered_host)) doubts_.tell(kUnmeteredHost, host, meter);
  if (run.may_be_short()) return false;
  if (!run.tail || remaining < 0 || run.unrecorded <= remaining) return true;
  doubts_.tell(kMayHavePassed, run.tail->unit, meter);
  return false;
}

Standing Deadlines::standing(const Deadline& deadline, Millis at) {
  Standing result{.status = "unknown", .since = last_job(deadline, at)};
  const bool is_sure = deadline.interval->meter == kCalendarMeter ? count_days(deadline, at, result)
                                                                  : count_meter(deadline, at, result);
  if (!result.elapsed) return result;
  double remaining = deadline.interval->amount - *result.elapsed;
  if (std::abs(remaining) < kRemainingTolerance * deadline.interval->amount) remaining = 0;
  result.remaining = remaining;
  if (is_sure) result.status = "ok";
  if (remaining < 0) result.status = "overdue";
  return result;
}

std::optional<Millis> Deadlines::date(const Deadline& deadline, const Standing& standing, Millis at) {
  if (!standing.remaining) return std::nullopt;
  if (deadline.interval->meter == kCalendarMeter)
    return instant_after(standing.since.value_or(at), deadline.interval->amount * kMillisPerDay);
  if (*standing.remaining <= 0) return when_passed(deadline, standing, at);
  return forecast(deadline, *standing.remaining, at);
}

// Time since the last reading would pass for idleness and put the date off, so the year ends at that reading.
// Likewise it starts no earlier than the unit's records do.
std::optional<Millis> Deadlines::forecast(const Deadline& deadline, double remaining, Millis at) {
  const Meters::Meter meter = meters_.history().meter(deadline.interval->meter);
  const Run last_year = meters_.used(deadline.unit, meter, {at - kForecastBasis, at});
  if (last_year.amount <= 0) return std::nullopt;
  const Millis end = last_year.tail && last_year.tail->period.end == at ? last_year.tail->period.start : at;
  const FirstRecord first = first_records_.of(deadline.unit);
  const Period basis{
      std::max(end - kForecastBasis, first.has_undated_stay ? kDawn : first.at.value_or(kDawn)), end};
  const double used = meters_.used(deadline.unit, meter, basis).amount;
  if (used <= 0) return std::nullopt;
  const double seconds = remaining / used * static_cast<double>(basis.end - basis.start) / kMillisPerSecond;
  return instant_after(end, std::round(seconds) * kMillisPerSecond);
}

// The count never falls, so the second at which it reached the interval can be found by halving. It is
// counted back from `at`, so that each step looks only at the time that is still in question.
Millis Deadlines::when_passed(const Deadline& deadline, const Standing& standing, Millis at) {
  const Meters::Meter meter = meters_.history().meter(deadline.interval->meter);
  const Millis start =
      std::min(standing.since ? *standing.since : first_records_.of(deadline.unit).at.value_or(at), at);
  const auto instant = [&](Millis second) { return std::min(start + second * kMillisPerSecond, at); };
  double excess = kRemainingTolerance * deadline.interval->amount - standing.remaining.value_or(0);
  Millis low = 0;
  Millis high = (at - start + kMillisPerSecond - 1) / kMillisPerSecond;
  while (low < high) {
    const Millis middle = low + (high - low) / 2;
    const double between = meters_.used(deadline.unit, meter, {instant(middle), instant(high)}).amount;
    if (between > excess) {
      low = middle + 1;
    } else {
      high = middle;
      excess -= between;
    }
  }
  return instant(low);
}

}  // namespace stepstore
