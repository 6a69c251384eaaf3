#include <map>
#include <utility>

#include "exchange/step/plcs/distinct_ids.hpp"
#include "exchange/step/plcs/export/tables.hpp"

namespace stepstore::part21 {

void export_usages(Export& file) {
  Written substitutable;
  std::optional<Key> parent;
  std::map<Key, DistinctIds> ids;  // by child
  Rows rows = file.db.query(R"(
      SELECT id, name, description, relating_product_definition, related_product_definition,
             reference_designator, quantity, key, quantity_unit,
             key IN (SELECT base FROM assembly_component_usage_substitute
                     UNION SELECT substitute FROM assembly_component_usage_substitute)
      FROM next_assembly_usage_occurrence ORDER BY relating_product_definition, id, key)");
  while (rows.next()) {
    if (file.other_usages.contains(rows.integer(7))) continue;
    std::optional<Ref> quantity;
    if (!rows.is_null(6))
      quantity = rows.is_null(8)
                     ? file.out.count(rows.real(6))
                     : write_measure(file.out, file.out.mapping.measure, rows.real(6), rows.text(8));
    if (std::exchange(parent, rows.integer(3)) != rows.integer(3)) ids.clear();
    Words words = words_at(rows, 0);
    if (file.out.model == Model::mim) words.id = ids[rows.integer(4)].distinct(words.id);
    const Ref usage = file.out.usage(words, file.views()(rows.integer(3)), file.views()(rows.integer(4)),
                                     rows.optional_text(5), quantity);
    if (rows.integer(9) != 0) substitutable.add(rows.integer(7), usage);
  }
  for (Rows pairs = file.db.query("SELECT NULL, name, definition, base, substitute FROM "
                                  "assembly_component_usage_substitute ORDER BY key");
       pairs.next();) {
    const auto base = substitutable.find(pairs.integer(3));
    const auto substitute = substitutable.find(pairs.integer(4));
    if (base && substitute)
      file.out.relate(file.out.mapping.substitution, words_at(pairs, 0), base, substitute);
  }
}

}  // namespace stepstore::part21
