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
#include "store/model/products/module.hpp"
#include "store/model/products/units.hpp"

namespace stepstore::imports {
namespace reading_rows {

using Need = sheet::Field::Need;
using Type = sheet::Field::Type;

enum : std::size_t { kUnit, kPart, kMeter, kValue, kAt };
constexpr auto kFields = std::to_array<sheet::Field>({
    {"unit", Type::text, Need::value},
    {"part"},
    {"meter", Type::text, Need::value},
    {"value", Type::meter, Need::value},
    {"at", Type::instant, Need::value},
});

struct Reading {
  Key unit;
  NamePool::Number meter;
  Millis at;
  RowNumber row;
  double value;

  [[nodiscard]] auto order() const { return std::tuple(unit, meter, at, row); }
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
      record_meter({first, last});
      first = last;
    }
  }

 private:
  void read_row() {
    const sheet::Table& table = load_.table;
    const NamePool::Number unit = unit_names_.add(table.text(kUnit), part_names_.add(table.text(kPart)));
    units_.resize(unit_names_.size());
    if (!units_[unit]) units_[unit] = find_unit();
    readings_.push_back({*units_[unit], meters_.add(fold(table.text(kMeter))), *table.instant(kAt),
                         table.row(), table.quantity(kValue)->value});
  }

  Key find_unit() {
    std::optional<Key> part;
    if (const Text name = load_.text(kPart)) {
      part = catalog_.find_part(*name);
      if (!part) throw catalog_.unknown(part_naming(), *name);
    }
    const std::string_view name = load_.table.text(kUnit);
    const std::optional<Key> unit = catalog_.find_unit(part, name);
    if (!unit) throw catalog_.unknown(unit_naming(), name, catalog_.units_of(part));
    return *unit;
  }

  // All of one meter, in order of time.
  void record_meter(std::span<const Reading> readings) {
    std::vector<const Reading*> plausible;
    for (const Reading& reading : readings) {
      if (load_.for_row(reading.row, kValue, [&] { require_fit_with_store(reading); }))
        plausible.push_back(&reading);
    }
    const std::vector<const Reading*> rise = longest_rise(plausible);
    for (auto next = rise.begin(); const Reading* reading : plausible) {
      load_.advance("writing readings", done_++, readings_.size());
      if (next != rise.end() && reading == *next) {
        record(**next++);
        continue;
      }
      const Reading& other = next != rise.begin() && next[-1]->value > reading->value ? *next[-1] : **next;
      load_.refuse(
          reading->row, kValue,
          fmt::format("a meter never falls, but this reads {} at {}, and row {} reads {} at {}",
                      reading->value, describe(reading->at), other.row, other.value, describe(other.at)));
    }
  }

  void require_fit_with_store(const Reading& reading) {
    const auto obstacle =
        load_.db.integer(R"(
        SELECT key FROM (SELECT key, value FROM meter_reading
                         WHERE definition = ?1 AND meter = ?2 AND reading_date < ?3
                         ORDER BY reading_date DESC LIMIT 1) WHERE value > ?4 UNION ALL
        SELECT key FROM (SELECT key, value FROM meter_reading
                         WHERE definition = ?1 AND meter = ?2 AND reading_date > ?3
                         ORDER BY reading_date LIMIT 1) WHERE value < ?4)",
                         {reading.unit, meters_.text(reading.meter), reading.at, reading.value});
    if (!obstacle) return;
    fail(ErrorCode::rule, "a meter never falls, but this reads {} at {}, and the store has {}", reading.value,
         describe(reading.at), describe_row(load_.db, {"meter_reading", *obstacle}));
  }

  void record(const Reading& reading) {
    load_.for_row(reading.row, kValue, [&] {
      if (record_reading(load_.writer, reading.unit, meters_.text(reading.meter), reading.at,
                         reading.value)) {
        load_.count("added", "reading");
      }
    });
  }

  Load& load_;
  Catalog catalog_;
  NamePool part_names_;
  NamePool unit_names_;
  NamePool meters_;
  std::vector<std::optional<Key>> units_;  // by name
  std::vector<Reading> readings_;
  std::size_t done_ = 0;
};

}  // namespace reading_rows

Subject readings() {
  return {"readings", reading_rows::kFields, [](Load& load) { reading_rows::Readings(load).run(); }};
}

}  // namespace stepstore::imports
