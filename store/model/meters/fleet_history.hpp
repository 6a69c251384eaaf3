#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "store/db/database.hpp"
#include "store/db/scans.hpp"
#include "store/model/meters/run.hpp"

// What meters are worked out from, held in memory: where each unit was fitted, and what its meters showed.
// Units are read one by one as they are asked for, until so many have been that one scan of the whole store
// is the cheaper way.
namespace stepstore {

// A reading or a reset.
struct MeterMark {
  Millis at = 0;
  double value = 0;
  bool is_reset = false;
  double risen = 0;  // since the first mark, as far as readings tell
};

// One meter of one unit.
struct MeterTrack {
  std::vector<MeterMark> marks;  // in order of time
  Period marked;                 // from the first of them to the last
  std::size_t readings = 0;
  std::vector<std::size_t> blind_resets;  // those marks that have no reading at their instant
  double latest_rate = 0;                 // for each millisecond, over about the last year of its marks
  bool is_contradicted = false;           // a merge has left it falling, or with two values at once
  // By mark, how far the unit's hosts ran since the one before, as far as that has been worked out.
  std::map<std::size_t, double> hosts_ran;

  // How many marks lie before an instant of `marked`.
  [[nodiscard]] std::size_t marks_before(Millis instant) const;
};

struct UnitHistory;

struct HostedPeriod {
  Key unit = 0;
  Period period;
  UnitHistory* host = nullptr;  // pass it through FleetHistory::loaded
  Millis reach = 0;             // the latest end so far, which is its own unless stays are in conflict
};

// What has been found out about one meter of one unit.
struct MeterFacts {
  MeterTrack* track = nullptr;
  bool is_read = false;
  bool is_judged = false;      // as a host that has no track
  std::optional<Doubt> doubt;  // what came of that
};

struct UnitHistory {
  Key key = 0;
  std::optional<bool> runs_with_host;
  std::span<HostedPeriod> stays;  // in order of their starts

  // Those that start by the end of `period`, without the ones that are over before it.
  [[nodiscard]] std::span<const HostedPeriod> stays_near(Period period) const;

  MeterFacts& facts(std::size_t meter) { return meter == 0 ? first_meter_ : later_meter(meter); }

 private:
  friend class FleetHistory;
  MeterFacts& later_meter(std::size_t meter);

  bool is_loaded_ = false;
  bool may_have_marks_ = false;
  // Most questions are about one meter, and reach hosts at random, so the first lies right here.
  MeterFacts first_meter_;
  std::vector<MeterFacts> later_meters_;
};

// References stay good for as long as this lives.
class FleetHistory {
 public:
  using Meter = std::size_t;

  explicit FleetHistory(Database& db);

  // The name is case-folded.
  Meter meter(std::string_view name);
  [[nodiscard]] const std::string& name_of(Meter meter) const { return meters_[meter]; }

  UnitHistory& unit(Key key) { return loaded(entry(key)); }
  UnitHistory& loaded(UnitHistory& unit);
  // Null if the unit has no mark of this meter.
  MeterTrack* track(UnitHistory& unit, Meter meter);

  // Whether any unit of its part has been fitted, or has a reading of that meter.
  bool is_of_fitted_part(const UnitHistory& unit);
  bool is_of_metered_part(const UnitHistory& unit, Meter meter);

 private:
  UnitHistory& entry(Key key);
  void read_one(UnitHistory& unit);
  void read_all();
  void read_all_tracks();
  void adopt(std::vector<HostedPeriod> all);
  MeterTrack* read_track(Key unit, Meter meter);

  Database& db_;
  std::deque<std::string> meters_;
  RowsByKey<UnitHistory> scanned_units_;  // those of which the scan was the first to tell
  std::unordered_map<Key, UnitHistory> units_;
  std::deque<std::vector<HostedPeriod>> stays_;  // of one unit, or of all
  std::deque<MeterTrack> tracks_;
  std::map<Key, bool> fitted_parts_;
  std::map<std::pair<Key, Meter>, bool> metered_parts_;
  bool has_read_all_ = false;
  ScanThreshold threshold_;
};

}  // namespace stepstore
