#include <algorithm>
#include <array>
#include <unordered_map>

#include "exchange/tables/log_entries.hpp"
#include "exchange/tables/log_names.hpp"
#include "exchange/tables/new_positions.hpp"
#include "exchange/tables/places.hpp"
#include "store/base/fail.hpp"
#include "store/model/locations/geodesy.hpp"
#include "store/model/locations/locations.hpp"
#include "store/model/locations/representations.hpp"

namespace stepstore::imports {
namespace move_rows {

using Need = sheet::Field::Need;
using Type = sheet::Field::Type;

enum : std::size_t { kUnit, kPart, kLocation, kCategory, kParent, kAt, kUntil, kLatitude, kLongitude };
constexpr auto kFields = std::to_array<sheet::Field>({
    {"unit", Type::text, Need::value},
    {"part"},
    {"location", Type::text, Need::value},
    {"location_category"},
    {"location_parent"},
    {"at", Type::instant, Need::value},
    {"until", Type::end},
    {"latitude", Type::latitude},
    {"longitude", Type::longitude},
});

constexpr std::string_view kMoveTable = "applied_location_assignment";

// In degrees.
struct Coordinates {
  double latitude = 0;
  double longitude = 0;

  bool operator==(const Coordinates&) const = default;
};

class Moves {
 public:
  explicit Moves(Load& load) : load_(load), names_(load, {{kUnit, kPart}}), places_(load, names_.catalog()) {}

  void run() {
    while (load_.next_row()) load_.for_row(load_.table.row(), {}, [this] { read_row(); });
    names_.resolve();
    std::erase_if(entries_, [this](Entry& entry) {
      return !load_.for_row(entry.row, kUnit,
                            [&] { entry.unit = names_.unit_key(static_cast<NamePool::Number>(entry.unit)); });
    });
    share_days(entries_, Holders::are_places, [this](const Entry& entry) { return contemporaries(entry); });
    sort_by([](const Entry& entry) { return std::pair(entry.period.start, entry.row); });
    NewPositions new_positions(load_);
    for (const Entry& entry : entries_) locate_place(entry, new_positions);
    new_positions.finish();
    sort_by([](const Entry& entry) {
      return std::tuple(entry.unit, entry.period.start, entry.period.end, entry.row);
    });
    const Entry* last = nullptr;
    for (std::size_t done = 0; Entry & entry : entries_) {
      load_.advance("adding moves", done++, entries_.size());
      if (last != nullptr && last->unit != entry.unit) last = nullptr;
      if (load_.for_row(entry.row, {}, [&] { write(entry, last); })) last = &entry;
    }
  }

 private:
  template <typename Rank>
  void sort_by(Rank rank) {
    std::sort(entries_.begin(), entries_.end(),
              [&](const Entry& a, const Entry& b) { return rank(a) < rank(b); });
  }

  void read_row() {
    const sheet::Table& table = load_.table;
    Entry entry = dated_entry(load_, kAt, kUntil, "move");
    const auto latitude = table.quantity(kLatitude);
    const auto longitude = table.quantity(kLongitude);
    if (latitude.has_value() != longitude.has_value())
      load_.remark("half a position",
                   table.row_name(entry.row) + " has only one coordinate, so its move has no position");
    if (latitude && longitude) {
      const Coordinates given{latitude->in("deg", "latitude"), longitude->in("deg", "longitude")};
      require_on_earth({given.latitude, given.longitude});
      coordinates_.push_back(given);
      entry.note = static_cast<NamePool::Number>(coordinates_.size());
    }
    const std::optional<Key> place = places_.find(
        {table.text(kLocation), table.text(kCategory), table.text(kParent)}, Places::Missing::is_made);
    if (!place) fail(ErrorCode::invalid, "a dash is no place to move to");
    entry.holder = *place;
    entry.unit = names_.unit(table.text(kPart), table.text(kUnit));
    entries_.push_back(entry);
  }

  [[nodiscard]] std::vector<Entry> contemporaries(const Entry& entry) const {
    std::vector<Entry> found;
    Rows rows = load_.db.query(R"(SELECT assigned_location, effectivity_start_date, effectivity_end_date
                                  FROM applied_location_assignment WHERE item = ?1 AND effectivity_start_date = ?2)",
                               {entry.unit, entry.period.start});
    while (rows.next()) found.push_back({rows.integer(0), entry.unit, rows.period(1)});
    return found;
  }

  // A place that has no position gets that of its earliest move.
  void locate_place(const Entry& entry, NewPositions& new_positions) {
    if (entry.note == 0 || positions_.contains(entry.holder)) return;
    const std::vector<Key> present = representations_of(load_.db, entry.holder, "global");
    if (!present.empty()) {
      const GlobalPosition position = read_position(load_.db, present.front());
      positions_[entry.holder] = {position.latitude.in("deg", ""), position.longitude.in("deg", "")};
      return;
    }
    const Coordinates& given = positions_[entry.holder] = coordinates_[entry.note - 1];
    new_positions.add(entry.holder, {{given.latitude, "deg"}, {given.longitude, "deg"}});
    load_.count("added", "position");
  }

  // A move is known by its unit and its start. Returns it with its period.
  [[nodiscard]] std::optional<std::pair<Key, Period>> find_stored(const Entry& entry) const {
    std::optional<std::pair<Key, Period>> found;
    Rows rows = load_.db.query(R"(SELECT key, effectivity_start_date, effectivity_end_date, assigned_location
                                  FROM applied_location_assignment
                                  WHERE item = ?1 AND effectivity_start_date BETWEEN ?2 AND ?3)",
                               {entry.unit, entry.first_day().start, entry.first_day().end});
    while (rows.next()) {
      const Period stored = rows.period(1);
      const bool same_place = rows.integer(3) == entry.holder;
      if (same_place && stored.start == entry.period.start) return std::pair(rows.integer(0), stored);
      const bool makes_room = entry.dating == Entry::Dating::one_day;  // see share_days
      if (same_place ? is_same_but_shared(entry, stored)
                     : stored.start == entry.period.start && !makes_room && !found)
        found = {rows.integer(0), stored};
    }
    return found;
  }

  void write(Entry& entry, const Entry* last) {
    if (last != nullptr && last->period.start == entry.period.start) {
      if (last->holder == entry.holder && (last->period == entry.period || entry.period.end == kForever))
        return;
      fail(ErrorCode::rule, "{} moves that unit at the same time, but {}", load_.table.row_name(last->row),
           last->holder == entry.holder ? "until " + describe(last->period.end) : "to another place");
    }
    if (last != nullptr && last->period.end != kForever && last->period.end > entry.period.start) {
      load_.remark("cut short",
                   fmt::format("{} moves its unit before the end that {} gives, and so ends that move",
                               load_.table.row_name(entry.row), load_.table.row_name(last->row)));
    }
    const auto stored = find_stored(entry);
    if (stored) {
      if (entry.dating != Entry::Dating::exact) align_with_stored(entry, stored->second);
      if (entry.period.end == kForever)
        entry.period.end = stored->second.end;  // an older copy reopens nothing
    }
    Fields fields{{"item", entry.unit},
                  {"assigned_location", entry.holder},
                  {"effectivity_start_date", entry.period.start},
                  {"effectivity_end_date", bound(entry.period.end)}};
    if (entry.note != 0) {
      const Coordinates& given = coordinates_[entry.note - 1];
      const bool differs = given != positions_.at(entry.holder);
      fields.push_back({"latitude", differs ? Cell(given.latitude) : Cell()});
      fields.push_back({"longitude", differs ? Cell(given.longitude) : Cell()});
    }
    const Key key =
        stored ? stored->first
               : load_.writer.insert(kMoveTable, key_for_move(entry.unit, entry.period.start), fields);
    if (!stored || load_.writer.update(kMoveTable, key, fields))
      load_.count(stored ? "updated" : "added", "move");
    load_.wrote(entry.row, key);
    if (!entry.is_from_store) load_.describes(entry.row, key, !stored);
  }

  Load& load_;
  LogNames names_;
  Places places_;
  Entries entries_;
  std::vector<Coordinates> coordinates_;            // an entry's note counts them from 1
  std::unordered_map<Key, Coordinates> positions_;  // by place
};

}  // namespace move_rows

Subject moves() {
  return {"moves", move_rows::kFields, [](Load& load) { move_rows::Moves(load).run(); },
          "their units would seem to be elsewhere or nowhere, even one that is there now", ItemKind::move};
}

}  // namespace stepstore::imports
