#include <algorithm>
#include <array>
#include <span>
#include <tuple>

#include "exchange/tables/catalog.hpp"
#include "exchange/tables/name_pool.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/model/meters/readings.hpp"

namespace stepstore::imports {
namespace reading_rows {

using Need = sheet::Field::Need;
using Type = sheet::Field::Type;

enum : std::size_t { kUnit, kPart, kMeter, kValue, kAt };
constexpr auto kFields = std::to_array<sheet::Field>({
    {"unit", Type::text, Need::value},
    {"part"},
    {"meter", Type::text, Need::value},
    {"value", Type::meter, Need::column},
    {"at", Type::instant, Need::value},
});

struct Reading {
  Key unit;
  NamePool::Number meter;
  bool on_bare_date;
  Millis at;
  RowNumber row;
  double value;

  [[nodiscard]] auto order() const { return std::tuple(unit, meter, at, row); }
};

// What a meter showed, and when.
struct Level {
  Millis at = kDawn;
  double value = 0;
};

// The longest choice of readings that never falls, by patience sorting, so that one mistyped value is blamed
// and not all that follow it. Going backwards makes it keep the earlier of two that are equally good.
std::vector<const Reading*> longest_rise(const std::vector<const Reading*>& readings) {
  constexpr auto kNone = static_cast<std::size_t>(-1);
  std::vector<std::size_t>
      starts;  // by length: where the rise of that length with the greatest first value starts
  std::vector<std::size_t> next(readings.size(), kNone);
  for (std::size_t i = readings.size(); i-- > 0;) {
    const auto place = std::ranges::partition_point(
        starts, [&](std::size_t j) { return readings[j]->value >= readings[i]->value; });
    if (place != starts.begin()) next[i] = *(place - 1);
    if (place == starts.end()) {
      starts.push_back(i);
    } else {
      *place = i;
    }
  }
  std::vector<const Reading*> rise;
  for (std::size_t i = starts.empty() ? kNone : starts.back(); i != kNone; i = next[i])
    rise.push_back(readings[i]);
  return rise;
}

class Readings {
 public:
  explicit Readings(Load& load) : load_(load), catalog_(load) {}

  void run() {
    while (load_.next_row()) load_.for_row(load_.table.row(), kUnit, [this] { read_row(); });
    std::ranges::sort(readings_, {}, &Reading::order);
    for (auto first = readings_.begin(); first != readings_.end();) {
      const auto last = std::find_if(first, readings_.end(), [&](const Reading& reading) {
        return reading.unit != first->unit || reading.meter != first->meter;
      });
      record_meter(highest_of_each_date({first, last}));
      first = last;
    }
  }

 private:
  void read_row() {
    const sheet::Table& table = load_.table;
    const sheet::Date& date = table.date(kAt).value();
    const auto read = [&](std::size_t field, std::string_view meter) {
      const std::optional<Quantity> value = table.quantity(field);
      if (!value) return;
      readings_.push_back({catalog_.existing_unit(kPart, kUnit), meters_.add(fold(meter)), date.is_bare(),
                           date.instant, table.row(), value->value});
    };
    for (std::size_t i = 0; i < load_.options.meters.size(); ++i)
      read(kFields.size() + i, load_.options.meters[i].field);
    if (!load_.options.meters.empty()) return;
    if (!table.quantity(kValue))
      load_.remark("no value", table.row_name(table.row()) + " has no value, so it is no reading");
    read(kValue, table.text(kMeter));
  }

  [[nodiscard]] std::size_t field_of(const Reading& reading) const {
    const auto& meters = load_.options.meters;
    const auto found = std::ranges::find_if(meters, [&](const sheet::Binding& meter) {
      return fold(meter.field) == meters_.text(reading.meter);
    });
    return found == meters.end() ? kValue : kFields.size() + static_cast<std::size_t>(found - meters.begin());
  }

  // Takes all of one meter, in order of time. Under `resets`, it enters each fall as one, and leaves it out.
  std::vector<Reading> highest_of_each_date(std::span<const Reading> readings) {
    std::vector<Reading> kept;
    Level level;
    while (!readings.empty()) {
      const auto same_date = [&](const Reading& other) {
        return other.at == readings.front().at && other.on_bare_date;
      };
      const auto count =
          static_cast<std::size_t>(std::ranges::find_if_not(readings, same_date) - readings.begin());
      const std::span<const Reading> day = readings.first(std::max<std::size_t>(count, 1));
      readings = readings.subspan(day.size());
      const Reading& low = *std::ranges::min_element(day, {}, &Reading::value);
      const Reading& high = *std::ranges::max_element(day, {}, &Reading::value);
      if (load_.options.resets) {
        const double before = level_before(low, level);
        const bool falls_in_day =
            low.row > high.row && !readings.empty() && readings.front().value < high.value;
        const bool falls = low.value < before || falls_in_day;
        level = {low.at, falls ? low.value : high.value};
        if (falls) enter_reset(low);
        if (falls && high.value < before) continue;
      }
      const bool low_is_reset = load_.options.resets && level.value == low.value;
      if (low.value != high.value && !low_is_reset) raise_stored(day, high);
      kept.push_back(high);
    }
    return kept;
  }

  // By the file or by the store, whichever has the later record.
  double level_before(const Reading& reading, Level in_file) {
    Rows row = load_.db.query(R"(
        SELECT * FROM (SELECT reading_date, false, value FROM meter_reading WHERE definition = ?1 AND meter = ?2
                         AND reading_date < ?3 ORDER BY reading_date DESC LIMIT 1) UNION ALL
        SELECT reset_date, true, value FROM meter_reset WHERE definition = ?1 AND meter = ?2 AND reset_date < ?3
        ORDER BY 1 DESC, 2 DESC)",
                              {reading.unit, meters_.text(reading.meter), reading.at});
    return row.next() && row.integer(0) > in_file.at ? row.real(2) : in_file.value;
  }

  void enter_reset(const Reading& reading) {
    load_.for_row(reading.row, field_of(reading), [&] {
      if (!reset_meter(load_.writer, reading.unit, meters_.text(reading.meter), reading.at, reading.value))
        return;
      load_.count("added", "reset");
      load_.remark(
          "reset",
          fmt::format(
              "{} is read as a new meter that shows {}; what ran since the reading before is not counted",
              load_.table.row_name(reading.row), reading.value));
    });
  }

  // An older copy of the log may have ended with a lower reading of this day.
  void raise_stored(std::span<const Reading> day, const Reading& high) {
    load_.remark("highest", fmt::format("{} has the highest of several readings on {}, which alone is kept",
                                        load_.table.row_name(high.row), describe(high.at)));
    std::optional<Key> lower;
    if (Rows row = load_.db.query(
            "SELECT key, value FROM meter_reading WHERE definition = ?1 AND meter = ?2 AND reading_date = ?3",
            {high.unit, meters_.text(high.meter), high.at});
        row.next() && std::ranges::count(day, row.real(1), &Reading::value) > 0) {
      lower = row.integer(0);
    }
    if (!lower || !load_.writer.update(kReadings, *lower, {{"value", high.value}})) return;
    load_.wrote(high.row, *lower);
    load_.count("updated", "reading");
  }

  // Between two resets it is one meter. A row that is itself a reset is no reading.
  void record_meter(const std::vector<Reading>& readings) {
    if (readings.empty()) return;
    std::vector<Level> resets;
    for (Rows rows = load_.db.query(
             "SELECT reset_date, value FROM meter_reset WHERE definition = ?1 AND meter = ?2 ORDER BY 1",
             {readings.front().unit, meters_.text(readings.front().meter)});
         rows.next();) {
      resets.push_back({rows.integer(0), rows.real(1)});
    }
    resets.push_back({kForever});
    auto next = readings.begin();
    for (const Level& reset : resets) {
      std::vector<Reading> life;
      for (; next != readings.end() && next->at <= reset.at; ++next) {
        if (next->at != reset.at || next->value != reset.value) life.push_back(*next);
      }
      record_life(life, field_of(readings.front()));
    }
  }

  void record_life(std::span<const Reading> readings, std::size_t field) {
    std::vector<const Reading*> plausible;
    for (const Reading& reading : readings) {
      if (load_.for_row(reading.row, field, [&] { require_fit_with_store(reading); }))
        plausible.push_back(&reading);
    }
    const std::vector<const Reading*> rise = longest_rise(plausible);
    for (auto next = rise.begin(); const Reading* reading : plausible) {
      load_.advance("writing readings", done_++, readings_.size());
      if (next != rise.end() && reading == *next) {
        record(**next++, field);
        continue;
      }
      const Reading& other = next != rise.begin() && next[-1]->value > reading->value ? *next[-1] : **next;
      advise_resets();
      load_.refuse(reading->row, field,
                   fmt::format("a meter never falls, but this reads {} at {}, and {} reads {} at {}",
                               reading->value, describe(reading->at), load_.table.row_name(other.row),
                               other.value, describe(other.at)));
    }
  }

  void require_fit_with_store(const Reading& reading) {
    const auto obstacle =
        obstacle_to_reading(load_.db, reading.unit, meters_.text(reading.meter), reading.at, reading.value);
    if (!obstacle) return;
    advise_resets();
    fail(ErrorCode::rule, "a meter never falls, but this reads {} at {}, and the store has {}", reading.value,
         describe(reading.at), describe_row(load_.db, *obstacle));
  }

  void advise_resets() {
    if (!load_.options.resets)
      load_.advice =
          "a reading is a running total, and not the time of one flight; if the meter was replaced, and no "
          "value is mistyped, add resets";
  }

  void record(const Reading& reading, std::size_t field) {
    load_.for_row(reading.row, field, [&] {
      if (record_reading(load_.writer, reading.unit, meters_.text(reading.meter), reading.at,
                         reading.value)) {
        load_.count("added", "reading");
      }
    });
  }

  Load& load_;
  Catalog catalog_;
  NamePool meters_;
  std::vector<Reading> readings_;
  std::size_t done_ = 0;
};

// Under `meters`, each has a field in place of `meter` and `value`.
void adapt(const Options& options, std::vector<sheet::Field>& fields) {
  if (options.meters.empty()) return;
  for (const std::size_t field : {kMeter, kValue})
    fields[field] = {.name = "", .match = sheet::Field::Match::never};
  for (const sheet::Binding& meter : options.meters) {
    if (meter.text.empty() || !meter.joined.empty())
      throw Error(ErrorCode::invalid, "a meter takes the header of one column", {}, meter.span);
    fields.push_back({.name = meter.field, .type = Type::meter, .need = Need::column, .header = meter.text});
  }
}

}  // namespace reading_rows

Subject readings() {
  return {"readings",
          reading_rows::kFields,
          [](Load& load) { reading_rows::Readings(load).run(); },
          "their meters would seem to have run less, and a task that is due could look as if it were not",
          std::nullopt,
          reading_rows::adapt};
}

}  // namespace stepstore::imports
