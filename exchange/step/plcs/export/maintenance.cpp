#include <string>

#include "exchange/step/plcs/export/tables.hpp"
#include "exchange/step/plcs/maintenance_mapping.hpp"

namespace stepstore::part21 {
namespace {

void assign_date(Export& file, Ref item, Millis at) {
  const Ref instant = file.out.instant(at);
  file.out.relate(maintenance_mapping(file.out.model).dating, {}, instant, item,
                  {{"role", file.out.role("date_time_role", "actual start")}});
}

void export_host_choices(Export& file) {
  Rows rows = file.db.query(R"(
      SELECT min(d.key), runs_with_host FROM product AS p
      CROSS JOIN product_definition_formation AS v ON v.of_product = p.key
      CROSS JOIN product_definition AS d ON d.formation = v.key
      WHERE p.kind = 'part' AND runs_with_host IS NOT NULL GROUP BY p.key ORDER BY p.key)");
  while (rows.next()) {
    file.out.property(file.views()(rows.integer(0)), kRunsWithHost, std::string(kRunsWithHost),
                      {file.out.text_item(kRunsWithHost, rows.integer(1) != 0 ? "true" : "false")});
  }
}

void export_tasks(Export& file, const MaintenanceMapping& mapping) {
  Spelling& out = file.out;
  Written& tasks = file.written["action_method"];
  for (Rows rows = file.db.query(
           "SELECT NULL, id, description, is_limit, product, key FROM action_method ORDER BY key");
       rows.next();) {
    const Ref task =
        out.add(mapping.task, words_at(rows, 0), rows.integer(3) != 0 ? kLimitPurpose : kTaskPurpose);
    out.relate(mapping.applying, {}, tasks.add(rows.integer(5), task), file.products()(rows.integer(4)),
               {{"role", out.role("action_method_role", "applies to")}});
  }
  for (Rows rows = file.db.query(
           "SELECT name, value, definition FROM action_property ORDER BY definition, name, key");
       rows.next();) {
    const std::string meter = rows.text(0);
    const Ref value =
        out.representation(meter, {out.number_item(meter, rows.real(1), out.counting_unit(meter))});
    const Ref interval = out.add(mapping.interval, {.name = meter, .description = std::string(kTaskInterval)},
                                 tasks(rows.integer(2)));
    out.relate(mapping.interval_value, {}, interval, value);
  }
}

void export_jobs(Export& file, const MaintenanceMapping& mapping) {
  Written& jobs = file.written["executed_action"];
  Rows rows = file.db.query(R"(
      SELECT t.id, t.id, j.description, t.key, item, action_date, j.key FROM executed_action AS j
      CROSS JOIN action_method AS t ON t.key = j.chosen_method ORDER BY item, action_date, j.key)");
  while (rows.next()) {
    const Ref job =
        file.out.add(mapping.job, words_at(rows, 0), file.written["action_method"](rows.integer(3)));
    file.out.relate(mapping.performing, {}, jobs.add(rows.integer(6), job), file.products()(rows.integer(4)),
                    {{file.out.model == Model::arm ? "role" : "", "performed on"}});
    assign_date(file, job, rows.integer(5));
  }
}

void export_statuses(Export& file, const MaintenanceMapping& mapping) {
  Rows rows =
      file.db.query(R"(SELECT NULL, name, description, item, effectivity_start_date FROM state_observed
                               ORDER BY item, effectivity_start_date, key)");
  while (rows.next()) {
    const Ref state = file.out.add(kObservedState, words_at(rows, 0), std::nullopt);
    const Ref role = file.out.out.share_named(mapping.marking_role, {{"name", "status"}});
    assign_date(
        file, file.out.relate(mapping.marking, {}, state, file.products()(rows.integer(3)), {{"role", role}}),
        rows.integer(4));
  }
}

}  // namespace

void export_maintenance(Export& file) {
  const MaintenanceMapping mapping = maintenance_mapping(file.out.model);
  export_host_choices(file);
  export_tasks(file, mapping);
  export_jobs(file, mapping);
  export_statuses(file, mapping);
}

}  // namespace stepstore::part21
