#include "query/pictures/upkeep_columns.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <string>
#include <tuple>

#include "query/words/meters.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"

namespace stepstore::assist {
namespace {

constexpr std::array<std::string_view, 3> kWorstFirst{"overdue", "unknown", "ok"};
constexpr std::size_t kDeadlineCells = 3;

Text meter_asked_for(Call& call) {
  if (!call.has("meter")) return std::nullopt;
  std::string meter = fold(call.text("meter"));
  const std::vector<std::string> known = call.db().texts(kMeterNames);
  if (std::ranges::count(known, meter) > 0) return meter;
  throw Error(ErrorCode::name, quote(meter) + " has never been recorded", suggest(meter, known),
              call.span("meter"));
}

}  // namespace

UpkeepColumns::UpkeepColumns(Call& call, Millis instant)
    : db_(call.db()),
      instant_(instant),
      meter_(meter_asked_for(call)),
      wants_deadlines_(call.has("deadlines")),
      deadlines_(call.db(), call.monitor()) {}

void UpkeepColumns::add_columns(std::vector<Column>& columns) const {
  if (meter_) columns.push_back({fmt::format("total({})", *meter_), Type::real});
  if (wants_deadlines_)
    columns.insert(columns.end(),
                   {{"next_task", Type::text}, {"due", Type::instant}, {"deadline", Type::text}});
}

void UpkeepColumns::add_cells(const Key* unit, Row& row) {
  if (meter_) {
    const std::optional<double> total =
        unit != nullptr ? deadlines_.total(*unit, *meter_, instant_) : std::nullopt;
    row.push_back(total ? Value(*total) : Value());
  }
  if (!wants_deadlines_) return;
  const Row cells = unit != nullptr ? next_deadline(*unit) : Row(kDeadlineCells);
  row.insert(row.end(), cells.begin(), cells.end());
}

// A deadline that nobody can tell may be the next, so it comes before any that is in order.
Row UpkeepColumns::next_deadline(Key unit) {
  Row cells(kDeadlineCells);
  if (deadlines_.end_of(unit) <= instant_) return cells;
  std::optional<std::tuple<std::ptrdiff_t, Millis, std::string>> first;
  for (const Deadline& deadline : deadlines_.of_unit(unit)) {
    const std::string_view status = deadlines_.standing(deadline, instant_).status;
    const std::optional<Millis> date = deadlines_.date(deadline, instant_);
    const std::string task =
        db_.text("SELECT id FROM action_method WHERE key = ?1", {deadline.interval->task}).value();
    const std::tuple rank(std::ranges::find(kWorstFirst, status) - kWorstFirst.begin(),
                          date.value_or(kForever), task);
    if (first && *first <= rank) continue;
    first = rank;
    cells = {task, date ? Value(Instant(std::chrono::milliseconds(*date))) : Value(), std::string(status)};
  }
  return cells;
}

}  // namespace stepstore::assist
