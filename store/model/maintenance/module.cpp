#include "store/model/maintenance/module.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <span>
#include <string>

#include "store/core/breaches.hpp"
#include "store/model/maintenance/deadline_table.hpp"
#include "store/model/maintenance/statuses.hpp"
#include "store/model/maintenance/tasks.hpp"
#include "store/model/products/module.hpp"
#include "store/model/products/stays.hpp"

namespace stepstore {
namespace {

void check_task_id(Database& db, Key task, Breaches& found) {
  report_twins(db, kTasks, R"(SELECT twin.key FROM action_method AS t CROSS JOIN action_method AS twin
                              WHERE t.key = ?1 AND twin.product = t.product AND fold(twin.id) = fold(t.id))",
               task, found);
}

// One copy can set an interval while another combines the task with its twin.
void check_intervals(Database& db, Key task, Breaches& found) {
  for (Rows twins = db.query(R"(SELECT min(key), max(key) FROM action_property WHERE definition = ?1
                                GROUP BY name HAVING count(*) > 1)",
                             {task});
       twins.next();) {
    found.push_back(breach_of(db, "one value", task, "a task has one interval in each meter",
                              {{kIntervals, twins.integer(0)}, {kIntervals, twins.integer(1)}}));
  }
}

// One copy can enter a job while another corrects the date of its own entry of it.
void check_repeated_jobs(Database& db, Key unit, Breaches& found) {
  for (Rows twins = db.query(R"(SELECT min(key), max(key) FROM executed_action WHERE item = ?1
                                GROUP BY +chosen_method, action_date HAVING count(*) > 1)",
                             {unit});
       twins.next();) {
    found.push_back(breach_of(db, "duplicate", unit, "a job is recorded once",
                              {{kJobs, twins.integer(0)}, {kJobs, twins.integer(1)}}));
  }
}

void check_job(Database& db, Key job, Breaches& found) {
  Rows row = db.query(R"(
      SELECT t.key FROM executed_action AS j CROSS JOIN action_method AS t ON t.key = j.chosen_method
      WHERE j.key = ?1 AND t.is_limit)",
                      {job});
  if (!row.next()) return;
  found.push_back(
      breach_of(db, "limit", job, "a limit cannot be performed", {{kJobs, job}, {kTasks, row.integer(0)}}));
}

void check_statuses_of(Database& db, Key unit, Breaches& found) {
  for (Rows twins = db.query(R"(SELECT min(key), max(key) FROM state_observed WHERE item = ?1
                                GROUP BY effectivity_start_date HAVING count(*) > 1)",
                             {unit});
       twins.next();) {
    found.push_back(breach_of(db, "one status", unit, "a unit has one status at a time",
                              {{kUnitStatuses, twins.integer(0)}, {kUnitStatuses, twins.integer(1)}}));
  }
  Rows rows = db.query(R"(
      SELECT stay.key, status.key, status.name FROM unit_status AS status
      CROSS JOIN product_in_attachment_slot AS stay
      WHERE status.unit = ?1 AND stay.related_product_definition = ?1 AND stay.realized
        AND stay.effectivity_start_date >= status.start AND stay.effectivity_start_date < status.finish)",
                       {unit});
  while (rows.next()) {
    if (!bars_installation(rows.text(2))) continue;
    found.push_back(breach_of(db, "status", unit, "a unit is not installed while it is " + rows.text(2),
                              {{kStays, rows.integer(0)}, {kUnitStatuses, rows.integer(1)}}));
  }
}

void check_statuses(Database& db, std::span<const Key> units, Breaches& found) {
  if (!db.exists("SELECT 1 FROM state_observed")) return;
  for (const Key unit : units) {
    if (db.exists("SELECT 1 FROM state_observed WHERE item = ?1", {unit})) check_statuses_of(db, unit, found);
  }
}

// SQL: whether the status `s` allows an installation.
std::string allows_installation() {
  return fmt::format("fold(s.name) NOT IN ('{}')", fmt::join(kBarringStatuses, "', '"));
}

// Selects a row if the new status ?1 is alone at its instant, and bars no installation before the next.
std::string status_fits() {
  return fmt::format(R"(
      SELECT 1 FROM unit_status AS s WHERE key = ?1
        AND NOT EXISTS (SELECT 1 FROM state_observed
                        WHERE item = s.unit AND effectivity_start_date = s.start AND key != ?1)
        AND ({} OR NOT EXISTS (SELECT 1 FROM product_in_attachment_slot WHERE related_product_definition = s.unit
                               AND effectivity_start_date >= s.start AND effectivity_start_date < s.finish)))",
                     allows_installation());
}

// Likewise if no status bars the start of the stay ?1.
std::string stay_fits() {
  return fmt::format(R"(
      SELECT 1 FROM product_in_attachment_slot AS stay WHERE key = ?1 AND coalesce(
        (SELECT {} FROM state_observed AS s WHERE item = related_product_definition
           AND s.effectivity_start_date <= stay.effectivity_start_date
         ORDER BY s.effectivity_start_date DESC), true))",
                     allows_installation());
}

std::vector<ModuleTable> maintenance_tables() {
  return {
      {.name = kTasks,
       .descriptions = {{"<word> <task>", "iif(is_limit, 'limit', 'task'), key"}},
       .aliases = {{"is_limit", "is_limit", true}},
       .mere_spelling = "id",
       .identity = {"id", "product"}},
      {.name = kIntervals,
       .descriptions = {{"the interval in <word> of <task>", "name, definition"}},
       .identity = {"definition", "name"},
       .key_recipes = {{"SELECT 'interval', definition, name FROM action_property WHERE key = ?1",
                        kBitsOfNeighbour}}},
      {.name = kJobs,
       .descriptions = {{"the job <name> on <product> at <instant>",
                         "(SELECT id FROM action_method WHERE key = chosen_method), item, action_date"}},
       .aliases = {{"action_date", "at"}, {"description", "reason"}},
       .identity = {"chosen_method", "item", "action_date"}},
      {.name = kUnitStatuses,
       .descriptions = {{"the status <name> of <product> from <instant>",
                         "name, item, effectivity_start_date"}},
       .aliases = {{"effectivity_start_date", "from"}, {"description", "reason"}},
       .identity = {"item", "effectivity_start_date"}},
  };
}

}  // namespace

const Naming& task_naming() {
  constexpr std::string_view kOfOwner = "SELECT n.key, n.id FROM action_method AS n WHERE n.product = ?2";
  constexpr std::string_view kPart = R"(
      SELECT p.key FROM action_method AS t CROSS JOIN product AS p ON p.key = t.product
      WHERE t.key = ?1 AND p.kind = 'part')";
  constexpr std::string_view kUnit = R"(
      SELECT p.key FROM action_method AS t CROSS JOIN product AS p ON p.key = t.product
      WHERE t.key = ?1 AND p.kind = 'unit')";
  static const Naming naming{"task",
                             "SELECT n.key, n.id FROM action_method AS n WHERE true",
                             "SELECT id FROM action_method WHERE key = ?1",
                             Naming::Match::id,
                             {{&part_naming(), kOfOwner, kPart}, {&unit_naming(), kOfOwner, kUnit}}};
  return naming;
}

Module maintenance_module() {
  constexpr std::string_view kUnitOfStay =
      "SELECT related_product_definition FROM product_in_attachment_slot WHERE key = ?1";
  static const std::string fitting_status = status_fits();
  static const std::string fitting_stay = stay_fits();
  return {
      .tables = maintenance_tables(),
      .namings = {&task_naming()},
      .checkers =
          {
              {"task ids",
               {{.table = kTasks, .column = "key", .safe_when_added = true}},
               each_subject<check_task_id>,
               true},
              {"intervals",
               {{.table = kIntervals, .column = "definition", .safe_when_added = true}},
               each_subject<check_intervals>},
              {"repeated jobs",
               {{.table = kJobs, .column = "item", .safe_when_added = true}},
               each_subject<check_repeated_jobs>},
              {"jobs",
               {{.table = kJobs, .column = "key", .safe_when_added = true},
                {kTasks, "key", "SELECT key FROM executed_action WHERE chosen_method = ?1", true}},
               each_subject<check_job>},
              // A status that is changed or deleted may lengthen the one before it, so only a new one can
              // fit.
              {"statuses",
               {{.table = kUnitStatuses, .column = "item", .safe_when_added = true},
                {.table = kUnitStatuses, .column = "item", .fits = fitting_status},
                {.table = kStays, .column = "related_product_definition", .fits = fitting_stay}},
               check_statuses},
          },
      .dependences = {{"status", kStays, kUnitStatuses, kUnitOfStay, "", "item"}},
      .define_sql = define_deadlines,
  };
}

}  // namespace stepstore
