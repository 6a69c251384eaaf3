#pragma once

#include <cstddef>
#include <optional>
#include <unordered_map>

#include "store/model/meters/fleet_history.hpp"

namespace stepstore {

// The store has no date of birth, so a unit is taken to be new at its first dated record.
struct FirstRecord {
  std::optional<Millis> at;
  bool has_undated_stay = false;
  // Its first reading is above 0, and no installation of it or in it comes before.
  bool came_used = false;
};

// Looks units up one by one, until so many have been asked for that it reads all at once. Good for one state
// of the store.
class FirstRecords {
 public:
  FirstRecords(Database& db, FleetHistory& history) : db_(db), history_(history) {}

  FirstRecord of(Key unit);

 private:
  // The earliest of each sort, apart from the unit's own stays.
  struct Dates {
    Millis reading = kForever;
    Millis reading_above_zero = kForever;
    Millis other = kForever;
    std::optional<Millis> stay_in_slots;  // once it has been looked up
  };

  void read(std::optional<Key> unit);

  Database& db_;
  FleetHistory& history_;
  std::unordered_map<Key, Dates> dates_;
  bool has_read_all_ = false;
};

}  // namespace stepstore
