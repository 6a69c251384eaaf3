#include <algorithm>
#include <map>
#include <utility>

#include "query/pictures/timeline_svg.hpp"
#include "query/pictures/views.hpp"
#include "query/sql/questions.hpp"
#include "query/sql/sets.hpp"
#include "query/syntax/formula.hpp"
#include "store/base/text.hpp"

namespace stepstore::assist {
namespace {

constexpr std::size_t kMaxBarsDrawn = 20'000;

// A row says in three cells whose stay it is, and then when it was.
constexpr std::size_t kFrom = 3;
constexpr std::size_t kTo = 4;
constexpr std::size_t kReason = 5;

struct Stays {
  bool by_unit = false;
  std::vector<Column> columns = {};
  std::vector<Row> rows = {};
  TimelineFrame frame = {};
};

TimeAxis::Bar bar_of(const Row& row) {
  const auto bound = [](const Value& value) {
    return std::holds_alternative<Instant>(value) ? std::optional(std::get<Instant>(value)) : std::nullopt;
  };
  return {bound(row[kFrom]), bound(row[kTo])};
}

std::vector<syntax::Column> columns_named(const std::vector<std::string_view>& names) {
  std::vector<syntax::Column> columns;
  columns.reserve(names.size());
  for (const std::string_view name : names) columns.push_back({syntax::field_named(name)});
  return columns;
}

syntax::Question question_for(const syntax::Set& set, const Kind& kind) {
  const bool are_stays = kind.name == "installation" || kind.name == "plan";
  if (!are_stays && kind.step("installations") == nullptr) {
    fail_at(set.span, ErrorCode::invalid, "a timeline is of slots, units, installations or plans, not of {}",
            kind.plural);
  }
  syntax::Question question{.mode = {are_stays ? "" : "history"}, .set = set};
  if (kind.name == "unit") {
    question.select = columns_named({"unit", "host", "slot", "from", "to", "reason"});
    question.order_by = columns_named({"unit", "from"});
  } else {
    question.select =
        columns_named({"host", "slot", "unit", "from", "to", kind.name == "plan" ? "description" : "reason"});
    question.order_by = columns_named({"host", "slot", "from"});
  }
  return question;
}

Instant instant_at(Millis millis) { return Instant(std::chrono::milliseconds(millis)); }

// A margin leaves room for the mark of today, and for the arrow of an open end.
TimeAxis::Bar span_to_today(const std::vector<Row>& rows, Instant today) {
  Instant first = today;
  Instant last = today;
  bool has_open_start = false;
  for (const Row& row : rows) {
    const TimeAxis::Bar bar = bar_of(row);
    has_open_start |= !bar.from;
    for (const std::optional<Instant>& end : {bar.from, bar.to}) {
      first = std::min(first, end.value_or(today));
      last = std::max(last, end.value_or(today));
    }
  }
  if (last - first < std::chrono::hours(1)) first -= std::chrono::days(1);
  const std::chrono::milliseconds margin = (last - first) / 10;
  return {has_open_start ? first - margin : first, last + margin};
}

// Of the slots on units, since one on a part holds nothing. They come in the order of the rows.
std::vector<TimelineFrame::EmptyLane> empty_lanes(Context& context, const syntax::Set& slots,
                                                  const std::vector<Row>& rows) {
  std::map<std::pair<std::string, std::string>, std::size_t> lane_ends;
  for (std::size_t i = 0; i < rows.size(); ++i)
    lane_ends[{to_string(rows[i][0]), to_string(rows[i][1])}] = i + 1;
  const Answer answer = ask(context, {.set = slots,
                                      .select = columns_named({"host", "id", "stage"}),
                                      .order_by = columns_named({"host", "id"})});
  std::vector<TimelineFrame::EmptyLane> lanes;
  std::size_t next = 0;
  for (Row slot; answer.rows->next(slot);) {
    std::pair name(to_string(slot[0]), to_string(slot[1]));
    if (const auto lane = lane_ends.find(name); lane != lane_ends.end()) {
      next = std::max(next, lane->second);
    } else if (to_string(slot[2]) != "design") {
      lanes.push_back({next, std::move(name.first), std::move(name.second)});
    }
  }
  return lanes;
}

TimelineFrame frame_of(const std::vector<Row>& rows, const Scope& scope, Millis now) {
  const Instant today = instant_at(now);
  if (scope.instant || scope.period.start == kDawn || scope.period.end == kForever)
    return {.span = span_to_today(rows, today), .today = today, .emptiness = "never filled"};
  const bool holds_today = scope.period.start <= now && now < scope.period.end;
  return {.span = {instant_at(scope.period.start), instant_at(scope.period.end)},
          .today = holds_today ? std::optional(today) : std::nullopt,
          .emptiness = "empty throughout"};
}

// All of their history, unless the set says `during`.
Stays stays_of(Call& call) {
  Context& context = call.context();
  const Kind& kind = *SetCompiler(context).compile(call.set()).kind;
  const Scope scope = scope_of(context, call.set());
  Answer answer = ask(context, question_for(call.set(), kind));
  Stays stays{kind.name == "unit", std::move(answer.columns)};
  for (Row row; answer.rows->next(row);) {
    if (scope.instant || !(period_of(bar_of(row)) & scope.period).empty()) stays.rows.push_back(row);
  }
  stays.frame = frame_of(stays.rows, scope, context.now());
  if (kind.name == "slot") stays.frame.empty_lanes = empty_lanes(context, call.set(), stays.rows);
  return stays;
}

std::vector<TimelineLane> lanes_of(const Stays& stays) {
  std::vector<TimelineLane> lanes;
  auto empty = stays.frame.empty_lanes.begin();
  for (std::size_t i = 0; i <= stays.rows.size(); ++i) {
    for (; empty != stays.frame.empty_lanes.end() && empty->before == i; ++empty)
      lanes.push_back({empty->host + '/' + empty->slot});
    if (i == stays.rows.size()) break;
    const Row& row = stays.rows[i];
    const std::size_t host = stays.by_unit ? 1 : 0;
    const std::string slot = to_string(row[host]) + '/' + to_string(row[host + 1]);
    const std::string unit = to_string(row[stays.by_unit ? 0 : 2]);
    const std::string& name = stays.by_unit ? unit : slot;
    if (lanes.empty() || lanes.back().name != name) lanes.push_back({name});
    lanes.back().bars.push_back({stays.by_unit ? slot : unit, bar_of(row), to_string(row[kReason])});
  }
  return lanes;
}

}  // namespace

Answer timeline(Call& call) {
  Stays stays = stays_of(call);
  Answer answer = answer_of(Shape::timeline, std::move(stays.columns), std::move(stays.rows));
  answer.frame = std::make_shared<TimelineFrame>(std::move(stays.frame));
  return answer;
}

void draw_timeline(Call& call) {
  const Stays stays = stays_of(call);
  const std::vector<TimelineLane> lanes = lanes_of(stays);
  if (lanes.empty()) fail_at(call.span("set"), ErrorCode::invalid, "there are no stays to draw");
  if (stays.rows.size() > kMaxBarsDrawn) {
    fail_at(call.span("set"), ErrorCode::limit, "a drawing may have {} stays, and these are {}",
            kMaxBarsDrawn, stays.rows.size());
  }
  const std::string_view noun = stays.by_unit ? "unit" : "slot";
  const std::string title = lanes.size() == 1 ? fmt::format("Timeline of {} {}", noun, lanes.front().name)
                                              : fmt::format("Timeline by {}", noun);

  OutputFile file(call.text("file"), call.overwrite());
  file.write(timeline_svg(title, lanes, stays.frame));
  file.commit();
  call.confirm(fmt::format("drew {} in {}", counted(stays.rows.size(), "stay"), call.text("file")));
}

}  // namespace stepstore::assist
