#include "store/model/meters/module.hpp"

#include <memory>

#include "store/core/breaches.hpp"
#include "store/db/statement_state.hpp"
#include "store/model/meters/doubts.hpp"
#include "store/model/meters/meters.hpp"
#include "store/model/meters/readings.hpp"

namespace stepstore {
namespace {

void check_meters(Database& db, Key unit, Breaches& found) {
  Rows rows = db.query(R"(
      SELECT earlier, earlier_is_reset, key, is_reset, same_date FROM (
        SELECT key, is_reset, value, lag(key) OVER meter AS earlier, lag(value) OVER meter AS earlier_value,
               lag(is_reset) OVER meter AS earlier_is_reset,
               date = lag(date) OVER meter AND is_reset = lag(is_reset) OVER meter AS same_date
        FROM meter_mark WHERE definition = ?1
        WINDOW meter AS (PARTITION BY meter ORDER BY date, is_reset, key))
      WHERE value < earlier_value AND NOT is_reset OR same_date)",
                       {unit});
  const auto mark = [&](int column) {
    return RowRef{rows.integer(column + 1) != 0 ? kResets : kReadings, rows.integer(column)};
  };
  while (rows.next()) {
    found.push_back(breach_of(
        db, "meter", unit, rows.integer(4) != 0 ? "a meter has one value at a time" : "a meter never falls",
        {mark(0), mark(2)}));
  }
}

// Selects a row if the new reset ?1 is alone at its instant, and the meter does not fall from it.
constexpr std::string_view kResetFits = R"(
    SELECT 1 FROM meter_reset AS r WHERE key = ?1
      AND NOT EXISTS (SELECT 1 FROM meter_reset WHERE definition = r.definition AND meter = r.meter
                        AND reset_date = r.reset_date AND key != ?1)
      AND coalesce((SELECT value >= r.value FROM meter_reading WHERE definition = r.definition
                      AND meter = r.meter AND reading_date > r.reset_date ORDER BY reading_date), true))";

struct Evaluation {
  Evaluation(Database& db, Monitor& monitor) : meters(db), doubts(db, monitor) {}

  Meters meters;
  MeterDoubts doubts;
};

// However seldom a meter is read, a figure for a period misleads if much of that period is past its readings.
bool is_much_of(Period part, Period whole) {
  constexpr Millis kShares = 10;
  return part.end - part.start > (whole.end - whole.start) / kShares;
}

// meter_used(meter, unit, since, until)
Cell used(Evaluation& evaluation, std::string_view meter, std::span<const std::int64_t> numbers) {
  const Period period{as_instant(numbers[1]), as_instant(numbers[2])};
  Run run = evaluation.meters.used(numbers[0], evaluation.meters.history().meter(meter), period);
  if (run.tail && period.start != kDawn && is_much_of(run.tail->period, period))
    run.cause_of(Doubt::stale) = run.tail->unit;
  evaluation.doubts.report(run, numbers[0], meter);
  return run.amount;
}

// meter_total(meter, unit, at)
Cell total(Evaluation& evaluation, std::string_view meter, std::span<const std::int64_t> numbers) {
  const Run run =
      evaluation.meters.total(numbers[0], evaluation.meters.history().meter(meter), as_instant(numbers[1]));
  evaluation.doubts.report(run, numbers[0], meter);
  return run.is_metered ? Cell(run.amount) : Cell();
}

void define_meter_functions(Database& db, Monitor& monitor) {
  const auto evaluations = std::make_shared<StatementState<Evaluation>>(db, monitor);
  StatefulFunction<Evaluation>{"meter_used", 3, used}.define(evaluations);
  StatefulFunction<Evaluation>{"meter_total", 2, total}.define(evaluations);
}

}  // namespace

Module meters_module() {
  return {
      .tables = {{.name = kReadings,
                  .descriptions = {{"the reading of <number> <word> on <product> at <instant>",
                                    "value, meter, definition, reading_date"}},
                  .aliases = {{"reading_date", "at"}},
                  .identity = {"definition", "meter", "reading_date"}},
                 {.name = kResets,
                  .descriptions = {{"the reset to <number> <word> on <product> at <instant>",
                                    "value, meter, definition, reset_date"}},
                  .aliases = {{"reset_date", "at"}},
                  .identity = {"definition", "meter", "reset_date"}}},
      // A reset that is changed or deleted may leave a fall behind, so only a new one can fit.
      .checkers = {{"meters",
                    {{.table = kReadings, .column = "definition", .safe_when_added = true},
                     {.table = kResets, .column = "definition", .safe_when_added = true},
                     {.table = kResets, .column = "definition", .fits = kResetFits}},
                    each_subject<check_meters>}},
      .dependences = {{"meter", kReadings, kResets, "SELECT definition FROM meter_reading WHERE key = ?1", "",
                       "definition"}},
      .define_sql = define_meter_functions,
  };
}

}  // namespace stepstore
