#include "store/model/products/salvage.hpp"

#include <map>
#include <string>
#include <utility>

#include "store/core/things.hpp"
#include "store/model/products/units.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kViewTable = "product_definition";

class Inserts {
 public:
  Inserts(Writer& writer, std::vector<Operation>& operations) : writer_(writer), operations_(operations) {
    for (const Operation& operation : operations) {
      if (operation.action == Action::insert) rows_[operation.table->name][operation.key] = operation.after;
    }
  }

  const std::map<Key, Cells>& of(std::string_view table) { return rows_[table]; }

  const Cell& value(std::string_view table, const Cells& cells, std::string_view column) {
    return cells[writer_.tables().get(table).column(column)];
  }

  // Unless the row is known.
  void add(std::string_view table_name, Key key, const Fields& fields) {
    const Table& table = writer_.tables().get(table_name);
    if (of(table_name).contains(key) || is_present(writer_.db(), {table_name, key})) return;
    Cells cells(table.columns.size());
    for (const Field& field : fields) cells[table.column(field.column)] = field.value;
    rows_[table_name][key] = cells;
    operations_.insert(operations_.begin(),
                       Operation{.table = &table, .key = key, .after = std::move(cells)});
  }

 private:
  Writer& writer_;
  std::vector<Operation>& operations_;
  std::map<std::string_view, std::map<Key, Cells>> rows_;
};

}  // namespace

void add_implied_versions(Writer& writer, std::vector<Operation>& operations) {
  Inserts inserts(writer, operations);
  for (const auto& [key, cells] : inserts.of("product")) {
    const Cell& kind = inserts.value("product", cells, "kind");
    if (kind == Cell("part") && inserts.value("product", cells, "source").is_null())
      inserts.add(kVersions, key, {{"of_product", key}});
    if (kind != Cell("unit")) continue;
    for (const auto& [view, type] :
         {std::pair(key, "product_as_realised"), std::pair(planned_view_key(key), "product_as_planned")}) {
      if (inserts.of(kViewTable).contains(view))
        inserts.add(kVersions, view, {{"type", type}, {"of_product", key}});
    }
  }
  for (const auto& [key, cells] : inserts.of(kVersions)) {
    const std::string* type = inserts.value(kVersions, cells, "type").text();
    const bool has_view_of_its_key =
        type != nullptr ? type->starts_with("attachment_slot_") || type->starts_with("product_as_")
                        : inserts.value(kVersions, cells, "of_product") == Cell(key);
    if (has_view_of_its_key) inserts.add(kViewTable, key, {{"formation", key}});
  }
}

}  // namespace stepstore
