#include <algorithm>
#include <string>
#include <vector>

#include "query/statements/forms.hpp"
#include "query/syntax/guesses.hpp"
#include "query/words/meters.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/model/combine/combine.hpp"
#include "store/model/maintenance/statuses.hpp"
#include "store/model/maintenance/tasks.hpp"
#include "store/model/meters/readings.hpp"
#include "store/model/products/stays.hpp"
#include "store/model/products/unit_part.hpp"

namespace stepstore {
namespace {

std::string unit_words(Call& call, Key unit) { return describe_row(call.db(), {"product", unit}); }

// A task on a mistyped meter would never be counted.
void note_unread_meter(Call& call, const std::string& meter, Span span) {
  std::vector<std::string> known = call.db().texts(kMeterNames);
  const bool is_read = std::ranges::count(known, meter) > 0;
  if (is_read && meter == kCalendarMeter)
    call.report("a task's days are the calendar's, and not the meter days");
  if (is_read || meter == kCalendarMeter) return;
  if (const std::string hint = syntax::guess_at_interval(meter); !hint.empty())
    throw Error(ErrorCode::invalid, fmt::format("{} is not a meter, so the task would never fall due", meter),
                hint, span);
  known.emplace_back(kCalendarMeter);
  Suggestions nearest(meter);
  for (const std::string& name : known) nearest.consider(name);
  call.report(fmt::format("no unit has a reading of {}, so deadlines by it are unknown until one does{}{}",
                          meter, nearest.best() ? "; " : "", nearest.hint()));
}

// What follows the notice that the task `own` takes the place of `general`.
std::string lost_intervals(Database& db, Key general, Key own) {
  std::vector<std::string> lost;
  for (Rows rows = db.query(R"(SELECT name, value FROM action_property WHERE definition = ?1
                               AND name NOT IN (SELECT name FROM action_property WHERE definition = ?2) ORDER BY name)",
                            {general, own});
       rows.next();)
    lost.push_back(fmt::format("{} = {}", rows.text(0), format_number(rows.real(1))));
  return lost.empty() ? "" : fmt::format(", so the unit is not held to {}", join(lost, " or "));
}

void note_replaced_tasks(Call& call, Key key, const Task& task) {
  Database& db = call.db();
  const std::optional<Key> part = part_of_unit(db, task.product);
  if (const auto general = part ? find_task(db, *part, task.id) : std::nullopt) {
    call.report(fmt::format("on this unit it takes the place of {}{}", describe_row(db, {kTasks, *general}),
                            lost_intervals(db, *general, key)));
    return;
  }
  for (const Key own : db.keys(R"(SELECT t.key FROM product_design_to_individual AS d
                                  CROSS JOIN action_method AS t ON t.product = d.key
                                  WHERE d.relating_product = ?1 AND fold(t.id) = ?2 ORDER BY t.key)",
                               {task.product, fold(task.id)})) {
    call.report(fmt::format("on its unit, {} takes the place of this one{}", describe_row(db, {kTasks, own}),
                            lost_intervals(db, key, own)));
  }
}

void add_task_statement(Call& call) {
  const Assignments fields = call.fields();
  Task task{call.thing("owner"), call.text("id"), fields.text("description"), call.has("limit")};
  for (const syntax::Assignment& given : fields.all()) {
    const std::string& field = given.field.text;
    if (field == "description") continue;
    const std::string meter = meter_called(call.db(), field);
    task.intervals.emplace_back(meter, fields.required(fields.number(field), field));
    note_unread_meter(call, meter, given.field.span);
  }
  note_replaced_tasks(call, add_task(call.writer(), task), task);
}

void perform(Call& call) {
  const Millis at = call.time("time");
  const std::string id = call.text("task");
  for (const Key unit : call.things("unit")) {
    const Key task = blame(call.span("task"), [&] { return task_of_unit(call.db(), unit, id); });
    perform_task(call.writer(), {task, unit, at, call.reason()});
  }
}

void mark(Call& call) {
  Database& db = call.db();
  const std::string name = call.text("status");
  const Millis at = call.time("time");
  if (const auto meant = near_barring_status(name))
    call.report(fmt::format("{} does not bar an installation, but {} would", quote(name), quote(*meant)));
  for (const Key unit : call.things("unit")) {
    if (const auto earlier = db.integer(
            "SELECT key FROM state_observed WHERE item = ?1 AND effectivity_start_date = ?2 AND name != ?3",
            {unit, at, name})) {
      call.report("this replaces " + describe_row(db, {kUnitStatuses, *earlier}));
    }
    mark_unit(call.writer(), {unit, name, at, call.reason()});
    if (const auto stay = bars_installation(name) ? installation_at(db, unit, at) : std::nullopt)
      call.report("it is still fitted: " + describe_row(db, {kStays, *stay}));
  }
}

// Any word makes a new meter, so a typing error would too.
void note_new_meter(Call& call, const std::string& meter) {
  if (call.db().exists("SELECT 1 FROM meter_reading WHERE meter = ?1", {meter})) return;
  Suggestions nearest(meter);
  for (const std::string& known : call.db().texts(
           fmt::format("SELECT * FROM ({}) UNION SELECT name FROM action_property", kMeterNames))) {
    if (known == meter) return;
    const auto is_given = [&](const syntax::Assignment& other) { return fold(other.field.text) == known; };
    if (known != kCalendarMeter && std::ranges::none_of(call.fields().all(), is_given))
      nearest.consider(known);
  }
  if (const Text meant = nearest.best())
    call.report(fmt::format("{} is a new meter; if you meant {}, write: {}", meter, *meant,
                            call.context().connection().in_group() ? "rollback" : "undo last"));
}

void record_rising(Call& call, Key unit, const std::string& meter, Millis at, double value) {
  if (!record_reading(call.writer(), unit, meter, at, value)) return;
  const std::optional<RowRef> obstacle = obstacle_to_reading(call.db(), unit, meter, at, value);
  if (!obstacle) return;
  throw Error(ErrorCode::rule,
              fmt::format("a meter never falls: {}, and the reading of {} {} at {}",
                          describe_row(call.db(), *obstacle), value, meter, describe(at)),
              "if the meter was replaced, say so with reset");
}

void reset_after_last_reading(Call& call, Key unit, const std::string& meter, Millis at, double value) {
  if (!call.db().exists(
          "SELECT 1 FROM meter_reading WHERE definition = ?1 AND meter = ?2 AND reading_date = ?3",
          {unit, meter, at})) {
    call.report(fmt::format(
        "the old meter has no reading of {} at that instant; if you know its last, record it", meter));
  }
  reset_meter(call.writer(), unit, meter, at, value);
}

// For a statement whose fields are meters with their values.
template <typename Enter>
void enter_each_meter(Call& call, Enter enter) {
  const Assignments fields = call.fields();
  const Key unit = call.thing("unit");
  const Millis at = call.time("time");
  for (const syntax::Assignment& given : fields.all()) {
    const double value = fields.required(fields.number(given.field.text), given.field.text);
    const std::string meter = meter_called(call.db(), given.field.text);
    note_new_meter(call, meter);
    fields.blamed(given.field.text, [&] { enter(call, unit, meter, at, value); });
  }
}

void record(Call& call) { enter_each_meter(call, record_rising); }
void reset(Call& call) { enter_each_meter(call, reset_after_last_reading); }

void combine(Call& call) {
  const Key kept = call.thing("unit");
  std::vector<Key> duplicates = call.things("duplicates");
  std::erase(duplicates, kept);
  if (duplicates.empty())
    fail_at(call.span("duplicates"), ErrorCode::invalid, "there is no other unit to combine with it");
  for (const Key duplicate : duplicates) {
    const std::string words = unit_words(call, duplicate);
    const std::vector<std::string> dropped = combine_units(call.writer(), duplicate, kept);
    const std::string done = fmt::format("combined {} into {}", words, unit_words(call, kept));
    if (dropped.empty()) {
      call.confirm(done);
    } else {
      call.report(fmt::format("{}, without {}", done, join(dropped, " and ")));
    }
  }
}

}  // namespace

std::vector<StatementForm> maintenance_statements() {
  return {
      {"add task <id:name> on (part <owner:part> | unit <owner:unit>) [with <fields>]", Effect::writes,
       add_task_statement, "declares work that falls due; each field but description is a meter or days",
       "add task BORESCOPE on part CF34 with hours = 3000, days = 730"},
      {"add limit <id:name> on (part <owner:part> | unit <owner:unit>) [with <fields>]", Effect::writes,
       add_task_statement, "declares a life limit: a task that cannot be performed",
       "add limit LIFE on part HMU with landings = 20000"},
      {"perform <task:name> on <unit> [at <time>]", Effect::writes, perform,
       "records a job, from which the task counts again",
       R"(perform OVERHAUL on E4 at 2025-03-01 because "work order 12")"},
      {"mark <unit> as <status:text> [at <time>]", Effect::writes, mark,
       "gives a unit a status, which holds until its next", R"(mark E4 as "scrapped" at 2025-03-01)"},
      {"record <unit> with <fields> [at <time>]", Effect::writes, record,
       "records what a unit's meters show; each field is a meter",
       "record JET-1 with hours = 16000, landings = 11000 at 2025-06-01"},
      {"reset <unit> with <fields> [at <time>]", Effect::writes, reset,
       "records that meters were replaced, and what the new ones show",
       "reset JET-2 with hours = 0 at 2025-02-17"},
      {"combine <duplicates:unit> into <unit>", Effect::writes, combine,
       "makes two records of one thing into one; the history of the first comes along",
       "add unit E-1; combine E-1 into E1"},
  };
}

}  // namespace stepstore
