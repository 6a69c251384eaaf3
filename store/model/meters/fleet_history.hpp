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
  // How far the unit's hosts ran since the mark before, once that has been worked out.
  std::optional<double> hosts_ran = {};
};

// One meter of one unit.
struct MeterTrack {
  std::vector<MeterMark> marks;  // in order of time
  std::size_t readings = 0;
  std::vector<std::size_t> blind_resets;  // those marks that have no reading at their instant
  double latest_rate = 0;                 // for each millisecond, over about the last year of its marks
  bool is_contradicted = false;           // a merge has left it falling, or with two values at once
};

struct UnitHistory;

struct HostedPeriod {
  Period period;
  UnitHistory* host = nullptr;  // pass it through FleetHistory::loaded
  Millis reach = 0;             // the latest end so far, which is its own unless stays are in conflict
};

struct UnitHistory {
  Key key = 0;
  std::optional<bool> runs_with_host;
  std::vector<HostedPeriod> stays;  // in order of their starts

  // Those that start by the end of `period`, without the ones that are over before it.
  [[nodiscard]] std::span<const HostedPeriod> stays_near(Period period) const;

 private:
  friend class FleetHistory;
  bool is_loaded_ = false;
  bool may_have_marks_ = false;
  std::vector<MeterTrack*> tracks_;  // by meter
};

// References stay good for as long as this lives.
class FleetHistory {
 public:
  using Meter = std::size_t;

  explicit FleetHistory(Database& db) : db_(db) {}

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
  bool scan_is_cheaper();
  MeterTrack* read_track(Key unit, Meter meter);

  Database& db_;
  std::deque<std::string> meters_;
  std::unordered_map<Key, UnitHistory> units_;
  std::deque<MeterTrack> tracks_;
  MeterTrack no_marks_;
  std::map<Key, bool> fitted_parts_;
  std::map<std::pair<Key, Meter>, bool> metered_parts_;
  bool has_read_all_ = false;
  std::int64_t rows_read_ = 0;
  std::optional<std::int64_t> stays_in_store_;
};

}  // namespace stepstore
