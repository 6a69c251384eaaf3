#include "store/model/maintenance/tasks.hpp"

#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/model/products/units.hpp"

namespace stepstore {

std::optional<Key> find_task(Database& db, Key product, std::string_view id) {
  return db.integer("SELECT key FROM action_method WHERE product = ?1 AND fold(id) = ?2",
                    {product, fold(id)});
}

Key add_task(Writer& writer, const Task& task) {
  require_id(task.id, task.is_limit ? "limit" : "task");
  if (const auto twin = find_task(writer.db(), task.product, task.id))
    fail(ErrorCode::rule, "{} exists already", describe_row(writer.db(), {kTasks, *twin}));
  const Key key = writer.insert(kTasks, make_key_near(task.product, {"task", task.product, fold(task.id)}),
                                {{"id", task.id},
                                 {"description", task.description},
                                 {"product", task.product},
                                 {"is_limit", task.is_limit}});
  for (const auto& [meter, amount] : task.intervals) set_interval(writer, key, meter, amount);
  return key;
}

void set_interval(Writer& writer, Key task, std::string_view meter, std::optional<double> amount) {
  require_id(meter, "meter");
  const std::string name = fold(meter);
  const auto present = writer.db().integer(
      "SELECT key FROM action_property WHERE definition = ?1 AND name = ?2", {task, name});
  if (!amount) {
    if (present) writer.erase({kIntervals, *present});
    return;
  }
  if (*amount <= 0) fail(ErrorCode::invalid, "an interval is more than 0, and {} is not", *amount);
  if (present) {
    writer.update(kIntervals, *present, {{"value", amount}});
    return;
  }
  writer.insert(kIntervals, make_key_near(task, {"interval", task, name}),
                {{"definition", task}, {"name", name}, {"value", amount}});
}

Key task_of_unit(Database& db, Key unit, std::string_view id) {
  std::vector<std::string> known;
  const std::string folded = fold(id);
  for (Rows rows = db.query(R"(SELECT t.key, t.id FROM unit_task CROSS JOIN action_method AS t ON t.key = task
                               WHERE unit = ?1)",
                            {unit});
       rows.next();) {
    if (fold(rows.text(1)) == folded) return rows.integer(0);
    known.push_back(quote_name(rows.text(1)));
  }
  throw Error(ErrorCode::name,
              fmt::format("{} has no task {}", describe_row(db, {"product", unit}), quote_name(id)),
              known.empty() ? "declare it with add task, on the unit or on its part" : suggest(id, known));
}

std::optional<Key> find_job(Database& db, const Job& job) {
  return db.integer(
      "SELECT key FROM executed_action WHERE item = ?1 AND +chosen_method = ?2 AND action_date = ?3",
      {job.unit, job.task, job.at});
}

bool perform_task(Writer& writer, const Job& job) {
  Database& db = writer.db();
  require_realized_unit(db, job.unit, "has had no work done on it");
  if (db.exists("SELECT 1 FROM action_method WHERE key = ?1 AND is_limit", {job.task})) {
    throw Error(ErrorCode::rule, describe_row(db, {kTasks, job.task}) + " cannot be performed",
                "a limit counts from new, and nothing starts it again");
  }
  if (const auto same = find_job(db, job))
    return job.reason && writer.update(kJobs, *same, {{"description", job.reason}});
  writer.insert(kJobs, make_key_near(job.unit, {"job", job.unit, job.task, job.at}),
                {{"chosen_method", job.task},
                 {"item", job.unit},
                 {"action_date", job.at},
                 {"description", job.reason}});
  return true;
}

}  // namespace stepstore
