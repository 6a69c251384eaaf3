#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <set>
#include <utility>

// One meter on a few nested units, worked out day by day from the manual's sentences. Everything happens at a
// midnight, and day d runs from midnight d to midnight d + 1.
namespace stepstore::test {

struct DayModel {
  static constexpr int kDays = 28;
  static constexpr int kLevels = 4;
  static constexpr int kPerLevel = 3;
  static constexpr int kUnits = kLevels * kPerLevel;

  struct Unit {
    std::optional<bool> runs_with_host;
    std::array<std::optional<int>, kDays + 1> host = {};  // always of a level further out
    std::map<int, double> readings;
    std::map<int, double> resets;
    std::set<int> jobs;

    [[nodiscard]] bool follows() const { return runs_with_host.value_or(readings.size() < 2); }
    [[nodiscard]] bool has_marks() const { return !readings.empty() || !resets.empty(); }

    // What the meter in use just after that midnight showed then, if anyone looked.
    [[nodiscard]] std::optional<double> shown(int midnight) const {
      if (resets.contains(midnight)) return resets.at(midnight);
      return readings.contains(midnight) ? std::optional(readings.at(midnight)) : std::nullopt;
    }
  };

  std::array<Unit, kUnits> units;

  [[nodiscard]] double host_ran(int unit, int day) const {
    const std::optional<int> host = units.at(unit).host.at(day);
    return host ? ran(*host, day) : 0;
  }

  [[nodiscard]] double ran(int unit, int day) const {
    const auto [known, is_new] = ran_.try_emplace({unit, day});
    if (is_new) known->second = work_out(unit, day);
    return known->second;
  }

  [[nodiscard]] double used(int unit, int from, int to) const {
    double sum = 0;
    for (int day = from; day < to; ++day) sum += ran(unit, day);
    return sum;
  }

  [[nodiscard]] std::optional<double> total(int unit, int midnight) const {
    const Unit& own = units.at(unit);
    bool is_metered = own.has_marks();
    for (int day = 0; day <= midnight; ++day) is_metered = is_metered || has_reading_on(unit, day);
    if (!is_metered) return std::nullopt;
    int first = 0;
    while (first <= kDays && !own.shown(first)) ++first;
    if (own.readings.contains(first)) {
      const double reading = own.readings.at(first);
      return midnight < first ? std::max(0.0, reading - used(unit, midnight, first))
                              : reading + used(unit, first, midnight);
    }
    if (midnight < first) return used(unit, 0, midnight);
    return std::max(used(unit, 0, first), own.resets.at(first)) + used(unit, first, midnight);
  }

  [[nodiscard]] std::optional<int> last_job(int unit, int midnight) const {
    std::optional<int> last;
    for (const int job : units.at(unit).jobs) {
      if (job <= midnight) last = job;
    }
    return last;
  }

  // Its first reading is above 0, and no stay of it or in it began before.
  [[nodiscard]] bool came_used(int unit) const {
    const Unit& own = units.at(unit);
    if (own.readings.empty() || own.readings.begin()->second == 0) return false;
    for (int day = 0; day < own.readings.begin()->first; ++day) {
      const auto is_in_it = [&](const Unit& other) { return other.host.at(day) == unit; };
      if (own.host.at(day) || std::ranges::any_of(units, is_in_it)) return false;
    }
    return true;
  }

 private:
  [[nodiscard]] double work_out(int unit, int day) const {
    const Unit& own = units.at(unit);
    int start = day;
    int end = day + 1;
    while (start >= 0 && !own.shown(start)) --start;
    while (end <= kDays && !own.shown(end)) ++end;
    if (start < 0 || !own.readings.contains(end)) return own.follows() ? host_ran(unit, day) : 0;
    const double rise = own.readings.at(end) - own.shown(start).value_or(0);
    double around = 0;
    for (int each = start; own.follows() && each < end; ++each) around += host_ran(unit, each);
    return around > 0 ? rise * host_ran(unit, day) / around : rise / (end - start);
  }

  [[nodiscard]] bool has_reading_on(int unit, int day) const {
    const Unit& own = units.at(unit);
    const std::optional<int> host = own.host.at(day);
    return own.has_marks() || (own.follows() && host && has_reading_on(*host, day));
  }

  mutable std::map<std::pair<int, int>, double> ran_;
};

}  // namespace stepstore::test
