#include "exchange/step/plcs/export/tables.hpp"

// Locations, with their representations, links and categories, and the moves of units.
namespace stepstore::part21 {
namespace {

OrganizationCodes read_codes(Export& file, Key first, Key organization) {
  OrganizationCodes codes{
      file.db.text("SELECT name FROM organization WHERE key = ?1", {organization}).value_or(""),
      file.db.text("SELECT id FROM organization WHERE key = ?1", {organization})};
  Rows rows = file.db.query(R"(SELECT id, name FROM applied_location_representation_assignment
                           WHERE (key = ?1 OR continues = ?1) AND position IS NOT NULL ORDER BY position)",
                            {first});
  while (rows.next()) codes.codes.emplace_back(rows.text(0), rows.text(1));
  return codes;
}

GridPosition read_grid(Export& file, Key key, GridPosition grid) {
  Rows rows = file.db.query(
      "SELECT name, value, unit FROM regional_coordinate WHERE grid_system = ?1 ORDER BY position", {key});
  while (rows.next())
    grid.coordinates.emplace_back(rows.text(0), Quantity{rows.real(1), terms_of_unit(rows.text(2)).symbol});
  return grid;
}

PostalAddress read_postal_address(Export& file, Key key) {
  PostalAddress address{read_address(file.db, key),
                        file.db.text("SELECT description FROM address WHERE key = ?1", {key})};
  for (Rows rows = file.db.query(
           "SELECT person, organization FROM address_holder WHERE address = ?1 ORDER BY key", {key});
       rows.next();) {
    if (!rows.is_null(0)) address.people.push_back(write_person(file, rows.integer(0)));
    if (!rows.is_null(1)) address.organizations.push_back(write_organization(file, rows.integer(1)));
  }
  return address;
}

std::vector<Representation> representations(Export& file, Key location) {
  std::vector<Representation> found;
  Rows rows = file.db.query(R"(SELECT key, role, id, name, description, organization, product, formation
                           FROM applied_location_representation_assignment
                           WHERE represented_location = ?1 AND +continues IS NULL ORDER BY role, key)",
                            {location});
  while (rows.next()) {
    const Key key = rows.integer(0);
    const std::string role = rows.text(1);
    if (role == "global") found.emplace_back(read_position(file.db, key));
    if (role == "address") found.emplace_back(read_postal_address(file, key));
    if (role == "organization") found.emplace_back(read_codes(file, key, rows.integer(5)));
    if (role == "grid") found.emplace_back(read_grid(file, key, {rows.text(3), rows.optional_text(4)}));
    if (role == "product") {
      const Ref item = rows.is_null(7) ? file.products()(rows.integer(6)) : file.versions()(rows.integer(7));
      found.emplace_back(PlaceInItem{item, rows.text(2), rows.optional_text(3)});
    }
  }
  return found;
}

void write_locations(Export& file) {
  for (Rows rows = file.db.query("SELECT key, id, name, description FROM location ORDER BY id, key");
       rows.next();) {
    file.written["location"].add(
        rows.integer(0), file.out.location(words_at(rows, 1), representations(file, rows.integer(0))));
  }
  for (Rows rows = file.db.query(R"(SELECT key, id, name, description, relating_location, related_location
                                FROM location_relationship ORDER BY key)");
       rows.next();) {
    file.written["location_relationship"].add(
        rows.integer(0),
        file.out.relate(file.out.mapping.link, words_at(rows, 1), file.written["location"](rows.integer(4)),
                        file.written["location"](rows.integer(5))));
  }
}

void write_classes(Export& file) {
  for (Rows classes = file.db.query("SELECT key, NULL, name, description FROM class ORDER BY name, key");
       classes.next();) {
    for (const std::string_view role : {kIdentifyingCategory, kFurtherCategory}) {
      std::vector<Ref> items;
      Rows rows =
          file.db.query(R"(SELECT location, location_relationship FROM applied_classification_assignment
                               WHERE assigned_class = ?1 AND identifying = ?2)",
                        {classes.integer(0), role == kIdentifyingCategory});
      while (rows.next())
        items.push_back(rows.is_null(0) ? file.written["location_relationship"](rows.integer(1))
                                        : file.written["location"](rows.integer(0)));
      in_batches(items, [&](const std::vector<Ref>& batch) {
        file.out.classify(batch, role, words_at(classes, 1));
      });
    }
  }
}

void write_moves(Export& file) {
  Written& moves = file.written["applied_location_assignment"];
  Rows rows = file.db.query(R"(
      SELECT key, description, item, assigned_location, effectivity_start_date, effectivity_end_date
      FROM applied_location_assignment ORDER BY item, effectivity_start_date, key)");
  while (rows.next()) {
    const Ref move =
        file.out.relate(file.out.mapping.placing, {.description = rows.optional_text(1)},
                        file.written["location"](rows.integer(3)), file.products()(rows.integer(2)),
                        {{"role", file.out.role("location_role", "actual")}});
    file.period(moves.add(rows.integer(0), move), rows.period(4));
  }
}

}  // namespace

void export_locations(Export& file) {
  write_locations(file);
  write_classes(file);
  write_moves(file);
}

}  // namespace stepstore::part21
