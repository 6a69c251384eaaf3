// Logs of what happened to units that the store has: removals, jobs and statuses.

#include <array>
#include <map>
#include <utility>

#include "exchange/tables/places.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/maintenance/statuses.hpp"
#include "store/model/maintenance/tasks.hpp"
#include "store/model/products/stays.hpp"

namespace stepstore::imports {
namespace event_rows {

using Need = sheet::Field::Need;
using Type = sheet::Field::Type;

enum : std::size_t {
  kUnit,
  kPart,
  kAt,
  kReason,
  kWhat,
  kLocation = kWhat,
  kLocationCategory,
  kLocationParent
};

template <typename... Others>
constexpr auto fields_with(Others... others) {
  return std::array<sheet::Field, kWhat + sizeof...(others)>{{{"unit", Type::text, Need::value},
                                                              {"part"},
                                                              {"at", Type::instant, Need::value},
                                                              {"reason"},
                                                              others...}};
}
constexpr auto kRemovalFields =
    fields_with(sheet::Field{"location"}, sheet::Field{"location_category"}, sheet::Field{"location_parent"});
constexpr auto kJobFields = fields_with(sheet::Field{"task", Type::text, Need::value});
constexpr auto kStatusFields = fields_with(sheet::Field{"status", Type::text, Need::value});

// Calls `load_row` with the unit of each row.
template <typename LoadRow>
void for_each_event(Load& load, Catalog& catalog, LoadRow load_row) {
  while (load.next_row()) {
    Key unit = 0;
    if (load.for_row(load.table.row(), kUnit, [&] { unit = catalog.existing_unit(kPart, kUnit); }))
      load.for_row(load.table.row(), {}, [&] { load_row(unit, load.table.instant(kAt).value()); });
  }
}

// The stay that a removal ends, or has ended, and when. One that starts on the bare date of the removal has
// that day, unless a stay before it ends then.
std::optional<std::pair<Key, Millis>> stay_to_end(Database& db, Key unit, const sheet::Date& date) {
  Rows rows = db.query(R"(
      SELECT key, effectivity_start_date, effectivity_end_date FROM product_in_attachment_slot
      WHERE related_product_definition = ?1 AND realized AND coalesce(effectivity_end_date >= ?2, true)
        AND coalesce(effectivity_start_date < ?3, true) ORDER BY effectivity_start_date LIMIT 1)",
                       {unit, date.instant, date.end()});
  if (!rows.next()) return std::nullopt;
  const Period stay = rows.period(1);
  return std::pair(rows.integer(0),
                   stay.start < date.instant ? date.instant : std::min(stay.end, date.end()));
}

void load_removals(Load& load) {
  Catalog catalog(load);
  Places places(load, catalog);
  std::vector<Sighting> sightings;
  std::map<Key, RowNumber> ended;  // by stay
  for_each_event(load, catalog, [&](Key unit, Millis at) {
    const sheet::Table& table = load.table;
    const auto [key, end] =
        stay_to_end(load.db, unit, table.date(kAt).value()).value_or(std::pair(Key{0}, at));
    const Stay stay = key == 0 ? Stay() : read_stay(load.db, key);
    const RowNumber first_row = ended.try_emplace(key, table.row()).first->second;
    if (stay.period.end != end) {
      if (key != 0 && first_row != table.row())
        fail(ErrorCode::rule, "{} ends the same stay at {}", table.row_name(first_row),
             describe(stay.period.end));
      const Text reason = load.text(kReason);
      remove_unit(load.writer, unit, end,
                  reason ? reason : stay.removal_reason);  // says why, if there is no stay
      load.count(stay.period.end == kForever ? "closed" : "shortened", "installation");
    } else if (!stay.removal_reason &&
               load.writer.update(kStays, key, {{"removal_reason", load.text(kReason)}})) {
      load.count("updated", "installation");
    }
    load.describes(table.row(), key, false);
    const PlaceName name{table.text(kLocation), table.text(kLocationCategory), table.text(kLocationParent)};
    if (const auto place = places.find(name, Places::Missing::is_refused))
      sightings.push_back({unit, end, table.row(), *place});
  });
  record_sightings(load, std::move(sightings), kLocation);
}

void load_jobs(Load& load) {
  Catalog catalog(load);
  for_each_event(load, catalog, [&](Key unit, Millis at) {
    Job job{task_of_unit(load.db, unit, load.table.text(kWhat)), unit, at, load.text(kReason)};
    // A reason is only ever filled in, so that rows which differ in it do not overwrite each other.
    const std::optional<Key> known = find_job(load.db, job);
    if (known &&
        load.db.exists("SELECT 1 FROM executed_action WHERE key = ?1 AND description IS NOT NULL", {*known}))
      return;
    if (perform_task(load.writer, job)) load.count(known ? "updated" : "added", "job");
  });
}

void load_statuses(Load& load) {
  Catalog catalog(load);
  std::map<std::pair<Key, Millis>, RowNumber> rows;
  for_each_event(load, catalog, [&](Key unit, Millis at) {
    const std::string name(load.table.text(kWhat));
    if (const auto [first, is_first] = rows.try_emplace({unit, at}, load.table.row()); !is_first) {
      if (fold(status_at(load.db, unit, at).value_or("")) == fold(name)) return;
      fail(ErrorCode::rule, "{} gives that unit another status at the same time",
           load.table.row_name(first->second));
    }
    if (const auto meant = near_barring_status(name)) {
      load.remark("near miss",
                  fmt::format("the status {} bars no installation, as {} would", quote(name), quote(*meant)));
    }
    if (mark_unit(load.writer, {unit, name, at, load.text(kReason)})) load.count("recorded", "status");
    load.wrote(load.table.row(),
               load.db
                   .integer("SELECT key FROM state_observed WHERE item = ?1 AND effectivity_start_date = ?2",
                            {unit, at})
                   .value_or(0));
  });
}

}  // namespace event_rows

Subject removals() {
  return {"removals", event_rows::kRemovalFields, event_rows::load_removals,
          "their units would seem to be fitted still", ItemKind::stay};
}

Subject jobs() {
  return {"jobs", event_rows::kJobFields, event_rows::load_jobs,
          "their tasks would seem not to have been done"};
}

Subject statuses() {
  return {"statuses", event_rows::kStatusFields, event_rows::load_statuses,
          "their units would keep an earlier status, and one that is unfit could be installed"};
}

}  // namespace stepstore::imports
