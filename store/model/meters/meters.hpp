#pragma once

#include <map>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "store/model/meters/fleet_history.hpp"
#include "store/model/meters/run.hpp"

// How far units have run.
//
// A unit's own readings and resets cut its time into spans. Between two marks, of which the later is a
// reading, the rise is known. In any other span the unit either runs as its hosts do, or stands still, as its
// part's runs_with_host says. The same choice spreads a known rise over its span: as the hosts ran, or
// evenly. A host's use is found in the same way, so readings at any level of nesting reach all that is
// within.
//
// Whole spans are added up beforehand, so a period costs two binary searches and the hosts at its two ends.
// A long row of stays is halved, and the halves are remembered, so that many questions about one unit do not
// each walk its whole life.
namespace stepstore {

// Good for one state of the store.
class Meters {
 public:
  using Meter = FleetHistory::Meter;

  // Of units that have readings of their own, within each other.
  static constexpr std::size_t kMaxMeteredNesting = 100;

  explicit Meters(Database& db) : history_(db) {}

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
  std::optional<Run> hosts_run_by_halves(UnitHistory& unit, Meter meter, Period period,
                                         std::span<const HostedPeriod> stays);
  bool is_spare(const Subject& subject);
  std::optional<Doubt> doubt_about_host(UnitHistory& host, Meter meter);
  std::optional<Doubt> judge_host(UnitHistory& host, Meter meter);
  bool is_ever_metered(UnitHistory& unit, Meter meter);

  FleetHistory history_;
  std::vector<std::pair<const UnitHistory*, Period>> under_way_;
  std::map<std::tuple<Key, Meter, Millis, Millis>, Run> halves_;
  int halvings_under_way_ = 0;
};

}  // namespace stepstore
