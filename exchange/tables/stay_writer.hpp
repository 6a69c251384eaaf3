#pragma once

#include <map>
#include <optional>
#include <string_view>
#include <utility>

#include "exchange/tables/log_entries.hpp"

namespace stepstore::imports {

// Brings the entries of a log into the histories of their slots. A stay is known by its unit, its slot and
// its start. A newer copy of a log may know its end, and an older one may not.
class StayWriter {
 public:
  explicit StayWriter(Load& load) : load_(load) {}

  // Entries must come in their `order`. Throws if the store contradicts this one.
  void write(Entry entry, std::string_view reason);

 private:
  struct Known {
    Key key;
    Millis end;
    RowNumber row = 0;  // that has told of it, if any has
  };
  using History = std::multimap<std::pair<Millis, Key>, Known>;  // by start and unit

  void read_history(Key slot);
  History::iterator find_shared(const Entry& entry);
  void replace_neighbours(Entry& entry);
  void add(Entry entry, const Text& reason);
  void update(History::iterator stay, const Entry& entry, const Text& reason);
  void write_over(History::iterator stay, Entry entry, const Text& reason);

  Load& load_;
  std::optional<Key> slot_;
  History history_;
};

}  // namespace stepstore::imports
