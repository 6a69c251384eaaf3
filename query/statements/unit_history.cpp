#include <algorithm>
#include <map>

#include "query/sql/calculator.hpp"
#include "query/sql/sets.hpp"
#include "query/statements/history_statements.hpp"
#include "query/syntax/formula.hpp"
#include "store/base/text.hpp"
#include "store/core/names.hpp"
#include "store/model/products/module.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxFittingDepth = 100;
constexpr std::size_t kStaysBetweenReports = 1000;

// A stay in a unit's slots, or at any depth below, while it was there.
struct Fitting {
  std::string position;  // as LEFT/FUEL
  Key unit;
  std::string id;
  Period stay;
  Period host;  // in which the unit that it was fitted on was within the outermost
  Text reason;

  [[nodiscard]] Period within() const { return stay & host; }
};

// `around` holds the units on the way here, since a store with conflicts may have a cycle.
void add_fittings(Call& call, std::vector<Key>& around, const std::string& path, Period period,
                  std::vector<Fitting>& all) {
  constexpr std::string_view kStaysOnUnit = R"(
      SELECT position.id, u.key, u.id, s.effectivity_start_date, s.effectivity_end_date, s.removal_reason
      FROM attachment_slot_on_product AS o
      CROSS JOIN product_in_attachment_slot AS s ON s.relating_product_definition = o.key AND s.realized
      CROSS JOIN product_definition_formation AS v ON v.key = o.key
      CROSS JOIN product AS position ON position.key = v.of_product
      CROSS JOIN product AS u ON u.key = s.related_product_definition
      WHERE o.relating_product_definition = ?1
        AND coalesce(s.effectivity_start_date < ?3, true) AND coalesce(s.effectivity_end_date > ?2, true))";
  if (around.size() > kMaxFittingDepth)
    fail(ErrorCode::limit, "units may be nested {} deep here", kMaxFittingDepth);
  const std::size_t first = all.size();
  for (Rows rows = call.db().query(kStaysOnUnit, {around.back(), period.start, period.end}); rows.next();)
    all.push_back(
        {path + rows.text(0), rows.integer(1), rows.text(2), rows.period(3), period, rows.optional_text(5)});
  for (std::size_t i = first, end = all.size(); i < end; ++i) {
    if (std::ranges::count(around, all[i].unit) > 0) continue;
    if ((i + 1) % kStaysBetweenReports == 0) call.monitor().progress("reading stays", i, 0);
    around.push_back(all[i].unit);
    add_fittings(call, around, all[i].position + '/', all[i].within(), all);
    around.pop_back();
  }
}

std::vector<Fitting> fittings_within(Call& call, Key unit, Period period) {
  std::vector<Key> around{unit};
  std::vector<Fitting> all;
  add_fittings(call, around, "", period, all);
  return all;
}

// diff

using Occupants = std::map<Key, std::string>;

// A unit whose id is that of a different one on the other side gets its part in front.
Value shown(Database& db, const Occupants& side, const Occupants& other) {
  std::vector<std::string> ids;
  ids.reserve(side.size());
  for (const auto& own : side) {
    const bool mistakable = std::ranges::any_of(
        other, [&](const auto& theirs) { return theirs.second == own.second && theirs.first != own.first; });
    ids.push_back(mistakable ? qualified_name(db, unit_naming(), own.first) : own.second);
  }
  std::ranges::sort(ids);
  if (ids.empty()) return {};
  return ids.size() == 1 ? Value(ids.front()) : Value(List(ids.begin(), ids.end()));
}

// logbook

// Of entries at one instant, a removal comes before the move or the installation that follows from it.
enum class Turn { removal, record, installation };

struct LogEntry {
  Millis at;
  Turn turn;
  std::string event;
  std::string detail;
  auto operator<=>(const LogEntry&) const = default;
};

std::string with_reason(const std::string& words, const Text& reason) {
  return reason ? words + ": " + *reason : words;
}

void log_own_stays(Database& db, Key unit, std::vector<LogEntry>& log) {
  constexpr std::string_view kOwnStays = R"(
      SELECT relating_product_definition, effectivity_start_date, effectivity_end_date, removal_reason
      FROM product_in_attachment_slot WHERE related_product_definition = ?1 AND realized)";
  for (Rows rows = db.query(kOwnStays, {unit}); rows.next();) {
    const std::string slot = qualified_name(db, slot_naming(), rows.integer(0));
    const Period stay = rows.period(1);
    log.push_back({stay.start, Turn::installation, "installation", "in " + slot});
    if (stay.end != kForever)
      log.push_back({stay.end, Turn::removal, "removal", with_reason("from " + slot, rows.optional_text(3))});
  }
}

// What came or went with the unit that it was fitted on is part of that unit's entry.
void log_fitting(const Fitting& fitting, std::vector<LogEntry>& log) {
  if (fitting.stay.start >= fitting.host.start)
    log.push_back({fitting.stay.start, Turn::installation, "installation",
                   fmt::format("{} in {}", fitting.id, fitting.position)});
  if (fitting.stay.end <= fitting.host.end && fitting.stay.end != kForever) {
    log.push_back({fitting.stay.end, Turn::removal, "removal",
                   with_reason(fmt::format("{} from {}", fitting.id, fitting.position), fitting.reason)});
  }
}

// The dated records of one unit, other than stays: each kind that is stored, and has a date and a step to its
// unit.
bool is_logged(const Kind& kind) {
  return kind.erasure != nullptr && kind.step("unit") != nullptr && kind.step("slot") == nullptr &&
         !(kind.at.empty() && kind.start.empty());
}

// Its usual columns make the detail, but for those that the entry has already.
void log_records(Context& context, const Kind& kind, Key unit, Period period, const std::string& whose,
                 std::vector<LogEntry>& log) {
  SqlStatement statement;
  sql::Definitions definitions;
  Things records{&kind, Selection(statement, definitions, context.ever())};
  records.selection.start_at(unit);
  records.selection.follow(reversed(kind.step("unit")->route));
  sql::Exprs values{sql::snippet(kind.at.empty() ? kind.start : kind.at, records.selection.row(kind.table))};
  records.selection.where(sql::binary(values.front(), ">=", statement.bind(period.start)));
  records.selection.where(sql::binary(values.front(), "<", statement.bind(period.end)));
  std::vector<Column> columns{{"at", Type::integer}};
  for (const std::string_view name : kind.columns) {
    if (name == "unit") continue;
    const Calculated value = Calculator(context, records).column(syntax::field_named(name), false);
    if (value.type == Type::instant) continue;
    values.push_back(value.sql);
    columns.push_back({std::string(name), value.type});
  }
  const Answer answer =
      answer_of(columns, {}, statement.run(context.db(), records.selection.query(std::move(values))));
  for (Row row; answer.rows->next(row);) {
    const Millis at = std::get<std::int64_t>(row.front());
    std::vector<std::string> words;
    for (const Value& value : std::span(row).subspan(1)) {
      if (!std::holds_alternative<Null>(value)) words.push_back(to_string(value));
    }
    log.push_back({at, Turn::record, std::string(kind.name), whose + join(words, ", ")});
  }
}

}  // namespace

Answer diff(Call& call) {
  const Key unit = call.thing("unit");
  std::map<std::string, std::pair<Occupants, Occupants>> positions;
  for (const bool later : {false, true}) {
    const Millis instant = call.time(later ? "after" : "before");
    for (Fitting& fitting : fittings_within(call, unit, {instant, instant + 1})) {
      auto& [before, after] = positions[fitting.position];
      (later ? after : before).emplace(fitting.unit, std::move(fitting.id));
    }
  }
  std::vector<Row> rows;
  for (const auto& [position, sides] : positions) {
    const auto& [before, after] = sides;
    if (before != after)
      rows.push_back({position, shown(call.db(), before, after), shown(call.db(), after, before)});
  }
  return answer_of(Shape::table, {{"position", Type::text}, {"before", Type::text}, {"after", Type::text}},
                   std::move(rows));
}

Answer logbook(Call& call) {
  Context& context = call.context();
  const Key unit = only_thing(context, call.set(), context.kind("unit"));
  std::vector<LogEntry> log;
  log_own_stays(call.db(), unit, log);
  const std::vector<Fitting> fittings = fittings_within(call, unit, {});
  for (const Fitting& fitting : fittings) log_fitting(fitting, log);
  for (const Kind& kind : context.vocabulary().kinds) {
    if (!is_logged(kind)) continue;
    log_records(context, kind, unit, {}, "", log);
    // While it is fitted, a unit's own moves say nothing of where it is.
    if (kind.name == "move") continue;
    for (const Fitting& fitting : fittings)
      log_records(context, kind, fitting.unit, fitting.within(),
                  fmt::format("{} in {}: ", fitting.id, fitting.position), log);
  }
  std::sort(log.begin(), log.end());

  const Scope scope = scope_of(context, call.set());
  const Period asked = time_of(call.set()) == nullptr
                           ? Period()
                           : Period{scope.instant ? kDawn : scope.period.start, scope.period.end};
  std::vector<Row> rows;
  for (LogEntry& entry : log) {
    if (entry.at < asked.start || entry.at >= asked.end) continue;
    rows.push_back({entry.at == kDawn ? Value() : Value(Instant(std::chrono::milliseconds(entry.at))),
                    std::move(entry.event), std::move(entry.detail)});
  }
  return answer_of(Shape::table, {{"at", Type::instant}, {"event", Type::text}, {"detail", Type::text}},
                   std::move(rows));
}

}  // namespace stepstore
