#include "store/model/combine/combine.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <string_view>
#include <utility>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/model/maintenance/tasks.hpp"
#include "store/model/products/erasure.hpp"
#include "store/model/products/positions.hpp"
#include "store/model/products/slots.hpp"
#include "store/model/products/unit_part.hpp"
#include "store/model/properties/properties.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kViews = "product_definition";

// What a unit or a slot is made of, as opposed to what is said about it.
constexpr std::array<std::string_view, 6> kStructure{kVersions,
                                                     kViews,
                                                     kSuccessions,
                                                     "attachment_slot_on_product",
                                                     "product_design_to_individual",
                                                     "product_category_member"};

// Tables in which an owner has one row for each value of this column, and no rule would notice a second.
constexpr std::array<std::pair<std::string_view, std::string_view>, 2> kOnePerOwner{
    {{kPropertyValues, "property"}, {kIntervals, "name"}}};

Cells without_text(Cells cells) {
  std::ranges::replace_if(
      cells, [](const Cell& cell) { return cell.text() != nullptr; }, Cell());
  return cells;
}

// Rows that agree but for text which only one of them has say the same. This is what `kept` then lacks.
std::optional<Fields> completion(const Table& table, const Cells& kept, const Cells& other) {
  Fields lacking;
  for (std::size_t i = 0; i < kept.size(); ++i) {
    if (other[i].is_null() || other[i] == kept[i]) continue;
    if (!kept[i].is_null()) return std::nullopt;
    lacking.push_back({table.columns[i].name, other[i]});
  }
  return lacking;
}

void refuse_second_value(Writer& writer, const ForeignKey& reference, Key row, Key into) {
  for (const auto& [table, column] : kOnePerOwner) {
    if (table != reference.table) continue;
    const auto rival = writer.db().integer(
        fmt::format("SELECT key FROM {0} WHERE {1} = ?1 AND {2} = (SELECT {2} FROM {0} WHERE key = ?2)",
                    table, reference.column, column),
        {into, row});
    if (!rival) continue;
    throw Error(ErrorCode::rule,
                fmt::format("{} differs from {}", describe_row(writer.db(), {table, row}),
                            describe_row(writer.db(), {table, *rival})),
                "correct or clear one of them first");
  }
}

void redirect(Writer& writer, std::string_view target, Key from, Key into);

void redirect_through(Writer& writer, const ForeignKey& reference, Key from, Key into) {
  Tables& tables = writer.tables();
  const std::vector<Key> rows = tables.referrers(reference, from);
  if (rows.empty()) return;
  const Table& table = tables.get(reference.table);
  const auto cells_of = [&](Key row) { return tables.read(table, row).value().cells; };
  std::multimap<Cells, Key> present;
  for (const Key row : tables.referrers(reference, into)) present.emplace(without_text(cells_of(row)), row);

  const auto drop_as_repeat = [&](Key row) {
    Cells cells = cells_of(row);
    cells[table.column(reference.column)] = into;
    for (auto [twin, end] = present.equal_range(without_text(cells)); twin != end; ++twin) {
      const std::optional<Fields> lacking = completion(table, cells_of(twin->second), cells);
      if (!lacking) continue;
      writer.update(table.name, twin->second, *lacking);
      redirect(writer, table.name, row, twin->second);
      writer.erase({table.name, row});
      return true;
    }
    return false;
  };
  for (const Key row : rows) {
    if (drop_as_repeat(row)) continue;
    refuse_second_value(writer, reference, row, into);
    writer.update(table.name, row, {{reference.column, into}});
  }
}

void redirect(Writer& writer, std::string_view target, Key from, Key into) {
  for (const ForeignKey& reference : writer.tables().foreign_keys()) {
    if (reference.target == target && reference.column != "key" &&
        std::ranges::count(kStructure, reference.table) == 0) {
      redirect_through(writer, reference, from, into);
    }
  }
}

void redirect_version(Writer& writer, Key from, Key into) {
  redirect(writer, kVersions, from, into);
  redirect(writer, kViews, from, into);
}

Key copy_slot(Writer& writer, const Slot& slot, Key kept) {
  Database& db = writer.db();
  SlotSpec spec{.capacity =
                    db.integer("SELECT nullif(capacity, 1) FROM slot_capacity WHERE key = ?1", {slot.key})};
  if (Rows row = db.query("SELECT id, name, description FROM product WHERE key = ?1", {slot.product});
      row.next())
    spec.label = {row.text(0), row.optional_text(1), row.optional_text(2)};
  if (slot.design && !is_inherited(db, slot)) {
    spec.accepts = db.keys(R"(SELECT v.of_product FROM product_in_attachment_slot AS a
                              CROSS JOIN product_definition AS d ON d.key = a.related_product_definition
                              CROSS JOIN product_definition_formation AS v ON v.key = d.formation
                              WHERE a.relating_product_definition = ?1)",
                           {slot.design});
  }
  add_slot(writer, kept, spec);
  return find_slot(db, kept, spec.label.id).value();
}

void combine_slots(Writer& writer, Key duplicate, Key kept) {
  Database& db = writer.db();
  for (const auto& [key, id] : slots_on(db, duplicate)) {
    const Slot slot = read_slot(db, key);
    const std::optional<Key> planned = planned_before(db, key);
    const bool has_plans = planned && is_slot_used(writer, *planned);
    std::optional<Key> into = find_slot(db, kept, id);
    if (!into && is_inherited(db, slot) && !has_plans && !is_slot_used(writer, key)) continue;
    if (!into) into = copy_slot(writer, slot, kept);
    if (has_plans) redirect_version(writer, *planned, planned_version(writer, *into));
    if (is_slot_used(writer, key))
      redirect_version(writer, key, slot.stage == Stage::planned ? planned_version(writer, *into) : *into);
  }
}

void combine_labels(Writer& writer, Key duplicate, Key kept, std::vector<std::string>& dropped) {
  Database& db = writer.db();
  for (const std::string_view column : {"name", "description"}) {
    const std::string sql = fmt::format("SELECT {} FROM product WHERE key = ?1", column);
    const Text theirs = db.text(sql, {duplicate});
    const Text ours = db.text(sql, {kept});
    if (!theirs || theirs == ours) continue;
    if (ours) {
      dropped.push_back(fmt::format("the {} {}", column, quote(*theirs)));
    } else {
      writer.update("product", kept, {{column, theirs}});
    }
  }
  for (const std::string& category : db.texts(R"(
           SELECT c.name FROM product_category_member AS m
           CROSS JOIN product_related_product_category AS c ON c.key = m.category WHERE m.product = ?1)",
                                              {duplicate})) {
    categorize(writer, kept, category);
  }
}

}  // namespace

std::vector<std::string> combine_units(Writer& writer, Key duplicate, Key kept) {
  Database& db = writer.db();
  std::vector<std::string> dropped;
  if (is_realized(db, duplicate) && !is_realized(db, kept)) realize_unit(writer, kept);
  if (const std::optional<Key> part = part_of_unit(db, duplicate); !part_of_unit(db, kept)) {
    if (part) replace_unit_part(writer, kept, part);
  } else if (part && part != part_of_unit(db, kept)) {
    dropped.push_back(describe_row(db, {"product", *part}));
  }
  combine_labels(writer, duplicate, kept, dropped);
  combine_slots(writer, duplicate, kept);
  for (const Key version :
       db.keys("SELECT key FROM product_definition_formation WHERE of_product = ?1", {duplicate}))
    redirect_version(writer, version, unit_view(db, kept));
  redirect(writer, "product", duplicate, kept);
  writer.erase(std::vector<Erasure>{host_erasure(db, duplicate)});
  return dropped;
}

}  // namespace stepstore
