#include "exchange/step/plcs/export/tables.hpp"

// The slots of units, what was in them, and what their meters showed.
namespace stepstore::part21 {

void export_slots(Export& file) {
  const Written& views = file.views();
  for (Rows rows = file.db.query(R"(SELECT id, name, description, relating_product_definition, key
                                    FROM attachment_slot_on_product ORDER BY key)");
       rows.next();) {
    file.out.relate(file.out.mapping.mounting, words_at(rows, 0), views(rows.integer(3)),
                    views(rows.integer(4)));
  }
  Written& stays = file.written["product_in_attachment_slot"];
  Rows rows = file.db.query(R"(
      SELECT id, name, description, relating_product_definition, related_product_definition,
             effectivity_start_date, effectivity_end_date, removal_reason, key
      FROM product_in_attachment_slot ORDER BY relating_product_definition, effectivity_start_date, key)");
  while (rows.next()) {
    const Ref stay =
        stays.add(rows.integer(8), file.out.relate(file.out.mapping.in_slot, words_at(rows, 0),
                                                   views(rows.integer(3)), views(rows.integer(4))));
    file.period(stay, rows.period(5));
    if (!rows.is_null(7)) file.out.remark(stay, kRemovalReason, rows.text(7));
  }
}

void export_readings(Export& file) {
  for (Rows rows = file.db.query(
           "SELECT definition, meter, date, value, is_reset FROM meter_mark ORDER BY 1, 2, 3, 5, key");
       rows.next();) {
    const Ref reading =
        file.out.number(file.views()(rows.integer(0)), rows.text(1),
                        std::string(rows.integer(4) != 0 ? kMeterReset : kMeterReading), rows.real(3));
    file.period(reading, {rows.integer(2)});
  }
}

}  // namespace stepstore::part21
