#include "store/model/meters/meters.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <set>
#include <tuple>

#include "store/base/fail.hpp"

namespace stepstore {
namespace {

// Two figures that differ by less are the same but for rounding.
constexpr double kTolerance = 1e-6;
// A last reading is long past when it is older than this, and than twice the meter's usual gap.
constexpr Millis kMinLongTail = 90 * kMillisPerDay;
// Only a conflict can put a unit within itself, so a climb looks out for that only from this height on.
constexpr int kLevelsWithoutCycleCheck = 8;
constexpr std::size_t kMaxStaysWalked = 16;
// Halving recurs, and units may be nested to any depth, so past this the stays are walked after all.
constexpr int kMaxHalvingsUnderWay = 200;

double length_of(Period period) { return static_cast<double>(period.end - period.start); }

}  // namespace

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
    // Whatever is missing from the time in between only makes this too long, which is the safe side.
    const Run between = run(history, meter, {at, first.at});
    Run life = Run::doubted(Doubt::open_choice, between.cause_of(Doubt::open_choice));
    life.amount = std::max(0.0, first.value - between.amount);
    life.is_metered = true;
    return life;
  }
  Run life = run(history, meter, {first.at, at});
  life.amount += first.value;
  if (track->is_contradicted) life.cause_of(Doubt::contradicted) = unit;
  return life;
}

Run Meters::run(UnitHistory& unit, Meter meter, Period period) {
  MeterTrack* track = history_.track(unit, meter);
  if (track == nullptr) {
    if (unit.runs_with_host.value_or(true)) return hosts_run(unit, meter, period);
    return period.empty() ? Run{} : Run::doubted(Doubt::lacks_meter, unit.key);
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
    result.cause_of(Doubt::open_choice) = unit.key;
  }
  if (track->is_contradicted) result.cause_of(Doubt::contradicted) = unit.key;
  under_way_.pop_back();
  return result;
}

Run Meters::run_of(const Subject& subject, Period period) {
  const std::vector<MeterMark>& marks = subject.track.marks;
  Run result{.is_metered = true};
  const Period marked = subject.track.marked;
  if (period.start < marked.start) result += before_marks(subject, period & Period{kDawn, marked.start});
  if (period.end > marked.end) result += after_marks(subject, period & Period{marked.end, kForever});
  const Period inner = period & marked;
  if (inner.empty()) return result;

  // The marks that end the first and the last span of the period.
  const std::size_t first = subject.track.marks_before(inner.start + 1);
  const std::size_t last = subject.track.marks_before(inner.end);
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
  UnitHistory& unit = subject.unit;
  const MeterMark& first = subject.track.marks.front();
  const Run unread = Run::doubted(Doubt::unread, unit.key);
  if (subject.stands_alone()) return first.is_reset || first.value > 0 ? unread : Run{};
  Run result = hosts_run(unit, subject.meter, period);
  // What its hosts do not account for, it may have run before its first stay.
  if (!first.is_reset && period.start < unit.stays.front().period.start &&
      first.value > hosts_run(unit, subject.meter, {kDawn, first.at}).amount + kTolerance) {
    result += unread;
  }
  return result;
}

Run Meters::after_marks(const Subject& subject, Period period) {
  if (period.empty()) return {};
  if (!subject.stands_alone()) return hosts_run(subject.unit, subject.meter, period);
  const UnitHistory& unit = subject.unit;
  if (!unit.stays.empty()) period.end = std::min(period.end, unit.stays.back().reach);
  if (period.empty() || is_spare(subject)) return {};
  const std::vector<MeterMark>& marks = subject.track.marks;
  const Millis usual_gap = (marks.back().at - marks.front().at) / std::max<Millis>(1, std::ssize(marks) - 1);
  Run result{.unrecorded = subject.track.latest_rate * length_of(period), .tail = {{unit.key, period}}};
  if (period.end - marks.back().at > std::max(kMinLongTail, 2 * usual_gap))
    result.cause_of(Doubt::stale) = unit.key;
  return result;
}

// An engine that was never fitted lies on a shelf, whereas an aircraft that was never fitted is flying.
bool Meters::is_spare(const Subject& subject) {
  if (!subject.follows_hosts) return false;
  return (subject.unit.runs_with_host && subject.track.marks.back().risen == 0) ||
         history_.is_of_fitted_part(subject.unit);
}

// The part of `period` that lies between that mark and the one before it.
Run Meters::span_until(const Subject& subject, std::size_t mark, Period period) {
  const MeterMark& start = subject.track.marks[mark - 1];
  const MeterMark& end = subject.track.marks[mark];
  const Period span{start.at, end.at};
  const Period part = span & period;
  if (part.empty()) return {};
  if (end.is_reset)
    return subject.stands_alone() ? Run::doubted(Doubt::unread, subject.unit.key)
                                  : hosts_run(subject.unit, subject.meter, part);

  const double rise = end.value - start.value;
  if (part == span) return {.amount = rise};
  if (!subject.stands_alone()) {
    // It is 0 meanwhile, or two units that held each other in turn would wait for each other's answer.
    const auto [ran, is_new] = subject.track.hosts_ran.try_emplace(mark, 0);
    if (is_new) ran->second = hosts_run(subject.unit, subject.meter, span).amount;
    if (const double whole = ran->second; whole > kTolerance) {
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
    std::span<const HostedPeriod> stays = climb.unit->stays_near(climb.period);
    if (stays.size() > kMaxStaysWalked) {
      if (const std::optional<Run> whole = hosts_run_by_halves(*climb.unit, meter, climb.period, stays)) {
        result += *whole;
        stays = {};
      }
    }
    for (const HostedPeriod& stay : stays) {
      if (stay.period.end <= climb.period.start || stay.period.empty()) continue;
      const Period shared = stay.period & climb.period;
      UnitHistory& host = history_.loaded(*stay.host);
      if (history_.track(host, meter) != nullptr || !host.runs_with_host.value_or(true)) {
        result += run(host, meter, shared);
        continue;
      }
      if (!shared.empty() && result.cause_of(Doubt::lacks_meter) == 0) {
        if (const auto doubt = doubt_about_host(host, meter)) result += Run::doubted(*doubt, host.key);
      }
      if (host.stays.empty()) continue;
      if (climb.level < kLevelsWithoutCycleCheck || seen.emplace(host.key, shared.start, shared.end).second)
        waiting.push_back({&host, shared, climb.level + 1});
    }
    if (waiting.empty()) return result;
    climb = waiting.back();
    waiting.pop_back();
  }
}

// The cut is at the stay with the roundest index, so that other periods of the unit have halves in common
// with this one. Null if the period cannot be cut.
std::optional<Run> Meters::hosts_run_by_halves(UnitHistory& unit, Meter meter, Period period,
                                               std::span<const HostedPeriod> stays) {
  const auto first = static_cast<std::size_t>(stays.data() - unit.stays.data());
  const std::size_t last = first + stays.size() - 2;
  const Millis cut = unit.stays[last & ~(std::bit_floor(first ^ last) - 1)].period.start;
  if (cut <= period.start || cut >= period.end || halvings_under_way_ == kMaxHalvingsUnderWay)
    return std::nullopt;
  const auto [half, is_new] = halves_.try_emplace({unit.key, meter, period.start, period.end});
  if (is_new) {
    ++halvings_under_way_;
    half->second = hosts_run(unit, meter, {period.start, cut}) += hosts_run(unit, meter, {cut, period.end});
    --halvings_under_way_;
  }
  return half->second;
}

// For a host that has no readings. Nothing is amiss if they reach it from outside, or if it is a spare.
std::optional<Doubt> Meters::doubt_about_host(UnitHistory& host, Meter meter) {
  if (host.runs_with_host) return std::nullopt;
  if (!host.facts(meter).is_judged) {
    host.facts(meter).doubt = judge_host(host, meter);
    host.facts(meter).is_judged = true;
  }
  return host.facts(meter).doubt;
}

std::optional<Doubt> Meters::judge_host(UnitHistory& host, Meter meter) {
  if (is_ever_metered(host, meter)) return std::nullopt;
  if (history_.is_of_metered_part(host, meter)) return Doubt::lacks_meter;
  if (host.stays.empty() && !history_.is_of_fitted_part(host)) return Doubt::unmetered_host;
  return std::nullopt;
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
