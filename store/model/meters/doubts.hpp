#pragma once

#include <set>
#include <string>
#include <string_view>

#include "store/base/monitor.hpp"
#include "store/model/meters/meters.hpp"

namespace stepstore {

// Gives the notices that say why a figure is less than certain. A question about a whole fleet earns no more
// of them than one about a few units.
class MeterDoubts {
 public:
  MeterDoubts(Database& db, Monitor& monitor) : db_(db), monitor_(monitor) {}

  void report(const Run& run, Key unit, std::string_view meter);

 private:
  // Whether `key` is new, and among the first `limit`.
  static bool admit(std::set<Key>& told, Key key, std::size_t limit);
  std::string name_of(Key unit);
  void ask_for_choice(Key unit, std::string_view meter);

  Database& db_;
  Monitor& monitor_;
  std::set<Key> open_units_;
  std::set<Key> open_parts_;
  std::set<Key> lacking_;
  std::set<Key> unread_;
  std::set<Key> stale_;
  std::set<Key> from_zero_;
};

}  // namespace stepstore
