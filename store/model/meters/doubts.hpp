#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>

#include "store/base/monitor.hpp"
#include "store/db/database.hpp"
#include "store/model/meters/run.hpp"

namespace stepstore {

// Gives the notices that say why a figure is less than certain. A question about a whole fleet earns no more
// of them than one about a few units.
class MeterDoubts {
 public:
  // In `text`, {unit} and {meter} stand for their names, and {last} for the date of that meter's last
  // reading.
  struct Notice {
    std::string_view text;
    std::size_t max_units = 1;
  };

  MeterDoubts(Database& db, Monitor& monitor) : db_(db), monitor_(monitor) {}

  // All but Doubt::unmetered_host, which is how a store says that a host does not run, until a deadline rests
  // on it.
  void report(const Run& run, Key unit, std::string_view meter);
  // The notice is a constant, since it is told from others by its address.
  void tell(const Notice& notice, Key unit, std::string_view meter);

 private:
  std::string name_of(Key unit);
  void ask_for_choice(Key unit, std::string_view meter);

  Database& db_;
  Monitor& monitor_;
  std::set<Key> open_units_;
  std::set<Key> open_parts_;
  std::map<const Notice*, std::set<Key>> told_;
};

}  // namespace stepstore
