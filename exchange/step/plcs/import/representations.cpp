#include "store/model/locations/representations.hpp"

#include <algorithm>
#include <map>

#include "exchange/step/plcs/import/people.hpp"
#include "exchange/step/plcs/import/values.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

// The five representations of a location. Here the MIM and the ARM differ in shape, not only in names.
namespace stepstore::part21 {
namespace {

// The text that an instance of `entity` gives `item`.
Text attached(const Import& import, Instance item, std::string_view entity, std::string_view attribute,
              const Text& otherwise = {}) {
  const std::vector<Instance> found = item.users(entity, attribute);
  if (found.empty()) return otherwise;
  import.mapped(found.back());
  return import.text(found.back(), "attribute_value");
}

// In the MIM the addressee and the URL are attributes of their own.
Address address_of(const Import& import, Instance instance) {
  Address address;
  for (std::size_t i = 0; i < address.size(); ++i) address[i] = import.text(instance, kAddressFields[i]);
  address.front() = import.text(instance, "address.name");
  address.front() = attached(import, instance, "name_attribute", "named_item", address.front());
  address.back() = attached(import, instance, "id_attribute", "identified_item", address.back());
  return address;
}

// Module 1276 admits the address of an organization, and that of a person in one.
void locate_by_address(Import& import, Key location, Instance instance) {
  const Address address = address_of(import, instance);
  locate(import.writer, location, address);
  if (!instance.is("organizational_address") && !instance.is("personal_address")) return;
  const Text personal = import.text(instance, "personal_address.description");
  const Text description =
      import.text(instance, "description") ? import.text(instance, "description") : personal;
  if (personal && personal != description) {
    import.findings.add(kLeftInSource, instance.place(),
                        "an address has one description, so that of its person stays in the source only");
  }
  Database& db = import.writer.db();
  for (const Key row : representations_of(db, location, "address")) {
    if (read_address(db, row) != address) continue;
    import.writer.update("address", row,
                         {{"type", import.type_of(instance, "address")}, {"description", description}});
    for (const std::string_view holders : {"people", "organizations"}) {
      for (const Instance holder : instance.follow_all(holders)) {
        const Party party = import_party(import, holder);
        if (!party.person && !party.organization) continue;
        import.writer.ensure(
            "address_holder", make_key({"holder", row, party.person, party.organization}),
            {{"address", row}, {"person", party.person}, {"organization", party.organization}});
      }
    }
  }
}

GlobalPosition position_of(const Import& import, Instance latitude, Instance longitude, Instance altitude,
                           Text area) {
  return {quantity_of(import, latitude), quantity_of(import, longitude),
          altitude ? std::optional(quantity_of(import, altitude)) : std::nullopt, std::move(area)};
}

OrganizationCodes organization_of(const Import& import, Instance organization) {
  const Text id = import.text(organization, "id");
  return {import.text(organization, "name").value_or(id.value_or("")), id};
}

PlaceInProduct place_in(const Import& import, Instance item, const Text& code, Text name) {
  const ImportedProduct* product = import.product_of(item);
  if (product == nullptr || product->kind == ProductKind::slot)
    fail(ErrorCode::invalid, "the place is in no part or unit");
  return {product->key, item.is(import.mapping.version.entity) ? import.row_of(item) : std::nullopt,
          code.value_or(""), std::move(name)};
}

void locate_by_arm(Import& import, Key location, Instance where) {
  const auto text = [&](Instance instance, std::string_view attribute) {
    return import.text(instance, attribute);
  };
  if (where.is("global_location_representation")) {
    locate(import.writer, location,
           position_of(import, where.follow("latitude"), where.follow("longitude"), where.follow("altitude"),
                       text(where, "geographical_area")));
  } else if (where.is("address_based_location_representation")) {
    locate(import.writer, location, address_of(import, where.follow("postal_address")));
  } else if (where.is("organization_based_location_representation")) {
    OrganizationCodes codes = organization_of(import, where.follow("organization_for_location"));
    for (const Instance code : where.follow_all("location_identifications")) {
      codes.codes.emplace_back(text(code, "identification_type").value_or(""),
                               text(code, "location_value").value_or(""));
    }
    locate(import.writer, location, codes);
  } else if (where.is("product_based_location_identification")) {
    locate(import.writer, location,
           place_in(import, where.follow("referenced_product"), text(where, "location_identification"),
                    text(where, "location_name")));
  } else if (where.is("regional_grid_location_representation")) {
    GridPosition grid{text(where, "name").value_or(""), text(where, "description")};
    for (const Instance each : where.users("regional_coordinate", "grid_system")) {
      import.mapped(each);
      grid.coordinates.emplace_back(text(each, "name").value_or(""),
                                    quantity_of(import, each.follow("coordinate_value")));
    }
    locate(import.writer, location, grid);
  }
}

bool is_named(Instance instance, std::string_view name) {
  return equal_ignoring_ascii_case(trim(instance.text("name")), name);
}

GlobalPosition mim_position(const Import& import, Instance representation) {
  const std::vector<Instance> items = representation.follow_all("items");
  const auto item = [&](std::string_view name) {
    const auto found = std::ranges::find_if(items, [&](Instance each) { return is_named(each, name); });
    return found == items.end() ? Instance() : *found;
  };
  if (!item("latitude") || !item("longitude"))
    fail(ErrorCode::invalid, "a position needs a latitude and a longitude");
  return position_of(import, item("latitude"), item("longitude"), item("altitude"),
                     import.text(representation.follow("context_of_items"), "context_identifier"));
}

GridPosition mim_grid(const Import& import, Instance representation) {
  GridPosition grid{attached(import, representation, "id_attribute", "identified_item")
                        .value_or(std::string(kGridRepresentation)),
                    attached(import, representation, "description_attribute", "described_item")};
  for (const Instance item : representation.follow_all("items")) {
    if (item.is("measure_with_unit"))
      grid.coordinates.emplace_back(import.text(item, "name").value_or(""), quantity_of(import, item));
  }
  return grid;
}

// Returns false for an item that is none of the representations.
bool locate_by_mim(Import& import, Key location, Instance assignment, Instance item) {
  if (item.is("address")) {
    locate_by_address(import, location, item);
  } else if (import.product_instance(item)) {
    locate(import.writer, location,
           place_in(import, item, import.text(assignment, "id"), import.text(assignment, "name")));
  } else if (is_named(item, kGlobalRepresentation) || is_named(item, "geographical representation")) {
    locate(import.writer, location, mim_position(import, item));  // clause 5.1.6.1 has the second name
  } else if (is_named(item, kGridRepresentation)) {
    locate(import.writer, location, mim_grid(import, item));
  } else {
    return false;
  }
  import.mapped(item);
  return true;
}

// The assignments of one list share a role, and their descriptions give their order.
void locate_by_codes(Import& import, Key location, Instance organization, std::vector<Instance> list) {
  std::ranges::stable_sort(list, {},
                           [](Instance each) { return parse_number(each.text("description")).value_or(0); });
  OrganizationCodes codes = organization_of(import, organization);
  for (const Instance each : list) {
    import.mapped(each);
    import.mapped(organization);
    const Text type = import.text(each, "id");
    const Text value = import.text(each, "name");
    if (type || value || import.text(each, "description"))
      codes.codes.emplace_back(type.value_or(""), value.value_or(""));
  }
  locate(import.writer, location, codes);
}

void add_mim_representations(Import& import, Instance location) {
  const Key key = import.row_of(location).value();
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::vector<Instance>> lists;  // by organization and role
  for (const Instance assignment :
       location.users("applied_location_representation_assignment", "represented_location")) {
    for (const Instance item : assignment.follow_all("items")) {
      if (item.is("organization")) {
        // A program that numbers no codes may give each a role of its own.
        const bool numbered = parse_number(assignment.text("description")) || assignment.text("id").empty();
        lists[{item.number(), numbered ? assignment["role"].reference().value_or(0) : 0}].push_back(
            assignment);
        continue;
      }
      import.attempt(assignment, [&] {
        if (!locate_by_mim(import, key, assignment, item))
          import.leave_in_source(item, "it is no representation of module 1276");
      });
    }
  }
  for (const auto& entry : lists) {
    import.attempt(entry.second.front(),
                   [&] { locate_by_codes(import, key, import.graph.find(entry.first.first), entry.second); });
  }
  for (const Property& property : properties_of(import, location)) {
    import.attempt_part_of(property.representation, [&] {
      if (locate_by_mim(import, key, {}, property.representation)) import.mapped(property.link);
    });
  }
}

}  // namespace

void import_representations(Import& import) {
  for (const Instance location : import.graph.all("location")) {
    if (!import.is_arm) add_mim_representations(import, location);
    for (const Instance where : location.follow_all("alternative_location_representations")) {
      import.attempt(where, [&] { locate_by_arm(import, import.row_of(location).value(), where); });
    }
  }
}

}  // namespace stepstore::part21
