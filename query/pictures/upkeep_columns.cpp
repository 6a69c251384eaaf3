#include "query/pictures/upkeep_columns.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <string>
#include <tuple>

#include "query/words/meters.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/model/maintenance/statuses.hpp"

namespace stepstore::assist {
namespace {

constexpr std::array<std::string_view, 3> kWorstFirst{"overdue", "unknown", "ok"};
constexpr std::size_t kDeadlineCells = 4;

struct NextDeadline {
  std::string task;
  const TaskInterval* interval;
  Standing standing;
  std::optional<Millis> date;
};

Text meter_asked_for(Call& call) {
  if (!call.has("meter")) return std::nullopt;
  std::string meter = meter_called(call.db(), call.text("meter"));
  const std::vector<std::string> known = call.db().texts(kMeterNames);
  if (std::ranges::count(known, meter) > 0) return meter;
  throw Error(ErrorCode::name, quote(meter) + " has never been recorded", suggest(meter, known),
              call.span("meter"));
}

}  // namespace

UpkeepColumns::UpkeepColumns(Call& call, Millis instant)
    : call_(call),
      db_(call.db()),
      instant_(instant),
      meter_(meter_asked_for(call)),
      wants_deadlines_(call.has("deadlines")),
      deadlines_(call.db(), call.monitor()) {}

void UpkeepColumns::add_columns(std::vector<Column>& columns) const {
  if (meter_) columns.push_back({fmt::format("total({})", *meter_), Type::real});
  if (wants_deadlines_)
    columns.insert(columns.end(), {{"next_task", Type::text},
                                   {"remaining", Type::text},
                                   {"due", Type::instant},
                                   {"deadline", Type::text}});
}

void UpkeepColumns::add_cells(const Key* unit, Row& row) {
  if (meter_) {
    const std::optional<double> total =
        unit != nullptr ? deadlines_.total(*unit, *meter_, instant_) : std::nullopt;
    row.push_back(total ? Value(*total) : Value());
  }
  if (!wants_deadlines_) return;
  if (unit != nullptr) note_barring_status(*unit);
  const Row cells = unit != nullptr ? next_deadline(*unit) : Row(kDeadlineCells);
  row.insert(row.end(), cells.begin(), cells.end());
}

// Its deadline may well be "ok", and the tree has no column that would say otherwise.
void UpkeepColumns::note_barring_status(Key unit) {
  if (const Text status = status_at(db_, unit, instant_); status && bars_installation(*status))
    call_.report(fmt::format("{} is {}", describe_row(db_, {"product", unit}), *status));
}

// A deadline that nobody can tell may be the next, so it comes before any that is in order. So may one that
// has no forecast, and then the share that is left decides instead of the date.
Row UpkeepColumns::next_deadline(Key unit) {
  if (deadlines_.end_of(unit) <= instant_) return Row(kDeadlineCells);
  std::vector<NextDeadline> candidates;
  for (const Deadline& deadline : deadlines_.of_unit(unit)) {
    const Standing standing = deadlines_.standing(deadline, instant_);
    candidates.push_back(
        {db_.text("SELECT id FROM action_method WHERE key = ?1", {deadline.interval->task}).value(),
         deadline.interval, standing, deadlines_.date(deadline, standing, instant_)});
  }
  if (candidates.empty()) return Row(kDeadlineCells);
  const bool all_dated =
      std::ranges::all_of(candidates, [](const NextDeadline& each) { return each.date.has_value(); });
  const NextDeadline& next = *std::ranges::min_element(candidates, {}, [&](const NextDeadline& each) {
    return std::tuple(std::ranges::find(kWorstFirst, each.standing.status),
                      all_dated ? each.date : std::nullopt,
                      each.standing.remaining.value_or(0) / each.interval->amount, each.task);
  });
  const std::optional<double> remaining = next.standing.remaining;
  return {next.task,
          remaining ? Value(fmt::format("{:.0f} {}", std::floor(*remaining), next.interval->meter)) : Value(),
          next.date ? Value(Instant(std::chrono::milliseconds(*next.date))) : Value(),
          std::string(next.standing.status)};
}

}  // namespace stepstore::assist
