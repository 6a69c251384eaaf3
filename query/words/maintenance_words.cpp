#include <array>
#include <string>

#include "query/arguments/assignments.hpp"
#include "query/vocabulary/hops.hpp"
#include "query/words/meters.hpp"
#include "query/words/words.hpp"
#include "store/base/digest.hpp"
#include "store/base/text.hpp"
#include "store/core/names.hpp"
#include "store/model/maintenance/module.hpp"
#include "store/model/maintenance/statuses.hpp"
#include "store/model/maintenance/tasks.hpp"
#include "store/model/products/products.hpp"

namespace stepstore {
namespace {

constexpr Hop kTaskToPart{kTasks, "key", "product",
                          "(SELECT kind FROM product WHERE key = $.product) = 'part'"};
constexpr Hop kTaskToUnit{kTasks, "key", "product",
                          "(SELECT kind FROM product WHERE key = $.product) = 'unit'"};
constexpr Hop kUnitToItsTasks{"unit_task", "unit", "task"};
constexpr Hop kJobToUnit{kJobs, "key", "item"};
constexpr Hop kJobToTask{kJobs, "key", "chosen_method"};
constexpr Hop kStatusToUnit{kUnitStatuses, "key", "item"};
constexpr Hop kDeadlineToUnit{"deadline", "key", "unit"};
constexpr Hop kDeadlineToTask{"deadline", "key", "task"};

constexpr std::array<std::string_view, 3> kStandings{"ok", "overdue", "unknown"};

// Each meter that the store knows is a field of a task: its interval.
void interval_fields(Database& db, const Kind& /*kind*/, Properties& found) {
  for (const std::string& meter :
       db.texts(fmt::format("SELECT * FROM ({}) UNION SELECT name FROM action_property UNION SELECT ?1",
                            kMeterNames),
                {kCalendarMeter})) {
    // The name is the user's text, so it goes into SQL as its bytes.
    found.attributes.push_back(
        {found.keep(replace_all(meter, " ", "_")), Type::real,
         found.keep(
             fmt::format("(SELECT value FROM action_property WHERE definition = $.key AND hex(name) = '{}')",
                         ascii_upper(to_hex(meter)))),
         "its interval by this meter"});
  }
}

void update_task(Writer& writer, Key task, const Assignments& fields) {
  for (const syntax::Assignment& given : fields.all()) {
    const std::string& field = given.field.text;
    if (field == "is_limit") {
      writer.update(kTasks, task, {{"is_limit", fields.required(fields.boolean(field), field)}});
    } else if (field != "id" && field != "description") {
      fields.blamed(
          field, [&] { set_interval(writer, task, meter_called(writer.db(), field), fields.number(field)); });
    }
  }
}

Kind task_kind() {
  return {
      .name = "task",
      .plural = "tasks",
      .help = "work that falls due by meters or by days, or a life limit; each meter is a field of it",
      .table = kTasks,
      .naming = &task_naming(),
      .shares_ids = true,
      .columns = {"id", "part", "unit", "is_limit", "intervals"},
      .order = {"id", "part", "unit"},
      .attributes = {text_column("$.id", "what identifies it on its part or unit"),
                     text_column("$.description", "free text"),
                     {"is_limit", Type::boolean, "$.is_limit",
                      "whether it is a limit, which cannot be performed"},
                     {.name = "intervals",
                      .sql = "shortest($.value) || ' ' || $.name",
                      .help = "after how much it falls due, whichever comes first",
                      .via = Hop{kIntervals, "definition", "key"},
                      .count = Count::many}},
      .steps = {{"part", "part", kTaskToPart, Count::one, "the part on whose units it falls due"},
                {"unit", "unit", kTaskToUnit, Count::one, "or else the one unit"},
                {"jobs", "job", reversed(kJobToTask), Count::many, "each time that it was done"},
                {"deadlines", "deadline", reversed(kDeadlineToTask), Count::many,
                 "where it stands on each unit"}},
      .properties = interval_fields,
      .settable = {"is_limit"},
      .update = update_task,
      .erasure = own_row,
  };
}

Kind job_kind() {
  return {
      .name = "job",
      .plural = "jobs",
      .help = "a task was done on a unit",
      .table = kJobs,
      .at = "$.action_date",
      .label = "at",
      .columns = {"unit", "task", "at", "reason"},
      .order = {"at", "unit", "task"},
      .attributes = {{"at", Type::instant, "$.action_date", "when"},
                     {.name = "reason", .sql = "$.description", .help = "why", .column = "description"},
                     {.name = "total",
                      .type = Type::real,
                      .sql = "meter_total({argument}, $.item, $.action_date)",
                      .help = "the unit's life by a meter at that time",
                      .arguments = kMeterNames}},
      .steps = {{"unit", "unit", kJobToUnit, Count::one, "what it was done on"},
                {"task", "task", kJobToTask, Count::one, "what was done"}},
      .settable = {"at"},
      .update =
          [](Writer& writer, Key job, const Assignments& fields) {
            if (fields.has("at"))
              writer.update(kJobs, job, {{"action_date", fields.required(fields.instant("at"), "at")}});
          },
      .erasure = own_row,
  };
}

Kind deadline_kind() {
  return {
      .name = "deadline",
      .plural = "deadlines",
      .help = "where a unit stands with one interval of a task, counted from its last job or else from new",
      .table = "deadline",
      .start = "-99999999999999",
      .end = "$.finish",
      .restates = true,
      .label = "summary",
      .columns = {"unit", "task", "meter", "interval", "elapsed", "remaining", "date", "status"},
      .order = {"unit", "task", "meter"},
      .attributes = {{.name = "meter",
                      .sql = "$.meter",
                      .help = "a meter, or days",
                      .ignores_case = true,
                      .values = "SELECT DISTINCT name FROM action_property"},
                     {"interval", Type::real, "$.amount", "after how much the task falls due"},
                     {"elapsed", Type::real, "deadline_value('elapsed', $.key, {until})",
                      "how much of that has gone; none if no reading bears on the unit"},
                     {"remaining", Type::real, "deadline_value('remaining', $.key, {until})",
                      "how much is left; less than 0 once it is overdue"},
                     {"date", Type::instant, "deadline_value('date', $.key, {until})",
                      "when it falls or fell due; for a meter, forecast from the last year's use"},
                     choice_attribute("status", "deadline_value('status', $.key, {until})",
                                      "unknown wherever the count may be short", kStandings),
                     {"summary", Type::text,
                      "(SELECT id FROM action_method WHERE key = $.task) || ' by ' || $.meter",
                      "the task and the meter, which stand for it in a column"}},
      .steps = {{"unit", "unit", kDeadlineToUnit, Count::one, "what it falls due on"},
                {"task", "task", kDeadlineToTask, Count::one, "what falls due"}},
  };
}

void update_status(Writer& writer, Key status, const Assignments& fields) {
  if (fields.has("name")) {
    const std::string name = fields.required(fields.text("name"), "name");
    require_id(name, "status");
    writer.update(kUnitStatuses, status, {{"name", trim(name)}});
  }
  if (fields.has("from"))
    writer.update(kUnitStatuses, status,
                  {{"effectivity_start_date", fields.required(fields.instant("from"), "from")}});
}

Kind status_kind() {
  constexpr std::string_view kNext = R"((SELECT min(effectivity_start_date) FROM state_observed
      WHERE item = $.item AND effectivity_start_date > $.effectivity_start_date))";
  static const std::string end = fmt::format("coalesce({}, {})", kNext, kForever);
  return {
      .name = "status",
      .plural = "statuses",
      .help = "what a unit is fit for; it holds until the unit's next status",
      .table = kUnitStatuses,
      .start = "$.effectivity_start_date",
      .end = end,
      .label = "name",
      .columns = {"unit", "name", "from", "to", "reason"},
      .order = {"from", "unit"},
      .attributes = {{.name = "name",
                      .sql = "$.name",
                      .help = "any text; unserviceable, quarantined, lost and scrapped bar an installation",
                      .ignores_case = true},
                     {"from", Type::instant, "$.effectivity_start_date", "when it begins"},
                     {"to", Type::instant, kNext, "when the next begins"},
                     {.name = "reason", .sql = "$.description", .help = "why", .column = "description"}},
      .steps = {{"unit", "unit", kStatusToUnit, Count::one, "whose it is"}},
      .settable = {"name", "from"},
      .update = update_status,
      .erasure = own_row,
  };
}

}  // namespace

void add_maintenance_words(Vocabulary& words) {
  for (const auto make : {task_kind, job_kind, deadline_kind, status_kind}) words.kinds.push_back(make());
  words.kind("part").steps.push_back(
      {"tasks", "task", reversed(kTaskToPart), Count::many, "those that fall due on its units"});
  Kind& unit = words.kind("unit");
  unit.attributes.push_back({.name = "status",
                             .sql = "$.name",
                             .help = "what it was last marked as",
                             .via = Hop{"unit_status", "unit", "key", "", "$.start", "$.finish"},
                             .ignores_case = true});
  unit.steps.insert(unit.steps.end(),
                    {{"tasks", "task", kUnitToItsTasks, Count::many, "its own and those of its part"},
                     {"jobs", "job", reversed(kJobToUnit), Count::many, "the tasks done on it"},
                     {"deadlines", "deadline", reversed(kDeadlineToUnit), Count::many, "its own"},
                     {"statuses", "status", reversed(kStatusToUnit), Count::many, "its own"}});

  const Route outward = any_number_of({hops::unit_to_host()});
  // A job belongs to where its unit was at that instant, and not to where it is when the question is asked.
  const Route job_to_slot = Hop{R"((
      SELECT j.key AS job, s.relating_product_definition AS slot FROM executed_action AS j
      JOIN product_in_attachment_slot AS s ON s.related_product_definition = j.item AND s.realized
        AND coalesce(s.effectivity_start_date <= action_date, true)
        AND coalesce(s.effectivity_end_date > action_date, true)))",
                                "job", "slot"};
  words.prepositions.insert(
      words.prepositions.end(),
      {{"task", "on", "part", kTaskToPart, "those that fall due on its units"},
       {"task", "of", "part", kTaskToPart, "the same"},
       {"task", "on", "unit", kTaskToUnit, "those that are declared on it alone"},
       {"task", "of", "unit", reversed(kUnitToItsTasks), "its own and those of its part"},
       {"job", "of", "unit", kJobToUnit, "done on it"},
       {"job", "of", "task", kJobToTask, "each time that it was done"},
       {"job", "in", "slot", job_to_slot, "done on a unit while it was fitted there"},
       {"job", "on", "unit", job_to_slot / hops::kSlotToHostView, "done on a unit while it was in its slots"},
       {"deadline", "of", "unit", kDeadlineToUnit, "its own"},
       {"deadline", "of", "task", kDeadlineToTask, "one for each unit and interval"},
       {"deadline", "within", "unit", kDeadlineToUnit / outward, "its own and those of all units within it"},
       {"deadline", "within", "slot", kDeadlineToUnit / outward / hops::kUnitToSlot,
        "of the units fitted there, or at any depth below"},
       {"status", "of", "unit", kStatusToUnit, "its own"}});
}

}  // namespace stepstore
