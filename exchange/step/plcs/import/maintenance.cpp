#include <optional>
#include <string>
#include <vector>

#include "exchange/step/plcs/import/dates.hpp"
#include "exchange/step/plcs/import/values.hpp"
#include "exchange/step/plcs/maintenance_mapping.hpp"
#include "store/base/fail.hpp"
#include "store/model/maintenance/statuses.hpp"
#include "store/model/maintenance/tasks.hpp"

// A method is a task only if its purpose says so, since nothing else tells what its properties mean. Any
// dated state that was observed of a unit is a status.
namespace stepstore::part21 {
namespace {

struct Assigned {
  Instance assignment;
  const ImportedProduct* product;
};

// The parts and units that `subject` is assigned to, directly or through a version or a view.
std::vector<Assigned> assigned_products(const Import& import, Instance subject, const Relation& kind) {
  std::vector<Assigned> found;
  for (const Instance assignment : subject.users(kind.entity, kind.from)) {
    const Instance single = assignment.follow(kind.to);
    for (const Instance item : single ? std::vector{single} : assignment.follow_all(kind.to)) {
      const ImportedProduct* product = import.product_of(item);
      if (product != nullptr && product->kind != ProductKind::slot) found.push_back({assignment, product});
    }
  }
  return found;
}

void import_host_choice(Import& import, Instance property) {
  const ImportedProduct* part = import.product_of(property.follow(import.mapping.property.to));
  const Instance item = property_named(import, property.follow(import.mapping.property.to), kRunsWithHost);
  const std::string_view choice = item.text(import.mapping.text_item.to);
  if (part == nullptr || part->kind != ProductKind::part || (choice != "true" && choice != "false"))
    fail(ErrorCode::invalid, "{} is true or false, and of a part", kRunsWithHost);
  import.writer.update("product", part->key, {{"runs_with_host", choice == "true"}});
}

double interval_amount(const MaintenanceMapping& mapping, Instance interval) {
  for (const Instance link : interval.users(mapping.interval_value.entity, mapping.interval_value.from)) {
    for (const Instance item : link.follow(mapping.interval_value.to).follow_all("items")) {
      if (const auto amount = item["value_component"].number(); amount > 0) return amount.value_or(0);
    }
  }
  fail(ErrorCode::invalid, "the interval #{} has no number above 0", interval.number());
}

void import_task(Import& import, const MaintenanceMapping& mapping, Instance method) {
  Task task{.id = import.text(method, "name").value_or(""),
            .description = import.text(method, "description"),
            .is_limit = method.text(mapping.task.to) == kLimitPurpose};
  for (const Instance interval : method.users(mapping.interval.entity, mapping.interval.to)) {
    if (interval.text("description") == kTaskInterval)
      task.intervals.emplace_back(interval.text("name"), interval_amount(mapping, interval));
  }
  for (const Assigned& owner : assigned_products(import, method, mapping.applying)) {
    task.product = owner.product->key;
    const std::optional<Key> known = find_task(import.writer.db(), task.product, task.id);
    import.bind(method, known ? *known : add_task(import.writer, task));
  }
}

void import_job(Import& import, const MaintenanceMapping& mapping, Instance activity, Key task) {
  const std::optional<Millis> at = date_of(import, activity);
  if (!at) return import.leave_in_source(activity, "a job needs a date");
  for (const Assigned& subject : assigned_products(import, activity, mapping.performing)) {
    if (!subject.product->realized) continue;
    const Job job{task, subject.product->key, *at, import.text(activity, "description")};
    perform_task(import.writer, job);
    import.bind(activity, find_job(import.writer.db(), job).value());
  }
}

void import_status(Import& import, Instance state, const Assigned& subject) {
  const Text name = name_or_class(import, state);
  std::optional<Millis> from = date_of(import, subject.assignment);
  if (!from) from = date_of(import, state);
  if (!name || !from) return import.leave_in_source(subject.assignment, "a status needs a name and a date");
  mark_unit(import.writer, {subject.product->key, *name, *from, import.text(state, "description")});
  const auto key = import.writer.db().integer(
      "SELECT key FROM state_observed WHERE item = ?1 AND effectivity_start_date = ?2",
      {subject.product->key, from});
  import.origins.emplace_back(key.value(), subject.assignment.number());
}

}  // namespace

void import_maintenance(Import& import) {
  const MaintenanceMapping mapping = maintenance_mapping(import.is_arm ? Model::arm : Model::mim);
  for (const Instance property : import.graph.all(import.mapping.property.entity)) {
    if (property.text("description") == kRunsWithHost)
      import.attempt(property, [&] { import_host_choice(import, property); });
  }
  for (const Instance method : import.graph.all(mapping.task.entity)) {
    const std::string_view purpose = method.text(mapping.task.to);
    if (purpose == kTaskPurpose || purpose == kLimitPurpose)
      import.attempt(method, [&] { import_task(import, mapping, method); });
  }
  for (const Instance activity : import.graph.all(mapping.job.entity)) {
    if (const std::optional<Key> task = import.row_of(activity.follow(mapping.job.to)))
      import.attempt(activity, [&] { import_job(import, mapping, activity, *task); });
  }
  for (const Instance state : import.graph.all(kObservedState.entity)) {
    for (const Assigned& subject : assigned_products(import, state, mapping.marking)) {
      if (subject.product->kind == ProductKind::unit)
        import.attempt(subject.assignment, [&] { import_status(import, state, subject); });
    }
  }
}

}  // namespace stepstore::part21
