#include "query/vocabulary/entities.hpp"

#include <algorithm>
#include <array>

#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"
#include "store/db/functions.hpp"
#include "store/db/migration.hpp"
#include "store/db/tables.hpp"
#include "store/dictionary/dictionary.hpp"

namespace stepstore {
namespace {

struct EntityColumn {
  std::string name;
  Type type = Type::text;
  std::string target = {};  // of a reference
  bool operator==(const EntityColumn&) const = default;
};

// Where instances of one entity and its subtypes are.
struct Holder {
  std::string entity;
  std::string from;
  std::vector<EntityColumn> columns;

  [[nodiscard]] bool has(const EntityColumn& column) const { return std::ranges::count(columns, column) > 0; }
  [[nodiscard]] bool typed() const { return std::ranges::count(columns, "type", &EntityColumn::name) > 0; }
};

// The entities that are stored as columns of others.
std::vector<Holder> folded_entities() {
  constexpr std::string_view kDated =
      "WHERE effectivity_start_date IS NOT NULL OR effectivity_end_date IS NOT NULL";
  const std::string effectivities = fmt::format(R"((
      SELECT key, key AS assigned_effectivity, effectivity_start_date, effectivity_end_date
      FROM product_in_attachment_slot {0} UNION ALL
      SELECT key, key, effectivity_start_date, effectivity_end_date FROM applied_location_assignment {0}))",
                                                kDated);
  return {
      {"product_related_product_category",
       R"((SELECT column1 AS key, column2 AS name
           FROM (VALUES (-1, 'physically realized product', 'unit'), (-2, 'attachment slot', 'slot'))
           WHERE EXISTS (SELECT 1 FROM product WHERE kind = column3)))",
       {{"name"}}},
      {"dated_effectivity",
       effectivities,
       {{"effectivity_start_date", Type::instant}, {"effectivity_end_date", Type::instant}}},
      {"applied_effectivity_assignment",
       effectivities,
       {{"assigned_effectivity", Type::integer, "dated_effectivity"}}},
      {"representation",
       R"((SELECT key, iif(role = 'grid', 'regional grid', 'global') || ' location representation' AS name
           FROM applied_location_representation_assignment WHERE role IN ('global', 'grid')))",
       {{"name"}}},
      {"measure_representation_item",
       R"((SELECT key, 'latitude' AS name, latitude AS value_component, latitude_unit AS unit_component
           FROM global_location_representation
           UNION ALL SELECT key - 1, 'longitude', longitude, longitude_unit
           FROM global_location_representation
           UNION ALL SELECT key - 2, 'altitude', altitude, altitude_unit FROM global_location_representation
           WHERE altitude IS NOT NULL
           UNION ALL SELECT key, name, value, unit FROM regional_coordinate))",
       {{"name"}, {"value_component", Type::real}, {"unit_component"}}},
  };
}

// The attributes that are sets, or references under another name.
struct Aggregate {
  std::string_view holder;
  std::string_view name;
  std::string_view target;
  Hop hop;
};

constexpr std::array<Aggregate, 4> kAggregates{{
    {"product_related_product_category",
     "products",
     "product",
     {"product", "", "key", R"($.key IN (SELECT product FROM product_category_member WHERE category = @)
                               OR $.kind = CASE @ WHEN -1 THEN 'unit' WHEN -2 THEN 'slot' END)"}},
    {"applied_effectivity_assignment",
     "items",
     "product_in_attachment_slot",
     {"product_in_attachment_slot", "key", "key"}},
    {"applied_location_assignment", "items", "product", {"applied_location_assignment", "key", "item"}},
    {"applied_classification_assignment",
     "items",
     "location",
     {"applied_classification_assignment", "key", "location"}},
}};

// A type may be that of a complex instance, "a+b".
bool is_a(std::string_view type, std::string_view entity) {
  return std::ranges::any_of(split(type, '+'), [&](std::string_view part) {
    return part == entity || part21::mim_dictionary().is_subtype(part, entity);
  });
}

constexpr std::array<SqlFunction, 1> kIsA{{{"is_a", 2, [](Arguments a) {
                                              return Cell(a[0].text() != nullptr && a[1].text() != nullptr &&
                                                          is_a(*a[0].text(), *a[1].text()));
                                            }}}};

Holder table_holder(Database& db, const std::string& table) {
  Holder holder{table, table, {}};
  // A generated integer column is the key under the name of the reference that it also is.
  Rows rows = db.query(R"(
      SELECT c.name, c.type, (SELECT "table" FROM pragma_foreign_key_list(?1, ?2)
                              WHERE "from" = iif(c.hidden AND c.type = 'INTEGER', 'key', c.name))
      FROM pragma_table_xinfo(?1, ?2) AS c
      WHERE c.name NOT IN ('key', 'added_in') AND c.name NOT GLOB '*_folded' AND c.type != 'BLOB')",
                       {table, layout_schema(db)});
  while (rows.next()) {
    const std::string name = rows.text(0);
    const Type integer = name.ends_with("_date") ? Type::instant : Type::integer;
    holder.columns.push_back({name,
                              rows.text(1) == "TEXT"   ? Type::text
                              : rows.text(1) == "REAL" ? Type::real
                                                       : integer,
                              rows.text(2)});
  }
  return holder;
}

std::vector<Holder> holders_of(Database& db, std::string_view entity) {
  std::vector<Holder> holders;
  for (const std::string& table : Tables(db).names()) {
    if (!is_a(table, entity) && !is_a(entity, table)) continue;
    Holder holder = table_holder(db, table);
    if (is_a(table, entity) || holder.typed()) holders.push_back(std::move(holder));
  }
  // An instance of any usage is kept here if it is a next_assembly_usage_occurrence as well.
  if (holders.empty() && is_a(entity, "assembly_component_usage")) {
    holders.push_back(table_holder(db, "next_assembly_usage_occurrence"));
  }
  for (Holder& holder : folded_entities()) {
    if (is_a(holder.entity, entity)) holders.push_back(std::move(holder));
  }
  // What only a supertype's table could hold is not there if the entity has a table of its own.
  if (std::ranges::count(holders, entity, &Holder::entity) > 0) {
    std::erase_if(holders, [&](const Holder& holder) { return !is_a(holder.entity, entity); });
  }
  return holders;
}

std::string type_sql(const Holder& holder) {
  return holder.typed() ? fmt::format("coalesce($.type, '{}')", holder.entity)
                        : fmt::format("'{}'", holder.entity);
}

// `entity` is a name from the dictionary or the schema by now, so it is safe in SQL.
std::string filter_sql(const Holder& holder, std::string_view entity) {
  return is_a(holder.entity, entity) ? "" : fmt::format("is_a($.type, '{}')", entity);
}

// All holders as one. It has the columns of the entity's own table, or else those that all of them share.
Holder united(const std::vector<Holder>& holders, std::string_view entity) {
  const auto own = std::ranges::find(holders, entity, &Holder::entity);
  Holder all{std::string(entity), "", (own != holders.end() ? *own : holders.front()).columns};
  std::erase_if(all.columns, [&](const EntityColumn& column) {
    const auto has_it = [&](const Holder& holder) { return holder.has(column); };
    return column.name == "type" || (own == holders.end() && !std::ranges::all_of(holders, has_it));
  });
  std::vector<std::string> selects;
  for (const Holder& holder : holders) {
    std::string select = fmt::format("SELECT key, {} AS type", type_sql(holder));
    for (const EntityColumn& column : all.columns) {
      select += fmt::format(", {}{}", holder.has(column) ? "" : "NULL AS ", quote(column.name));
    }
    const std::string filter = filter_sql(holder, entity);
    select += fmt::format(" FROM {}{}{}", holder.from, filter.empty() ? "" : " WHERE ", filter);
    selects.push_back(replace_all(select, "$.", ""));
  }
  all.from = '(' + join(selects, " UNION ALL ") + ')';
  all.columns.push_back({"type"});
  return all;
}

[[noreturn]] void fail_not_stored(Database& db, std::string_view entity) {
  constexpr std::string_view kHint = "such instances of an imported file stay in its source";
  if (part21::mim_dictionary().find(entity) != nullptr)
    throw Error(ErrorCode::name, fmt::format("no table holds {}", entity), std::string(kHint));
  if (part21::arm_dictionary().find(entity) != nullptr) {
    throw Error(ErrorCode::name,
                fmt::format("{} is an entity of the ARM, and the tables hold the MIM", entity),
                "ask for parts, units, slots or locations, or for entities of product");
  }
  Suggestions nearest(entity);
  for (const std::string& name : stored_entities(db)) nearest.consider(name);
  for (const part21::Entity& known : part21::mim_dictionary().entities()) nearest.consider(known.name);
  const std::string hint = nearest.hint();
  throw Error(ErrorCode::name, fmt::format("{} is no entity that a store holds", quote(entity)),
              hint.empty() ? std::string(kHint) : hint);
}

bool is_descriptive(std::string_view column) {
  constexpr std::array<std::string_view, 5> kDescriptive{"id", "name", "description", "application",
                                                         "life_cycle_stage"};
  return std::ranges::count(kDescriptive, column) > 0;
}

// Columns that tables gained in format 2. The default columns of an answer stay as they were.
bool is_shown_on_request(std::string_view entity, std::string_view column) {
  constexpr auto kLater = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"address", "description"},
      {"applied_location_assignment", "latitude"},
      {"applied_location_assignment", "longitude"},
      {"assembly_component", "gone"},
      {"next_assembly_usage_occurrence", "quantity_unit"},
      {"predefined_requirement_view_definition", "dependent_description"},
      {"predefined_requirement_view_definition", "dependent_name"},
      {"predefined_requirement_view_definition", "reference_description"},
      {"predefined_requirement_view_definition", "reference_name"},
      {"product", "runs_with_host"},
      {"shape_aspect", "description"},
      {"shape_aspect", "whole_side"},
      {"source", "preprocessor"},
      {"source", "system"},
      {"source", "written"},
  });
  return std::ranges::count(kLater, std::pair(entity, column)) > 0;
}

// Their names are their identity.
bool is_named_for_good(std::string_view table) {
  return table == "class" || table == "product_related_product_category";
}

}  // namespace

std::vector<std::string> stored_entities(Database& db) {
  std::vector<std::string> names = Tables(db).names();
  for (const Holder& holder : folded_entities()) names.push_back(holder.entity);
  return names;
}

Text notice_of_unmapped(Database& db, std::string_view word) {
  // An import reports each of these that it leaves out.
  constexpr std::array<std::string_view, 7> kMapped{"product",
                                                    "product_definition_formation",
                                                    "next_assembly_usage_occurrence",
                                                    "attachment_slot_on_product",
                                                    "product_in_attachment_slot",
                                                    "location",
                                                    "location_relationship"};
  const part21::Entity* entity = part21::mim_dictionary().find(word);
  if (entity == nullptr || entity->name == "product_definition" ||
      std::ranges::any_of(kMapped, [&](std::string_view root) { return entity->is(root); }) ||
      !db.exists("SELECT 1 FROM source WHERE instances IS NOT NULL")) {
    return std::nullopt;
  }
  return fmt::format(
      "the answer may be incomplete: it is from the tables, and an imported file's other instances of {} "
      "stay in "
      "its source",
      entity->name);
}

void define_entity_functions(Database& db) { define_functions(db, kIsA); }

Kind EntityKinds::make(Database& db, std::string_view entity, Reach reach) {
  std::vector<Holder> holders = holders_of(db, entity);
  if (reach == Reach::own_table)
    std::erase_if(holders, [&](const Holder& holder) { return holder.entity != entity; });
  // Release 1 had only its subtypes, and a question about them keeps its rows and columns.
  if (reach != Reach::own_table && entity == "property_definition")
    std::erase_if(holders, [&](const Holder& holder) { return holder.entity == entity; });
  if (holders.empty()) fail_not_stored(db, entity);
  const Holder holder = holders.size() == 1 ? holders.front() : united(holders, entity);
  const bool is_table = holder.from == holder.entity;

  Kind kind{.name = keep(fmt::format("{}{}", kEntitiesOf, entity)),
            .table = keep(holder.from),
            .where = keep(filter_sql(holder, entity)),
            .label = "key"};
  kind.plural = kind.name;
  kind.columns = {"key", "type"};
  kind.attributes = {{"key", Type::text, "printf('%016x', $.key)", ""},
                     {"type", Type::text, keep(type_sql(holder)), ""}};
  for (const EntityColumn& column : holder.columns) {
    if (column.name == "type") continue;
    const std::string_view name = keep(column.name);
    if (!is_shown_on_request(holder.entity, name)) kind.columns.push_back(name);
    if (!column.target.empty()) {
      kind.steps.push_back({name, keep(std::string(kEntitiesOf) + column.target),
                            Hop{kind.table, "key", name}, Count::one, ""});
      continue;
    }
    const bool writable =
        is_table && is_descriptive(name) && !(name == "name" && is_named_for_good(holder.entity));
    kind.attributes.push_back(
        {.name = name, .type = column.type, .sql = keep("$." + quote(name)), .column = writable ? name : ""});
  }
  for (const Aggregate& aggregate : kAggregates) {
    if (aggregate.holder != holder.entity) continue;
    kind.steps.push_back({aggregate.name, keep(fmt::format("{}{}", kEntitiesOf, aggregate.target)),
                          aggregate.hop, Count::many, ""});
  }
  if (kind.attribute("id") != nullptr) {
    kind.label = "label";
    kind.attributes.push_back(
        {"label", Type::text, "coalesce(nullif($.id, ''), printf('%016x', $.key))", ""});
    kind.order = {"id"};
  }
  return kind;
}

const Kind& EntityKinds::get(Database& db, std::string_view word, Reach reach) {
  const std::pair<std::string, Reach> wanted(word, reach);
  if (const auto known = kinds_.find(wanted); known != kinds_.end()) return known->second;
  const part21::Entity* entity = part21::mim_dictionary().find(word);
  // No table says that a product is of this subtype, so the name means what it does in AP242: a realized
  // version.
  if (word == "product_as_individual") return get(db, "product_as_realized", reach);
  if (entity != nullptr && entity->name != word) return get(db, entity->name, reach);
  return kinds_.emplace(wanted, make(db, word, reach)).first->second;
}

}  // namespace stepstore
