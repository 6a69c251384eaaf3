#include <algorithm>
#include <string>
#include <vector>

#include "query/statements/fitness.hpp"
#include "query/statements/forms.hpp"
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
void note_unread_meter(Call& call, const std::string& meter) {
  std::vector<std::string> known = call.db().texts(kMeterNames);
  known.emplace_back(kCalendarMeter);
  if (std::ranges::count(known, fold(meter)) > 0) return;
  Suggestions nearest(meter);
  for (const std::string& name : known) nearest.consider(name);
  call.report(fmt::format("no unit has a reading of {}, so deadlines by it are unknown until one does{}{}",
                          meter, nearest.best() ? "; " : "", nearest.hint()));
}

void add_task_statement(Call& call) {
  const Assignments fields = call.fields();
  Task task{call.thing("owner"), call.text("id"), fields.text("description"), call.has("limit")};
  for (const syntax::Assignment& given : fields.all()) {
    const std::string& field = given.field.text;
    if (field == "description") continue;
    task.intervals.emplace_back(field, fields.required(fields.number(field), field));
    note_unread_meter(call, field);
  }
  add_task(call.writer(), task);
  const std::optional<Key> part = part_of_unit(call.db(), task.product);
  if (const auto general = part ? find_task(call.db(), *part, task.id) : std::nullopt)
    call.report("on this unit it takes the place of " + describe_row(call.db(), {kTasks, *general}));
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
    if (const auto stay = installation_at(db, unit, at); stay && bars_installation(name))
      call.report("it is still fitted: " + describe_row(db, {kStays, *stay}));
  }
}

void reset(Call& call) {
  const Assignments fields = call.fields();
  const Key unit = call.thing("unit");
  const Millis at = call.time("time");
  for (const syntax::Assignment& given : fields.all()) {
    const std::string& meter = given.field.text;
    const double value = fields.required(fields.number(meter), meter);
    if (!call.db().exists(
            "SELECT 1 FROM meter_reading WHERE definition = ?1 AND meter = ?2 AND reading_date = ?3",
            {unit, fold(meter), at})) {
      call.report(fmt::format(
          "the old meter has no reading of {} at that instant; if you know its last, record it", meter));
    }
    fields.blamed(meter, [&] { reset_meter(call.writer(), unit, meter, at, value); });
  }
}

void swap_units(Call& call) {
  const Key first = call.thing("unit");
  const Key second = call.thing("other");
  const Millis at = call.time("time");
  if (first == second) fail_at(call.span("other"), ErrorCode::invalid, "a unit cannot swap with itself");
  for (const Key unit : {first, second}) {
    if (installation_at(call.db(), unit, at)) continue;
    throw Error(ErrorCode::rule, fmt::format("{} is not fitted at {}", unit_words(call, unit), describe(at)),
                "to put a spare in another unit's place, use replace");
  }
  Stay one = remove_unit(call.writer(), first, at, call.reason());
  Stay other = remove_unit(call.writer(), second, at, call.reason());
  if (one.slot == other.slot) fail(ErrorCode::invalid, "the two units are in one slot already");
  std::swap(one.unit, other.unit);
  for (const Stay& stay : {one, other}) {
    install(call.writer(), stay);
    note_unfitness(call, stay.unit, at);
  }
}

void combine(Call& call) {
  const Key kept = call.thing("unit");
  std::vector<Key> duplicates = call.things("duplicates");
  std::erase(duplicates, kept);
  if (duplicates.empty())
    fail_at(call.span("duplicates"), ErrorCode::invalid, "there is no other unit to combine with it");
  for (const Key duplicate : duplicates) {
    const std::string words = unit_words(call, duplicate);
    const std::vector<std::string> dropped = combine_units(call.writer(), duplicate, kept);
    call.report(fmt::format("combined {} into {}{}{}", words, unit_words(call, kept),
                            dropped.empty() ? "" : ", without ", join(dropped, " and ")));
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
      {"reset <unit> with <fields> [at <time>]", Effect::writes, reset,
       "records that meters were replaced, and what the new ones show",
       "reset JET-2 with hours = 0 at 2025-02-17"},
      {"swap <unit> with <other:unit> [at <time>]", Effect::writes, swap_units,
       "puts two fitted units in each other's places", "swap E1 with E2 at 2025-04-01"},
      {"combine <duplicates:unit> into <unit>", Effect::writes, combine,
       "makes two records of one thing into one; the history of the first comes along",
       "add unit E-1; combine E-1 into E1"},
  };
}

}  // namespace stepstore
