#include "store/model/meters/fleet_history.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "store/model/products/unit_part.hpp"

namespace stepstore {
namespace {

// Below this, the store's stays are not even counted.
constexpr std::int64_t kMinRowsBeforeScan = 5000;
// Roughly how many rows a scan reads in the time that an index takes to find one.
constexpr std::int64_t kScannedPerLookup = 16;

double latest_rate_of(const std::vector<MeterMark>& marks) {
  const MeterMark& last = marks.back();
  const auto within_year = std::ranges::upper_bound(marks, last.at - 365 * kMillisPerDay, {}, &MeterMark::at);
  const MeterMark& first = within_year == marks.begin() ? marks.front() : *(within_year - 1);
  return first.at == last.at ? 0 : (last.risen - first.risen) / static_cast<double>(last.at - first.at);
}

}  // namespace

std::span<const HostedPeriod> UnitHistory::stays_near(Period period) const {
  const auto first = std::ranges::partition_point(
      stays, [&](const HostedPeriod& stay) { return stay.reach <= period.start; });
  return {first, std::partition_point(first, stays.end(), [&](const HostedPeriod& stay) {
            return stay.period.start <= period.end;
          })};
}

FleetHistory::Meter FleetHistory::meter(std::string_view name) {
  const auto index = static_cast<Meter>(std::ranges::find(meters_, name) - meters_.begin());
  if (index == meters_.size()) meters_.emplace_back(name);
  return index;
}

UnitHistory& FleetHistory::entry(Key key) {
  UnitHistory& unit = units_[key];
  unit.key = key;
  return unit;
}

UnitHistory& FleetHistory::loaded(UnitHistory& unit) {
  if (unit.is_loaded_) return unit;
  if (!has_read_all_ && scan_is_cheaper()) read_all();
  if (!has_read_all_) read_one(unit);
  std::ranges::sort(unit.stays, {}, [](const HostedPeriod& stay) { return stay.period.start; });
  for (Millis reach = kDawn; HostedPeriod & stay : unit.stays)
    stay.reach = reach = std::max(reach, stay.period.end);
  unit.is_loaded_ = true;
  return unit;
}

bool FleetHistory::scan_is_cheaper() {
  if (rows_read_ < kMinRowsBeforeScan) return false;
  if (!stays_in_store_) stays_in_store_ = db_.integer("SELECT count(*) FROM product_in_attachment_slot");
  return rows_read_ * kScannedPerLookup > stays_in_store_;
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
  while (rows.next()) unit.stays.push_back({rows.period(0), &entry(rows.integer(2))});
  rows_read_ += 1 + std::ssize(unit.stays);
}

void FleetHistory::read_all() {
  has_read_all_ = true;
  std::unordered_map<Key, UnitHistory*> hosts;  // by slot
  for (Rows rows = db_.query("SELECT key, relating_product_definition FROM attachment_slot_on_product");
       rows.next();) {
    hosts.emplace(rows.integer(0), &entry(rows.integer(1)));
  }
  for (Rows rows = db_.query(R"(
           SELECT effectivity_start_date, effectivity_end_date, relating_product_definition,
                  related_product_definition FROM product_in_attachment_slot WHERE +realized)");
       rows.next();) {
    UnitHistory& unit = entry(rows.integer(3));
    const auto host = hosts.find(rows.integer(2));
    if (!unit.is_loaded_ && host != hosts.end()) unit.stays.push_back({rows.period(0), host->second});
  }
  for (Rows rows = db_.query(R"(
           SELECT d.key, runs_with_host FROM product AS part
           CROSS JOIN product_design_to_individual AS d ON d.relating_product = part.key
           WHERE part.kind = 'part' AND runs_with_host IS NOT NULL)");
       rows.next();) {
    entry(rows.integer(0)).runs_with_host = rows.integer(1) != 0;
  }
  for (const Key unit : db_.keys(R"(SELECT DISTINCT definition FROM meter_reading UNION ALL
                                    SELECT DISTINCT definition FROM meter_reset)")) {
    entry(unit).may_have_marks_ = true;
  }
}

MeterTrack* FleetHistory::track(UnitHistory& unit, Meter meter) {
  if (!unit.may_have_marks_) return nullptr;
  if (unit.tracks_.size() <= meter) unit.tracks_.resize(meter + 1);
  MeterTrack*& track = unit.tracks_[meter];
  if (track == nullptr) track = read_track(unit.key, meter);
  return track == &no_marks_ ? nullptr : track;
}

MeterTrack* FleetHistory::read_track(Key unit, Meter meter) {
  std::vector<MeterMark> marks;
  for (Rows rows =
           db_.query("SELECT date, value, is_reset FROM meter_mark WHERE definition = ?1 AND meter = ?2",
                     {unit, meters_[meter]});
       rows.next();) {
    marks.push_back({rows.integer(0), rows.real(1), rows.integer(2) != 0});
  }
  if (marks.empty()) return &no_marks_;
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
  track.marks = std::move(marks);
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
