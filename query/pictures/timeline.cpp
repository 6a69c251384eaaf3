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
  return stays;
}

TimelineBar drawn_bar(const Row& row, bool by_unit) {
  const std::size_t host = by_unit ? 1 : 0;
  const std::string slot = to_string(row[host]) + '/' + to_string(row[host + 1]);
  const std::string unit = to_string(row[by_unit ? 0 : 2]);
  return {by_unit ? unit : slot, by_unit ? slot : unit, bar_of(row), to_string(row[kReason])};
}

}  // namespace

Answer timeline(Call& call) {
  Stays stays = stays_of(call);
  return answer_of(Shape::timeline, std::move(stays.columns), std::move(stays.rows));
}

void draw_timeline(Call& call) {
  const Stays stays = stays_of(call);
  if (stays.rows.empty()) fail_at(call.span("set"), ErrorCode::invalid, "there are no stays to draw");
  if (stays.rows.size() > kMaxBarsDrawn) {
    fail_at(call.span("set"), ErrorCode::limit, "a drawing may have {} stays, and these are {}",
            kMaxBarsDrawn, stays.rows.size());
  }
  std::vector<TimelineBar> bars;
  bars.reserve(stays.rows.size());
  for (const Row& row : stays.rows) bars.push_back(drawn_bar(row, stays.by_unit));
  const bool one_lane = bars.front().lane == bars.back().lane;
  const std::string_view noun = stays.by_unit ? "unit" : "slot";
  const std::string title = one_lane ? fmt::format("Timeline of {} {}", noun, bars.front().lane)
                                     : fmt::format("Timeline by {}", noun);

  OutputFile file(call.text("file"), call.overwrite());
  file.write(timeline_svg(title, bars));
  file.commit();
  call.report(fmt::format("drew {} in {}", counted(bars.size(), "stay"), call.text("file")));
}

}  // namespace stepstore::assist
