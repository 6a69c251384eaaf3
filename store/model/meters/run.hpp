#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>

#include "store/base/time.hpp"
#include "store/db/cell.hpp"

namespace stepstore {

// Why a figure may be short. Each is said of one unit that the figure rests on.
enum class Doubt {
  open_choice,     // its part has not said runs_with_host, which would change the figure
  lacks_meter,     // it has no readings, and should have
  unmetered_host,  // it has none, and nothing says that it stands still
  unread,          // it ran before its first reading, or between its last and a reset
  stale,           // its last reading is long past, by the measure of how often it is read
  contradicted,    // its readings are in conflict
};
inline constexpr std::size_t kDoubts = 6;

// How far a unit ran, and what makes that less than certain. Runs of adjoining periods add up.
struct Run {
  double amount = 0;
  bool is_metered = false;               // some reading bears on it
  bool counts_from_zero = false;         // it is a total that no reading of the unit's own anchors
  std::array<Key, kDoubts> doubts = {};  // the first unit that gave each, or 0

  // What it probably ran besides, after the last readings, if their meters went on as before.
  double unrecorded = 0;
  // The latest stretch that lies past the last reading of the meter that it rests on.
  struct Tail {
    Key unit = 0;
    Period period;
  };
  std::optional<Tail> tail = {};

  static Run doubted(Doubt doubt, Key unit) {
    Run run;
    run.cause_of(doubt) = unit;
    return run;
  }

  Key& cause_of(Doubt doubt) { return doubts[static_cast<std::size_t>(doubt)]; }
  [[nodiscard]] Key cause_of(Doubt doubt) const { return doubts[static_cast<std::size_t>(doubt)]; }
  [[nodiscard]] bool may_be_short() const {
    return std::ranges::any_of(doubts, [](Key unit) { return unit != 0; });
  }

  Run& operator+=(const Run& other) {
    amount += other.amount;
    unrecorded += other.unrecorded;
    is_metered = is_metered || other.is_metered;
    for (std::size_t i = 0; i < kDoubts; ++i) doubts[i] = doubts[i] != 0 ? doubts[i] : other.doubts[i];
    if (other.tail && (!tail || tail->period.end < other.tail->period.end)) tail = other.tail;
    return *this;
  }
};

}  // namespace stepstore
