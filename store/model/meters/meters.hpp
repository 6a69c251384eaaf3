#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "store/model/meters/fleet_history.hpp"

// How far units have run.
//
// A unit's own readings and resets cut its time into spans. Between two marks, of which the later is a
// reading, the rise is known. In any other span the unit either runs as its hosts do, or stands still, as its
// part's runs_with_host says. The same choice spreads a known rise over its span: as the hosts ran, or
// evenly. A host's use is found in the same way, so readings at any level of nesting reach all that is
// within.
//
// Whole spans are added up beforehand, so a period costs two binary searches and the hosts at its two ends.
namespace stepstore {

// A figure, and the units that make it less than certain.
struct Run {
  double amount = 0;
  bool is_metered = false;        // some reading bears on it
  bool counts_from_zero = false;  // it is a total that no reading of the unit's own anchors

  // Each of these may make it short.
  std::optional<Key> open_choice = {};  // its part has not said runs_with_host, which would change the figure
  std::optional<Key> lacks_meter = {};  // it has no readings, and should have
  std::optional<Key> unread = {};       // it ran before its first reading, or between its last and a reset

  // The latest stretch that lies past the last reading of the meter that it rests on.
  struct Tail {
    Key unit = 0;
    Period period;
    Millis last_read = 0;
    bool is_long = false;  // by the measure of how often that meter is read
  };
  std::optional<Tail> tail = {};

  [[nodiscard]] bool may_be_short() const { return open_choice || lacks_meter || unread; }
  Run& operator+=(const Run& other);
};

// Good for one state of the store.
class Meters {
 public:
  using Meter = FleetHistory::Meter;

  // Of units that have readings of their own, within each other.
  static constexpr std::size_t kMaxMeteredNesting = 100;

  explicit Meters(Database& db) : db_(db), history_(db) {}

  FleetHistory& history() { return history_; }

  Run used(Key unit, Meter meter, Period period);
  // Its life at that instant. The amount means nothing unless it is metered.
  Run total(Key unit, Meter meter, Millis at);

 private:
  // A unit's meter, under one reading of runs_with_host.
  struct Subject {
    UnitHistory& unit;
    Meter meter;
    MeterTrack& track;
    bool follows_hosts;

    // Nothing tells how it ran outside its readings.
    [[nodiscard]] bool stands_alone() const { return !follows_hosts || unit.stays.empty(); }
  };

  static Subject subject_of(UnitHistory& unit, Meter meter, MeterTrack& track);
  Run run(UnitHistory& unit, Meter meter, Period period);
  Run run_of(const Subject& subject, Period period);
  Run before_marks(const Subject& subject, Period period);
  Run after_marks(const Subject& subject, Period period);
  Run span_until(const Subject& subject, std::size_t mark, Period period);
  Run hosts_run(UnitHistory& unit, Meter meter, Period period);
  bool lacks_meter(UnitHistory& host, Meter meter);
  bool is_ever_metered(UnitHistory& unit, Meter meter);

  Database& db_;
  FleetHistory history_;
  std::vector<std::pair<const UnitHistory*, Period>> under_way_;
  std::map<std::pair<Key, Meter>, bool> hosts_lacking_;
  std::map<std::pair<Key, Meter>, bool> parts_metered_;
};

}  // namespace stepstore
