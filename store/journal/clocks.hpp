#pragma once

#include <map>
#include <string>
#include <string_view>

#include "store/base/monitor.hpp"
#include "store/db/database.hpp"

namespace stepstore {

// No merge depends on a clock, but a statement without a date is dated by one. An entry made by a wrong clock
// lands in the past, under later ones, or in the future, where no question about now sees it. This looks for
// the signs of that in changes that have been made or merged.
class ClockWatch {
 public:
  explicit ClockWatch(Database& db) : db_(db) {}

  // A change of this copy has only its parents to be compared with.
  void see_made(Key change) { see(change, true); }
  void see_merged(Key change) { see(change, false); }
  // One notice for each kind of sign.
  void report(Monitor& monitor) const;

 private:
  struct Sign {
    std::string first;
    std::size_t count = 0;
  };
  void see(Key change, bool made_here);

  Database& db_;
  std::map<std::string_view, Sign> signs_;  // by consequence
};

}  // namespace stepstore
