#include "exchange/tables/log_entries.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <unordered_set>
#include <utility>

#include "store/base/fail.hpp"

namespace stepstore::imports {
namespace {

constexpr Millis kMillisPerMinute = 60'000;
constexpr Millis kShortestDay = kMillisPerDay - 60 * kMillisPerMinute;
constexpr Millis kLongestDay = kMillisPerDay + 60 * kMillisPerMinute;

bool is_one_day(const Entry& entry) { return entry.dating == Entry::Dating::one_day; }

void end_at_next(Entries& entries, Key Entry::*owner) {
  std::sort(entries.begin(), entries.end(), [&](const Entry& a, const Entry& b) {
    return std::tie(a.*owner, a.period.start, a.row) < std::tie(b.*owner, b.period.start, b.row);
  });
  for (std::size_t i = entries.size(); i-- > 1;) {
    Entry& entry = entries[i - 1];
    const Entry& next = entries[i];
    if (entry.*owner != next.*owner || (entry.period.end != kForever && !entry.end_is_inferred)) continue;
    if (next.period.start > entry.period.start) {
      entry.period.end = std::min(entry.period.end, next.period.start);
    } else if (next.unit == entry.unit && next.holder == entry.holder) {  // the same row again
      entry.period.end = next.period.end;
      entry.dating = next.dating;
    } else if (entry.dating != Entry::Dating::exact) {
      entry.period.end = entry.period.start + kMillisPerDay;
      entry.dating = Entry::Dating::one_day;
    }
    entry.end_is_inferred = entry.period.end != kForever;
  }
}

// The entries of each slot and unit that has one of one day, by the start that the file gave them.
class DayIndex {
 public:
  DayIndex(Entries& entries, Holders holders) : holders_(holders) {
    for (const Entry& entry : entries) {
      if (!is_one_day(entry)) continue;
      for (const Key owner : owners_of(entry)) owners_.insert(owner);
    }
    if (owners_.empty()) return;
    for (Entry& entry : entries) add(entry);
  }

  void add(Entry& entry) {
    for (const Key owner : {entry.unit, entry.holder}) {
      if (owners_.contains(owner)) starts_[{owner, entry.period.start}].push_back(&entry);
    }
  }

  [[nodiscard]] bool has_same(const Entry& entry) const {
    const auto same = [&](const Entry* other) {
      return other->unit == entry.unit && other->holder == entry.holder;
    };
    return std::ranges::any_of(std::array{entry.unit, entry.holder}, [&](Key owner) {
      const auto found = starts_.find({owner, entry.period.start});
      return found != starts_.end() && std::ranges::any_of(found->second, same);
    });
  }

  // Takes out all that are linked to `first` by entries of one day, and lowers `limit` to the next start of
  // any of their owners.
  std::vector<Entry*> take_group(Entry& first, Millis start, Millis& limit) {
    std::vector<Entry*> group;
    std::set<const Entry*> members;
    for (std::vector<Entry*> waiting{&first}; !waiting.empty();) {
      const Entry* linking = waiting.back();
      waiting.pop_back();
      for (const Key owner : owners_of(*linking)) {
        const auto own = starts_.find({owner, start});
        if (own == starts_.end()) continue;
        if (const auto next = std::next(own); next != starts_.end() && next->first.first == owner)
          limit = std::min(limit, next->first.second);
        for (Entry* entry : std::exchange(own->second, {})) {
          if (!members.insert(entry).second) continue;
          group.push_back(entry);
          if (is_one_day(*entry)) waiting.push_back(entry);
        }
      }
    }
    return group;
  }

 private:
  [[nodiscard]] std::vector<Key> owners_of(const Entry& entry) const {
    return holders_ == Holders::are_slots ? std::vector{entry.unit, entry.holder} : std::vector{entry.unit};
  }

  Holders holders_;
  std::unordered_set<Key> owners_;
  std::map<std::pair<Key, Millis>, std::vector<Entry*>> starts_;
};

void put_off(Entry& entry, Millis day, Millis start) {
  entry.period.start = std::max(entry.period.start, start);
  entry.minutes_late = static_cast<std::uint16_t>((entry.period.start - day) / kMillisPerMinute);
}

void share_day(std::vector<Entry*> group, Millis day, Millis limit) {
  std::ranges::sort(group, {},
                    [](const Entry* entry) { return std::pair(!entry->is_from_store, entry->row); });
  std::map<std::pair<Key, Key>, Millis> turns;  // rows that repeat each other have one
  bool some_go_on = false;
  for (const Entry* entry : group) {
    limit = std::min(limit, entry->period.end);
    if (is_one_day(*entry)) turns.try_emplace({entry->holder, entry->unit}, std::ssize(turns));
  }
  const auto turn_of = [&](const Entry* entry) { return turns.find({entry->holder, entry->unit}); };
  for (const Entry* entry : group) some_go_on = some_go_on || turn_of(entry) == turns.end();
  const Millis shares = std::ssize(turns) + (some_go_on ? 1 : 0);
  const Millis share = std::min(limit - day, kLongestDay) / shares / kMillisPerMinute * kMillisPerMinute;
  if (share == 0) return;  // the rules will report the overlap
  for (Entry* entry : group) {
    const Millis turn = turn_of(entry) == turns.end() ? shares - 1 : turn_of(entry)->second;
    put_off(*entry, day, day + turn * share);
    if (is_one_day(*entry)) entry->period.end = turn == shares - 1 ? limit : day + (turn + 1) * share;
  }
}

}  // namespace

Period Entry::first_day() const {
  const Millis start = period.start - minutes_late * kMillisPerMinute;
  return {start, start + kLongestDay};
}

Entry dated_entry(Load& load, std::size_t from, std::size_t to, std::string_view noun) {
  const sheet::Table& table = load.table;
  const sheet::Date& start = table.date(from).value();
  const sheet::Date end = table.date(to).value_or(sheet::Date{kForever});
  Entry entry{.period = {start.instant, end.instant},
              .row = table.row(),
              .dating = start.is_bare() ? Entry::Dating::bare_start : Entry::Dating::exact};
  if (!entry.period.empty()) return entry;
  if (end.end() <= start.instant)
    fail(ErrorCode::rule, "a {} ends after it starts, but this one runs {}", noun, describe(entry.period));
  entry.period.end = end.end();
  if (start.is_bare()) entry.dating = Entry::Dating::one_day;
  load.remark(
      "one day",
      fmt::format(
          "{} starts and ends on one date, so it has that {}, or shares it with others that start then",
          table.row_name(entry.row), end.is_partial ? "month or year" : "day"));
  return entry;
}

void end_at_replacement(Entries& entries) {
  end_at_next(entries, &Entry::unit);
  end_at_next(entries, &Entry::holder);
}

void share_days(Entries& entries, Holders holders, const Contemporaries& in_store) {
  DayIndex index(entries, holders);
  std::vector<std::pair<Entry*, Millis>> days;
  for (Entry& entry : entries) {
    if (is_one_day(entry)) days.emplace_back(&entry, entry.period.start);
  }
  for (const auto& [entry, day] : days) {
    for (Entry stored : in_store(*entry)) {
      if (index.has_same(stored)) continue;
      stored.row = entry->row;
      stored.is_from_store = true;
      stored.dating =
          stored.period.end <= day + kLongestDay ? Entry::Dating::one_day : Entry::Dating::bare_start;
      index.add(entries.emplace_back(stored));
    }
  }
  for (const auto& [entry, day] : days) {
    Millis limit = kForever;
    std::vector<Entry*> group = index.take_group(*entry, day, limit);
    if (!group.empty()) share_day(std::move(group), day, limit);
  }
}

bool is_same_but_shared(const Entry& entry, Period stored) {
  const Period day = entry.first_day();
  if (entry.dating == Entry::Dating::exact || stored.start < day.start ||
      stored.start >= day.start + kShortestDay)
    return false;
  return stored.start < entry.period.end;
}

bool align_with_stored(Entry& entry, Period stored) {
  const bool stored_is_short = stored.end <= entry.first_day().end;
  if (!is_one_day(entry)) {
    entry.period.start = stored_is_short ? stored.start : std::max(stored.start, entry.period.start);
    return false;
  }
  if ((stored & entry.period) == stored) entry.period = stored;
  return stored_is_short;
}

}  // namespace stepstore::imports
