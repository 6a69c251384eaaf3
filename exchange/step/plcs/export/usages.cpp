#include "exchange/step/plcs/export/tables.hpp"

namespace stepstore::part21 {

void export_usages(Export& file) {
  Rows rows = file.db.query(R"(
      SELECT id, name, description, relating_product_definition, related_product_definition,
             reference_designator, quantity, key
      FROM next_assembly_usage_occurrence ORDER BY relating_product_definition, id, key)");
  while (rows.next()) {
    if (file.other_usages.contains(rows.integer(7))) continue;
    const auto quantity = rows.is_null(6) ? std::nullopt : std::optional(file.out.count(rows.real(6)));
    file.out.usage(words_at(rows, 0), file.views()(rows.integer(3)), file.views()(rows.integer(4)),
                   rows.optional_text(5), quantity);
  }
}

}  // namespace stepstore::part21
