#include "exchange/step/plcs/export/tables.hpp"

#include <algorithm>

#include "store/base/fail.hpp"

namespace stepstore::part21 {
namespace {

// A longer aggregate goes into several instances, which keeps lines short for any reader.
constexpr std::size_t kMaxMembers = 1000;

// From the three columns that begin at `column`.
Words words_at(const Rows& row, int column) {
  return {row.optional_text(column), row.optional_text(column + 1), row.optional_text(column + 2)};
}

template <typename Write>
void in_batches(std::vector<Ref> members, Write write) {
  std::sort(members.begin(), members.end());
  for (auto first = members.begin(); first != members.end();) {
    const auto last = first + std::min<std::ptrdiff_t>(kMaxMembers, members.end() - first);
    write(std::vector(std::exchange(first, last), last));
  }
}

class TableExport {
 public:
  TableExport(Database& db, Spelling& out, const std::unordered_set<Key>& other_usages)
      : db_(db), out_(out), other_usages_(other_usages) {}

  WrittenParts run() {
    for (const ProductKind kind : {ProductKind::part, ProductKind::unit, ProductKind::slot})
      write_products(kind);
    write_categories();
    write_structure();
    write_slots();
    write_readings();
    write_locations();
    write_classes();
    write_moves();
    return {std::move(versions_), std::move(views_)};
  }

 private:
  void write_products(ProductKind kind) {
    std::vector<Ref> members;
    // The ARM wants a part in exactly one of three categories.
    Rows rows = db_.query(R"(
        SELECT key, id, name, description, kind = 'part' AND EXISTS (
                 SELECT 1 FROM product_category_member AS m
                 CROSS JOIN product_related_product_category AS c ON c.key = m.category
                 WHERE m.product = p.key AND c.name IN ('part', 'raw material', 'tool'))
        FROM product AS p WHERE kind = ?1 ORDER BY id, key)",
                          {terms_of(kind).kind});
    while (rows.next()) {
      const Ref product = products_.add(rows.integer(0), out_.product(kind, words_at(rows, 1)));
      if (rows.integer(4) == 0 && out_.needs_category(kind)) members.push_back(product);
      write_versions(kind, rows.integer(0));
    }
    const Words category{.name = std::string(terms_of(kind).category),
                         .description = std::string(kKindOfProduct)};
    in_batches(members, [&](const std::vector<Ref>& batch) { out_.category(category, batch); });
  }

  void write_versions(ProductKind kind, Key product) {
    Rows versions = db_.query(R"(
        SELECT key, id, NULL, description, type, capacity, incomplete_assembly.added_in
        FROM product_definition_formation LEFT JOIN incomplete_assembly USING (key)
        WHERE of_product = ?1 ORDER BY key != ?1, type, id, key)",
                              {product});
    while (versions.next()) {
      const Key key = versions.integer(0);
      const Ref version = versions_.add(
          key, out_.version(kind, versions.optional_text(4), words_at(versions, 1), products_(product)));
      Rows views = db_.query(
          R"(SELECT key, id, name, description, application, life_cycle_stage FROM product_definition
             WHERE formation = ?1 ORDER BY key != ?1, id, key)",
          {key});
      while (views.next()) {
        views_.add(views.integer(0), out_.view(kind, words_at(views, 1),
                                               {views.optional_text(4), views.optional_text(5)}, version));
      }
      if (!versions.is_null(6)) out_.remark(views_(key), kIncomplete, "children of it may be missing");
      if (!versions.is_null(5)) out_.number(views_(key), kCapacity, std::nullopt, versions.real(5));
    }
  }

  void write_categories() {
    Rows rows = db_.query(
        "SELECT key, NULL, name, description FROM product_related_product_category ORDER BY name, key");
    while (rows.next()) {
      std::vector<Ref> members;
      for (const Key product :
           db_.keys("SELECT product FROM product_category_member WHERE category = ?1", {rows.integer(0)})) {
        members.push_back(products_(product));
      }
      in_batches(members, [&](const std::vector<Ref>& batch) { out_.category(words_at(rows, 1), batch); });
    }
  }

  void write_structure() {
    for (Rows rows = db_.query(R"(SELECT id, name, description, type, relating_product_definition_formation,
                                         related_product_definition_formation
                                  FROM product_definition_formation_relationship ORDER BY type, key)");
         rows.next();) {
      out_.succession(rows.optional_text(3), words_at(rows, 0), versions_(rows.integer(4)),
                      versions_(rows.integer(5)));
    }
    for (Rows rows = db_.query("SELECT relating_product, key FROM product_design_to_individual ORDER BY key");
         rows.next();) {
      out_.individual(products_(rows.integer(0)), products_(rows.integer(1)));
    }
    for (Rows rows = db_.query(
             R"(SELECT id, name, description, relating_product_definition, related_product_definition,
                       reference_designator, quantity, key
                FROM next_assembly_usage_occurrence
                ORDER BY relating_product_definition, id, key)");
         rows.next();) {
      if (other_usages_.contains(rows.integer(7))) continue;
      out_.usage(words_at(rows, 0), views_(rows.integer(3)), views_(rows.integer(4)), rows.optional_text(5),
                 rows.is_null(6) ? std::nullopt : std::optional(rows.real(6)));
    }
  }

  void write_slots() {
    for (Rows rows = db_.query("SELECT id, name, description, relating_product_definition, key FROM "
                               "attachment_slot_on_product ORDER BY key");
         rows.next();) {
      out_.mounting(words_at(rows, 0), views_(rows.integer(3)), views_(rows.integer(4)));
    }
    for (Rows rows = db_.query(
             R"(SELECT id, name, description, relating_product_definition, related_product_definition,
                       effectivity_start_date, effectivity_end_date, removal_reason
                FROM product_in_attachment_slot
                ORDER BY relating_product_definition, effectivity_start_date, key)");
         rows.next();) {
      const Ref stay = out_.in_slot(words_at(rows, 0), views_(rows.integer(3)), views_(rows.integer(4)));
      write_period(stay, rows.period(5));
      if (!rows.is_null(7)) out_.remark(stay, kRemovalReason, rows.text(7));
    }
  }

  void write_period(Ref item, Period period) {
    if (period != Period()) out_.effectivity(item, period);
  }

  void write_readings() {
    for (Rows rows = db_.query(
             "SELECT definition, meter, reading_date, value FROM meter_reading ORDER BY 1, 2, 3, key");
         rows.next();) {
      const Ref reading =
          out_.number(views_(rows.integer(0)), rows.text(1), std::string(kMeterReading), rows.real(3));
      write_period(reading, {rows.integer(2)});
    }
  }

  void write_locations() {
    for (Rows rows = db_.query("SELECT key, id, name, description FROM location ORDER BY id, key");
         rows.next();) {
      locations_.add(rows.integer(0), out_.location(words_at(rows, 1), representations(rows.integer(0))));
    }
    for (Rows rows = db_.query(R"(SELECT key, id, name, description, relating_location, related_location
                                  FROM location_relationship ORDER BY key)");
         rows.next();) {
      links_.add(rows.integer(0),
                 out_.link(words_at(rows, 1), locations_(rows.integer(4)), locations_(rows.integer(5))));
    }
  }

  std::vector<Representation> representations(Key location) {
    std::vector<Representation> found;
    Rows rows = db_.query(R"(SELECT key, role, id, name, description, organization, product, formation
                             FROM applied_location_representation_assignment
                             WHERE represented_location = ?1 AND +continues IS NULL ORDER BY role, key)",
                          {location});
    while (rows.next()) {
      const Key key = rows.integer(0);
      const std::string role = rows.text(1);
      if (role == "global") found.emplace_back(read_position(db_, key));
      if (role == "address") found.emplace_back(read_address(db_, key));
      if (role == "organization") found.emplace_back(read_codes(key, rows.integer(5)));
      if (role == "grid") found.emplace_back(read_grid(key, {rows.text(3), rows.optional_text(4)}));
      if (role == "product") {
        const Ref item = rows.is_null(7) ? products_(rows.integer(6)) : versions_(rows.integer(7));
        found.emplace_back(PlaceInItem{item, rows.text(2), rows.optional_text(3)});
      }
    }
    return found;
  }

  OrganizationCodes read_codes(Key first, Key organization) {
    OrganizationCodes codes{
        db_.text("SELECT name FROM organization WHERE key = ?1", {organization}).value_or(""),
        db_.text("SELECT id FROM organization WHERE key = ?1", {organization})};
    Rows rows = db_.query(R"(SELECT id, name FROM applied_location_representation_assignment
                             WHERE (key = ?1 OR continues = ?1) AND position IS NOT NULL ORDER BY position)",
                          {first});
    while (rows.next()) codes.codes.emplace_back(rows.text(0), rows.text(1));
    return codes;
  }

  GridPosition read_grid(Key key, GridPosition grid) {
    Rows rows = db_.query(
        "SELECT name, value, unit FROM regional_coordinate WHERE grid_system = ?1 ORDER BY position", {key});
    while (rows.next())
      grid.coordinates.emplace_back(rows.text(0), Quantity{rows.real(1), terms_of_unit(rows.text(2)).symbol});
    return grid;
  }

  void write_classes() {
    for (Rows classes = db_.query("SELECT key, NULL, name, description FROM class ORDER BY name, key");
         classes.next();) {
      for (const std::string_view role : {kIdentifyingCategory, kFurtherCategory}) {
        std::vector<Ref> items;
        Rows rows = db_.query(R"(SELECT location, location_relationship FROM applied_classification_assignment
                                 WHERE assigned_class = ?1 AND identifying = ?2)",
                              {classes.integer(0), role == kIdentifyingCategory});
        while (rows.next())
          items.push_back(rows.is_null(0) ? links_(rows.integer(1)) : locations_(rows.integer(0)));
        in_batches(items, [&](const std::vector<Ref>& batch) {
          out_.classification(words_at(classes, 1), role, batch);
        });
      }
    }
  }

  void write_moves() {
    for (Rows rows = db_.query(
             R"(SELECT description, item, assigned_location, effectivity_start_date, effectivity_end_date
                FROM applied_location_assignment
                ORDER BY item, effectivity_start_date, key)");
         rows.next();) {
      write_period(
          out_.placing(rows.optional_text(0), products_(rows.integer(1)), locations_(rows.integer(2))),
          rows.period(3));
    }
  }

  Database& db_;
  Spelling& out_;
  const std::unordered_set<Key>& other_usages_;
  Written products_;
  Written versions_;
  Written views_;
  Written locations_;
  Written links_;
};

}  // namespace

Ref Written::operator()(Key key) const {
  const auto found = instances_.find(key);
  if (found != instances_.end()) return found->second;
  throw Error(ErrorCode::format, "the store refers to a row that it lacks", "check says which");
}

WrittenParts write_tables(Database& db, Spelling& spelling, const std::unordered_set<Key>& other_usages) {
  return TableExport(db, spelling, other_usages).run();
}

}  // namespace stepstore::part21
