#include "store/model/meters/readings.hpp"

#include <string>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/model/products/units.hpp"

namespace stepstore {
namespace {

struct Ledger {
  std::string_view table;
  std::string_view noun;
  std::string_view date_column;
  std::string_view same_instant;
};

constexpr Ledger kReadingLedger{
    kReadings, "reading", "reading_date",
    "SELECT key, value FROM meter_reading WHERE definition = ?1 AND meter = ?2 AND reading_date = ?3"};
constexpr Ledger kResetLedger{
    kResets, "reset", "reset_date",
    "SELECT key, value FROM meter_reset WHERE definition = ?1 AND meter = ?2 AND reset_date = ?3"};

// The new row, unless the store has it already.
std::optional<Key> enter(Writer& writer, const Ledger& ledger, Key unit, std::string_view meter, Millis at,
                         double value) {
  Database& db = writer.db();
  require_id(meter, "meter");
  require_realized_unit(db, unit, "has no meters yet");
  const std::string name = fold(meter);
  if (Rows same = db.query(ledger.same_instant, {unit, name, at}); same.next()) {
    if (same.real(1) == value) return std::nullopt;
    throw Error(ErrorCode::rule,
                fmt::format("{} contradicts {}", value, describe_row(db, {ledger.table, same.integer(0)})),
                fmt::format("change that {} with update, or delete it", ledger.noun));
  }
  return writer.insert(
      ledger.table, make_key_near(unit, {ledger.noun, unit, name, at}),
      {{"definition", unit}, {"meter", name}, {ledger.date_column, at}, {"value", meter_value(value)}});
}

}  // namespace

double meter_value(double value) {
  if (value < 0) fail(ErrorCode::invalid, "a meter counts up from 0, so it cannot read {}", value);
  return value;
}

std::optional<RowRef> obstacle_to_reading(Database& db, Key unit, std::string_view meter, Millis at,
                                          double value) {
  constexpr std::string_view kNeighbours = R"(
      SELECT key, false FROM (SELECT key, value, reading_date FROM meter_reading
                              WHERE definition = ?1 AND meter = ?2 AND reading_date < ?3
                              ORDER BY reading_date DESC LIMIT 1)
      WHERE value > ?4 AND NOT EXISTS (SELECT 1 FROM meter_reset WHERE definition = ?1 AND meter = ?2
                                       AND reset_date >= reading_date AND reset_date < ?3)
      UNION ALL
      SELECT key, true FROM (SELECT key, value FROM meter_reset
                             WHERE definition = ?1 AND meter = ?2 AND reset_date < ?3
                             ORDER BY reset_date DESC LIMIT 1) WHERE value > ?4
      UNION ALL
      SELECT key, false FROM (SELECT key, value, reading_date FROM meter_reading
                              WHERE definition = ?1 AND meter = ?2 AND reading_date > ?3
                              ORDER BY reading_date LIMIT 1)
      WHERE value < ?4 AND NOT EXISTS (SELECT 1 FROM meter_reset WHERE definition = ?1 AND meter = ?2
                                       AND reset_date >= ?3 AND reset_date < reading_date))";
  Rows row = db.query(kNeighbours, {unit, fold(meter), at, value});
  if (!row.next()) return std::nullopt;
  return RowRef{row.integer(1) != 0 ? kResets : kReadings, row.integer(0)};
}

// The rule passes over a reading that is added here, so that one more costs the same however many there are.
// Only one that its neighbours contradict is handed to the rule.
bool record_reading(Writer& writer, Key unit, std::string_view meter, Millis at, double value) {
  const std::optional<Key> reading = enter(writer, kReadingLedger, unit, meter, at, value);
  if (reading && obstacle_to_reading(writer.db(), unit, meter, at, value)) {
    const Table& table = writer.tables().get(kReadings);
    writer.enforcer().watch(
        {.table = &table, .key = *reading, .after = writer.tables().read(table, *reading).value().cells},
        Enforcer::Origin::merged);
  }
  return reading.has_value();
}

bool reset_meter(Writer& writer, Key unit, std::string_view meter, Millis at, double value) {
  return enter(writer, kResetLedger, unit, meter, at, value).has_value();
}

}  // namespace stepstore
