#include <array>

#include "exchange/tables/described.hpp"
#include "store/model/products/module.hpp"

namespace stepstore::imports {
namespace part_rows {

enum : std::size_t { kId, kName, kDescription, kCategory };
constexpr auto kFields = std::to_array<sheet::Field>({
    {.name = "id", .need = sheet::Field::Need::value},
    {"name"},
    {"description"},
    {"category"},
});

void load_parts(Load& load) {
  Catalog catalog(load);
  Described described(load, catalog, "part");
  while (load.next_row()) {
    load.for_row(load.table.row(), {}, [&] {
      const Label label{*load.text(kId), load.text(kName), load.text(kDescription)};
      std::optional<Key> part = find_part(load.db, label.id);
      if (!part) part = catalog.find_by_id(part_naming(), label.id);
      if (!part) part = catalog.added(add_part(load.writer, label), "part");
      described.visit(*part);
      described.fill({"product", *part}, {{"name", label.name}, {"description", label.description}});
      if (catalog.categorize(*part, catalog.categories(kCategory))) described.changed();
    });
  }
}

}  // namespace part_rows

Subject parts() {
  return {"parts", part_rows::kFields, part_rows::load_parts, "their parts would be missing",
          ItemKind::product};
}

}  // namespace stepstore::imports
