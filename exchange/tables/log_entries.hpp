#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <tuple>
#include <vector>

#include "exchange/tables/load.hpp"
#include "exchange/tables/name_pool.hpp"

// The rows of a log, held in a few words each, and the times that a log leaves to be worked out.
namespace stepstore::imports {

// A unit was in a slot or at a place. Both are numbers of names at first, and then keys.
struct Entry {
  // `one_day` starts and ends on one bare date.
  enum class Dating : std::uint8_t { exact, bare_start, one_day };

  Key holder = 0;
  Key unit = 0;
  Period period;
  RowNumber row = 0;
  NamePool::Number note = 0;       // whatever else its import keeps of the row
  std::uint16_t minutes_late = 0;  // by which sharing a day has put off its start
  Dating dating = Dating::exact;
  bool end_is_inferred : 1 = false;
  bool is_from_store : 1 = false;  // no row names it, but it shares a day with `row`

  // Of two rows for one stay, the one that knows its end comes first.
  [[nodiscard]] auto order() const { return std::tie(holder, period.start, unit, period.end, row); }
  // From the start that the file gave it, for a day that may have 25 hours.
  [[nodiscard]] Period first_day() const;
};
using Entries = std::deque<Entry>;

// With the period of the current row. Throws unless it ends after it starts, or on that same bare date.
Entry dated_entry(Load& load, std::size_t from, std::size_t to, std::string_view noun);

// Ends each open entry when the next starts in its slot, or for its unit.
void end_at_replacement(Entries& entries);

// A slot has one unit at a time, and a place any number.
enum class Holders { are_slots, are_places };

// What the store has that starts with this entry, in its slot or for its unit: the holder, the unit and the
// period.
using Contemporaries = std::function<std::vector<Entry>(const Entry&)>;

// An entry of one day shares it evenly with the others of its slot or unit that start then: those of one day
// in the order of their rows, and last those that go on. Appends those of the store that must make room.
void share_days(Entries& entries, Holders holders, const Contemporaries& in_store);

// Whether a stored period of the entry's own unit and holder is the entry, although their starts differ:
// another copy of the log may have shared the day differently.
bool is_same_but_shared(const Entry& entry, Period stored);
// Makes the entry's period agree with what is stored for it, as far as the sharing of a day explains the
// difference. True if the entry's end then overrules the stored one.
bool align_with_stored(Entry& entry, Period stored);

}  // namespace stepstore::imports
