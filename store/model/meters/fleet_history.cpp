#include "store/model/meters/fleet_history.hpp"

#include <algorithm>
#include <boost/sort/spreadsort/integer_sort.hpp>
#include <tuple>
#include <utility>

#include "store/db/second_core.hpp"
#include "store/model/products/stays.hpp"
#include "store/model/products/unit_part.hpp"

namespace stepstore {
namespace {

struct HostOfSlot {
  Key key;
  UnitHistory* host;
};

double latest_rate_of(const std::vector<MeterMark>& marks) {
  const MeterMark& last = marks.back();
  const auto within_year = std::ranges::upper_bound(marks, last.at - 365 * kMillisPerDay, {}, &MeterMark::at);
  const MeterMark& first = within_year == marks.begin() ? marks.front() : *(within_year - 1);
  return first.at == last.at ? 0 : (last.risen - first.risen) / static_cast<double>(last.at - first.at);
}

// In the order of their units, which is quicker than to hand each to its unit, and so to visit those at
// random.
void read_all_stays(Database& db, RowsByKey<HostOfSlot>& hosts, std::vector<HostedPeriod>& stays) {
  for (Rows rows = db.query(R"(
           SELECT related_product_definition, coalesce(effectivity_start_date, ?1),
                  coalesce(effectivity_end_date, ?2), relating_product_definition
           FROM product_in_attachment_slot WHERE +realized)",
                            {kDawn, kForever});
       rows.next();) {
    if (const HostOfSlot* slot = hosts.find(rows.integer(3)))
      stays.push_back({rows.integer(0), {rows.integer(1), rows.integer(2)}, slot->host});
  }
  boost::sort::spreadsort::integer_sort(
      stays.begin(), stays.end(), [](const HostedPeriod& stay, unsigned bits) { return stay.unit >> bits; },
      [](const HostedPeriod& a, const HostedPeriod& b) { return a.unit < b.unit; });
}

}  // namespace

// Meters tend to be read at even intervals, so the first look is where that would put the instant.
std::size_t MeterTrack::marks_before(Millis instant) const {
  const double share =
      static_cast<double>(instant - marked.start) / static_cast<double>(marked.end - marked.start + 1);
  const auto guess = static_cast<std::size_t>(share * static_cast<double>(marks.size() - 1)) + 1;
  if (guess < marks.size() && marks[guess - 1].at < instant && instant <= marks[guess].at) return guess;
  return static_cast<std::size_t>(std::ranges::lower_bound(marks, instant, {}, &MeterMark::at) -
                                  marks.begin());
}

MeterFacts& UnitHistory::later_meter(std::size_t meter) {
  if (later_meters_.size() < meter) later_meters_.resize(meter);
  return later_meters_[meter - 1];
}

std::span<const HostedPeriod> UnitHistory::stays_near(Period period) const {
  const auto first = std::ranges::partition_point(
      stays, [&](const HostedPeriod& stay) { return stay.reach <= period.start; });
  return {first, std::partition_point(first, stays.end(), [&](const HostedPeriod& stay) {
            return stay.period.start <= period.end;
          })};
}

FleetHistory::FleetHistory(Database& db) : db_(db), threshold_(db, kStays) {}

FleetHistory::Meter FleetHistory::meter(std::string_view name) {
  const auto index = static_cast<Meter>(std::ranges::find(meters_, name) - meters_.begin());
  if (index == meters_.size()) meters_.emplace_back(name);
  return index;
}

UnitHistory& FleetHistory::entry(Key key) {
  if (UnitHistory* scanned = scanned_units_.find(key)) return *scanned;
  UnitHistory& unit = units_[key];
  unit.key = key;
  return unit;
}

UnitHistory& FleetHistory::loaded(UnitHistory& unit) {
  if (unit.is_loaded_) return unit;
  if (!has_read_all_ && threshold_.is_passed()) read_all();
  if (!has_read_all_) read_one(unit);
  std::ranges::sort(unit.stays, {}, [](const HostedPeriod& stay) { return stay.period.start; });
  for (Millis reach = kDawn; HostedPeriod & stay : unit.stays)
    stay.reach = reach = std::max(reach, stay.period.end);
  unit.is_loaded_ = true;
  return unit;
}

void FleetHistory::read_one(UnitHistory& unit) {
  unit.may_have_marks_ = true;
  if (const auto choice = db_.integer(R"(
          SELECT runs_with_host FROM product_design_to_individual AS d
          CROSS JOIN product AS part ON part.key = d.relating_product WHERE d.key = ?1)",
                                      {unit.key})) {
    unit.runs_with_host = *choice != 0;
  }
  Rows rows = db_.query(R"(
      SELECT effectivity_start_date, effectivity_end_date, slot.relating_product_definition
      FROM product_in_attachment_slot AS s
      CROSS JOIN attachment_slot_on_product AS slot ON slot.key = s.relating_product_definition
      WHERE s.related_product_definition = ?1 AND s.realized)",
                        {unit.key});
  std::vector<HostedPeriod>& stays = stays_.emplace_back();
  while (rows.next()) stays.push_back({unit.key, rows.period(0), &entry(rows.integer(2))});
  unit.stays = stays;
  threshold_.count_lookups(1 + std::ssize(stays));
}

// They are in the order of their units.
void FleetHistory::adopt(std::vector<HostedPeriod> all) {
  std::vector<HostedPeriod>& stays = stays_.emplace_back(std::move(all));
  std::vector<UnitHistory> fitted;
  fitted.reserve(stays.size());
  for (auto first = stays.begin(), end = first; first != stays.end(); first = end) {
    const Key key = first->unit;
    end = std::find_if(first, stays.end(), [&](const HostedPeriod& stay) { return stay.unit != key; });
    const auto known = units_.find(key);
    UnitHistory& unit = known != units_.end() ? known->second : fitted.emplace_back();
    unit.key = key;
    if (!unit.is_loaded_) unit.stays = {first, end};
  }
  scanned_units_ = RowsByKey(std::move(fitted));
}

void FleetHistory::read_all() {
  has_read_all_ = true;
  std::vector<HostOfSlot> slots;
  for (Rows rows =
           db_.query("SELECT key, relating_product_definition FROM attachment_slot_on_product ORDER BY key");
       rows.next();) {
    slots.push_back({rows.integer(0), &entry(rows.integer(1))});
  }
  RowsByKey hosts(std::move(slots));
  std::vector<HostedPeriod> stays;
  stays.reserve(threshold_.room_for_rows());
  scan_aside(
      db_, [&](Database& reader) { read_all_stays(reader, hosts, stays); }, [this] { read_all_tracks(); });
  adopt(std::move(stays));
  for (Rows rows = db_.query(R"(
           SELECT d.key, runs_with_host FROM product AS part
           CROSS JOIN product_design_to_individual AS d ON d.relating_product = part.key
           WHERE part.kind = 'part' AND runs_with_host IS NOT NULL)");
       rows.next();) {
    entry(rows.integer(0)).runs_with_host = rows.integer(1) != 0;
  }
}

// Of the meters that have been asked about so far.
void FleetHistory::read_all_tracks() {
  for (const Key key : db_.keys(R"(SELECT DISTINCT definition FROM meter_reading UNION ALL
                                   SELECT DISTINCT definition FROM meter_reset)")) {
    UnitHistory& unit = entry(key);
    unit.may_have_marks_ = true;
    for (Meter meter = 0; meter < meters_.size(); ++meter) track(unit, meter);
  }
}

MeterTrack* FleetHistory::track(UnitHistory& unit, Meter meter) {
  if (!unit.may_have_marks_) return nullptr;
  MeterFacts& facts = unit.facts(meter);
  if (!facts.is_read) facts.track = read_track(unit.key, meter);
  facts.is_read = true;
  return facts.track;
}

MeterTrack* FleetHistory::read_track(Key unit, Meter meter) {
  std::vector<MeterMark> marks;
  for (Rows rows =
           db_.query("SELECT date, value, is_reset FROM meter_mark WHERE definition = ?1 AND meter = ?2",
                     {unit, meters_[meter]});
       rows.next();) {
    marks.push_back({rows.integer(0), rows.real(1), rows.integer(2) != 0});
  }
  if (marks.empty()) return nullptr;
  std::ranges::sort(marks, {},
                    [](const MeterMark& mark) { return std::tie(mark.at, mark.is_reset, mark.value); });
  MeterTrack& track = tracks_.emplace_back();
  track.readings = static_cast<std::size_t>(std::ranges::count(marks, false, &MeterMark::is_reset));
  // Rises are taken from the start of each meter's life, so that rounding does not add up.
  for (std::size_t i = 1, start = 0; i < marks.size(); ++i) {
    const bool is_twin = marks[i].at == marks[i - 1].at && marks[i].is_reset == marks[i - 1].is_reset;
    if (is_twin || (!marks[i].is_reset && marks[i].value < marks[i - 1].value)) track.is_contradicted = true;
    if (!marks[i].is_reset) {
      marks[i].risen = marks[start].risen + (marks[i].value - marks[start].value);
      continue;
    }
    marks[i].risen = marks[i - 1].risen;
    start = i;
    if (marks[i - 1].at < marks[i].at) track.blind_resets.push_back(i);
  }
  track.latest_rate = latest_rate_of(marks);
  track.marked = {marks.front().at, marks.back().at};
  track.marks.assign(marks.begin(), marks.end());
  return &track;
}

bool FleetHistory::is_of_fitted_part(const UnitHistory& unit) {
  const std::optional<Key> part = part_of_unit(db_, unit.key);
  if (!part) return false;
  const auto [known, is_new] = fitted_parts_.try_emplace(*part);
  if (is_new) {
    known->second = db_.exists(R"(
        SELECT 1 FROM product_design_to_individual AS d CROSS JOIN product_in_attachment_slot AS s
        WHERE d.relating_product = ?1 AND s.related_product_definition = d.key AND s.realized)",
                               {part});
  }
  return known->second;
}

bool FleetHistory::is_of_metered_part(const UnitHistory& unit, Meter meter) {
  const std::optional<Key> part = part_of_unit(db_, unit.key);
  if (!part) return false;
  const auto [known, is_new] = metered_parts_.try_emplace({*part, meter});
  if (is_new) {
    known->second = db_.exists(R"(
        SELECT 1 FROM product_design_to_individual AS d CROSS JOIN meter_reading AS r
        WHERE d.relating_product = ?1 AND r.definition = d.key AND r.meter = ?2)",
                               {part, meters_[meter]});
  }
  return known->second;
}

}  // namespace stepstore
