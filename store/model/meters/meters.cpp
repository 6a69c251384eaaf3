#include "store/model/meters/meters.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "store/base/fail.hpp"
#include "store/model/products/unit_part.hpp"

namespace stepstore {
namespace {

// Two figures that differ by less are the same but for rounding.
constexpr double kTolerance = 1e-6;
// A last reading is long past when it is older than this, and than twice the meter's usual gap.
constexpr Millis kMinLongTail = 90 * kMillisPerDay;
// Only a conflict can put a unit within itself, so a climb looks out for that only from this height on.
constexpr int kLevelsWithoutCycleCheck = 8;

double length_of(Period period) { return static_cast<double>(period.end - period.start); }

template <typename T>
void keep_first(std::optional<T>& kept, const std::optional<T>& other) {
  if (!kept) kept = other;
}

}  // namespace

Run& Run::operator+=(const Run& other) {
  amount += other.amount;
  is_metered = is_metered || other.is_metered;
  keep_first(open_choice, other.open_choice);
  keep_first(lacks_meter, other.lacks_meter);
  keep_first(unread, other.unread);
  if (other.tail && (!tail || tail->period.end < other.tail->period.end)) tail = other.tail;
  return *this;
}

Meters::Subject Meters::subject_of(UnitHistory& unit, Meter meter, MeterTrack& track) {
  return {unit, meter, track, unit.runs_with_host.value_or(track.readings < 2)};
}

Run Meters::used(Key unit, Meter meter, Period period) {
  if (period.empty()) return {};
  UnitHistory& history = history_.unit(unit);
  // Whoever asks about all time does not expect what came before the records.
  MeterTrack* track = history_.track(history, meter);
  if (track != nullptr && period.start == kDawn) {
    period.start = track->marks.front().at;
    if (!history.stays.empty()) period.start = std::min(period.start, history.stays.front().period.start);
  }
  return run(history, meter, period);
}

Run Meters::total(Key unit, Meter meter, Millis at) {
  UnitHistory& history = history_.unit(unit);
  const MeterTrack* track = history_.track(history, meter);
  if (track == nullptr || track->marks.front().is_reset) {
    const Millis reset = track == nullptr ? kForever : track->marks.front().at;
    Run life = run(history, meter, {kDawn, std::min(at, reset)});
    life.counts_from_zero = true;
    if (track == nullptr || at < reset) return life;
    // A new meter is often set to what the unit has run.
    life.amount = std::max(life.amount, track->marks.front().value);
    return life += run(history, meter, {reset, at});
  }
  const MeterMark& first = track->marks.front();
  if (at < first.at) {
    const Run between = run(history, meter, {at, first.at});
    return {.amount = std::max(0.0, first.value - between.amount),
            .is_metered = true,
            .open_choice = between.open_choice};
  }
  Run life = run(history, meter, {first.at, at});
  life.amount += first.value;
  return life;
}

Run Meters::run(UnitHistory& unit, Meter meter, Period period) {
  MeterTrack* track = history_.track(unit, meter);
  if (track == nullptr) {
    if (unit.runs_with_host.value_or(true)) return hosts_run(unit, meter, period);
    return period.empty() ? Run{} : Run{.lacks_meter = unit.key};
  }
  const std::pair<const UnitHistory*, Period> question(&unit, period);
  if (period.empty() || std::ranges::count(under_way_, question) > 0) return {.is_metered = true};
  if (under_way_.size() == kMaxMeteredNesting) {
    under_way_.clear();
    fail(ErrorCode::limit, "units that have readings of one meter may be nested {} deep", kMaxMeteredNesting);
  }
  under_way_.push_back(question);
  const Subject subject = subject_of(unit, meter, *track);
  Run result = run_of(subject, period);
  if (!subject.follows_hosts && !unit.runs_with_host && !unit.stays.empty() &&
      std::abs(run_of({unit, meter, *track, true}, period).amount - result.amount) > kTolerance) {
    result.open_choice = unit.key;
  }
  under_way_.pop_back();
  return result;
}

Run Meters::run_of(const Subject& subject, Period period) {
  const std::vector<MeterMark>& marks = subject.track.marks;
  Run result{.is_metered = true};
  result += before_marks(subject, period & Period{kDawn, marks.front().at});
  result += after_marks(subject, period & Period{marks.back().at, kForever});
  const Period inner = period & Period{marks.front().at, marks.back().at};
  if (inner.empty()) return result;

  // The marks that end the first and the last span of the period.
  const auto first = static_cast<std::size_t>(
      std::ranges::upper_bound(marks, inner.start, {}, &MeterMark::at) - marks.begin());
  const auto last = static_cast<std::size_t>(std::ranges::lower_bound(marks, inner.end, {}, &MeterMark::at) -
                                             marks.begin());
  result += span_until(subject, first, inner);
  if (last == first) return result;
  result.amount += marks[last - 1].risen - marks[first].risen;
  const std::vector<std::size_t>& resets = subject.track.blind_resets;
  for (auto reset = std::ranges::upper_bound(resets, first); reset != resets.end() && *reset < last; ++reset)
    result += span_until(subject, *reset, inner);
  return result += span_until(subject, last, inner);
}

Run Meters::before_marks(const Subject& subject, Period period) {
  if (period.empty()) return {};
  const MeterMark& first = subject.track.marks.front();
  if (!subject.stands_alone()) return hosts_run(subject.unit, subject.meter, period);
  return first.is_reset || first.value > 0 ? Run{.unread = subject.unit.key} : Run{};
}

Run Meters::after_marks(const Subject& subject, Period period) {
  if (period.empty()) return {};
  if (!subject.stands_alone()) return hosts_run(subject.unit, subject.meter, period);
  const UnitHistory& unit = subject.unit;
  if (!unit.stays.empty()) period.end = std::min(period.end, unit.stays.back().reach);
  if (period.empty()) return {};
  const std::vector<MeterMark>& marks = subject.track.marks;
  const Millis usual_gap = (marks.back().at - marks.front().at) / std::max<Millis>(1, std::ssize(marks) - 1);
  const bool is_long = period.end - marks.back().at > std::max(kMinLongTail, 2 * usual_gap);
  return {.tail = Run::Tail{unit.key, period, marks.back().at, is_long}};
}

// The part of `period` that lies between that mark and the one before it.
Run Meters::span_until(const Subject& subject, std::size_t mark, Period period) {
  const MeterMark& start = subject.track.marks[mark - 1];
  MeterMark& end = subject.track.marks[mark];
  const Period span{start.at, end.at};
  const Period part = span & period;
  if (part.empty()) return {};
  if (end.is_reset)
    return subject.stands_alone() ? Run{.unread = subject.unit.key}
                                  : hosts_run(subject.unit, subject.meter, part);

  const double rise = end.value - start.value;
  if (part == span) return {.amount = rise};
  if (!subject.stands_alone()) {
    if (!end.hosts_ran) {
      // Two units that held each other in turn would otherwise wait for each other's answer.
      end.hosts_ran = 0;
      end.hosts_ran = hosts_run(subject.unit, subject.meter, span).amount;
    }
    if (const double whole = end.hosts_ran.value_or(0); whole > kTolerance) {
      Run share = hosts_run(subject.unit, subject.meter, part);
      share.amount = rise * share.amount / whole;
      return share;
    }
  }
  return {.amount = rise * length_of(part) / length_of(span)};
}

// Climbs through the hosts that only pass on what their own hosts ran. A stay that starts just as the period
// ends adds nothing, but its readings do bear on the unit from then on.
Run Meters::hosts_run(UnitHistory& unit, Meter meter, Period period) {
  struct Climb {
    UnitHistory* unit;
    Period period;
    int level;
  };
  std::vector<Climb> waiting;
  std::set<std::tuple<Key, Millis, Millis>> seen;
  Run result;
  for (Climb climb{&unit, period, 0};;) {
    for (const HostedPeriod& stay : climb.unit->stays_near(climb.period)) {
      if (stay.period.end <= climb.period.start || stay.period.empty()) continue;
      const Period shared = stay.period & climb.period;
      UnitHistory& host = history_.loaded(*stay.host);
      if (history_.track(host, meter) != nullptr || !host.runs_with_host.value_or(true)) {
        result += run(host, meter, shared);
        continue;
      }
      if (!result.lacks_meter && !shared.empty() && lacks_meter(host, meter)) result.lacks_meter = host.key;
      if (climb.level < kLevelsWithoutCycleCheck || seen.emplace(host.key, shared.start, shared.end).second)
        waiting.push_back({&host, shared, climb.level + 1});
    }
    if (waiting.empty()) return result;
    climb = waiting.back();
    waiting.pop_back();
  }
}

// Whether a host that has no readings should have some: others of its part do, and none reach it from
// outside.
bool Meters::lacks_meter(UnitHistory& host, Meter meter) {
  if (host.runs_with_host) return false;
  const auto [lacking, is_new_host] = hosts_lacking_.try_emplace({host.key, meter});
  if (!is_new_host || is_ever_metered(host, meter)) return lacking->second;
  const std::optional<Key> part = part_of_unit(db_, host.key);
  if (!part) return false;
  const auto [metered, is_new_part] = parts_metered_.try_emplace({*part, meter});
  if (is_new_part) {
    metered->second = db_.exists(R"(
        SELECT 1 FROM product_design_to_individual AS d CROSS JOIN meter_reading AS r
        WHERE d.relating_product = ?1 AND r.definition = d.key AND r.meter = ?2)",
                                 {part, history_.name_of(meter)});
  }
  return lacking->second = metered->second;
}

bool Meters::is_ever_metered(UnitHistory& unit, Meter meter) {
  std::set<Key> seen;
  for (std::vector<UnitHistory*> waiting{&unit}; !waiting.empty();) {
    UnitHistory& next = history_.loaded(*waiting.back());
    waiting.pop_back();
    if (history_.track(next, meter) != nullptr) return true;
    for (const HostedPeriod& stay : next.stays) {
      if (seen.insert(stay.host->key).second) waiting.push_back(stay.host);
    }
  }
  return false;
}

}  // namespace stepstore
