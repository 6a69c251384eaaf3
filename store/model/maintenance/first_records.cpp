#include "store/model/maintenance/first_records.hpp"

#include <algorithm>
#include <string>
#include <string_view>

#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxSingleLookups = 2000;

// The dates come in the order of FirstRecords::Dates. A unit that has slots gets a row without any.
constexpr std::string_view kEarliestDates = R"(
    SELECT * FROM (
      SELECT definition AS unit, min(reading_date), min(reading_date) FILTER (WHERE value > 0), NULL
      FROM meter_reading GROUP BY definition UNION ALL
      SELECT relating_product_definition, NULL, NULL, NULL FROM attachment_slot_on_product
      GROUP BY relating_product_definition UNION ALL
      SELECT definition, NULL, NULL, min(reset_date) FROM meter_reset GROUP BY definition UNION ALL
      SELECT item, NULL, NULL, min(effectivity_start_date) FROM applied_location_assignment
      GROUP BY item UNION ALL
      SELECT item, NULL, NULL, min(effectivity_start_date) FROM state_observed GROUP BY item UNION ALL
      SELECT item, NULL, NULL, min(action_date) FROM executed_action GROUP BY item))";

// Asked of one unit at a time, since to ask it of all is to visit nearly every page of the stays.
constexpr std::string_view kFirstStayInSlots = R"(
    SELECT min((SELECT min(effectivity_start_date) FROM product_in_attachment_slot
                WHERE relating_product_definition = slot.key AND realized))
    FROM attachment_slot_on_product AS slot WHERE relating_product_definition = ?1)";

}  // namespace

// Of that unit, or of all.
void FirstRecords::read(std::optional<Key> unit) {
  static const std::string of_one = concat({kEarliestDates, " WHERE unit = ?1"});
  for (Rows rows = unit ? db_.query(of_one, {unit}) : db_.query(kEarliestDates); rows.next();) {
    Dates& dates = dates_[rows.integer(0)];
    int column = 1;
    for (Millis* date : {&dates.reading, &dates.reading_above_zero, &dates.other}) {
      if (!rows.is_null(column)) *date = std::min(*date, rows.integer(column));
      ++column;
    }
  }
  has_read_all_ = !unit;
}

FirstRecord FirstRecords::of(Key unit) {
  if (!has_read_all_ && dates_.try_emplace(unit).second)
    read(dates_.size() <= kMaxSingleLookups ? std::optional(unit) : std::nullopt);
  const auto known = dates_.find(unit);
  if (known != dates_.end() && !known->second.stay_in_slots)
    known->second.stay_in_slots = db_.integer(kFirstStayInSlots, {unit}).value_or(kForever);
  const Dates dates = known == dates_.end() ? Dates() : known->second;

  FirstRecord first;
  Millis first_stay = dates.stay_in_slots.value_or(kForever);
  for (const HostedPeriod& stay : history_.unit(unit).stays_near({kDawn, first_stay})) {
    const bool is_undated = stay.period.start == kDawn;
    first.has_undated_stay = first.has_undated_stay || is_undated;
    first_stay = std::min(first_stay, is_undated ? stay.period.end : stay.period.start);
    if (!is_undated) break;
  }
  if (const Millis at = std::min({first_stay, dates.reading, dates.other}); at != kForever) first.at = at;
  first.came_used =
      dates.reading != kForever && dates.reading_above_zero == dates.reading && dates.reading <= first_stay;
  return first;
}

}  // namespace stepstore
