#include "query/words/representation_words.hpp"

#include <algorithm>

#include "query/arguments/assignments.hpp"
#include "store/base/fail.hpp"
#include "store/core/describe.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kRepresentations = "applied_location_representation_assignment";
constexpr Hop kPosition{"global_location_representation", "key", "key"};
constexpr Hop kCoordinates{"regional_coordinate", "grid_system", "key"};

constexpr std::string_view kCodes = R"((SELECT group_concat(id || ' ' || name, ', ') FROM (
    SELECT id, name FROM applied_location_representation_assignment
    WHERE role = 'organization' AND (key = $.key OR continues = $.key) ORDER BY position)))";

constexpr std::string_view kCoordinateList =
    R"((SELECT group_concat(name || ' ' || shortest(value) || ' ' || unit, ', ') FROM (
    SELECT name, value, unit FROM regional_coordinate WHERE grid_system = $.key ORDER BY position)))";

const std::string& summary_sql() {
  static const std::string sql = [] {
    std::string address = "''";
    for (const std::string_view field : kAddressFields)
      address += fmt::format(" || coalesce(', ' || {}, '')", field);
    return fmt::format(R"(CASE $.role
        WHEN 'global' THEN (SELECT shortest(latitude) || ' ' || latitude_unit
          || ', ' || shortest(longitude) || ' ' || longitude_unit
          || coalesce(', ' || shortest(altitude) || ' ' || altitude_unit, '')
          || coalesce(', ' || geographical_area, '')
          FROM global_location_representation WHERE key = $.key)
        WHEN 'address' THEN (SELECT substr({}, 3) FROM address WHERE key = $.key)
        WHEN 'organization' THEN (SELECT name FROM organization WHERE key = $.organization)
          || coalesce(': ' || {}, '')
        WHEN 'product' THEN (SELECT id FROM product WHERE key = $.product) || ': ' || $.id
          || coalesce(' (' || $.name || ')', '')
        ELSE $.name || coalesce(': ' || {}, '') END)",
                       address, kCodes, kCoordinateList);
  }();
  return sql;
}

bool speaks_of(const Assignments& fields, const std::vector<std::string_view>& names) {
  return std::ranges::any_of(names, [&](std::string_view name) { return fields.has(name); });
}

std::optional<Key> only_representation(Database& db, Key location, std::string_view role) {
  const std::vector<Key> found = representations_of(db, location, role);
  if (found.size() > 1) {
    throw Error(ErrorCode::invalid,
                fmt::format("{} has {} {} representations", describe_row(db, {"location", location}),
                            found.size(), role),
                "update the one that you mean, among its representations");
  }
  return found.empty() ? std::nullopt : std::optional(found.front());
}

void update_only_position(Writer& writer, Key location, const Assignments& fields) {
  const auto present = only_representation(writer.db(), location, "global");
  const auto is_cleared = [&](std::string_view field) { return fields.has(field) && !fields.text(field); };
  if (is_cleared("latitude") && is_cleared("longitude") && !fields.text("altitude") && !fields.text("area")) {
    if (present) writer.erase({kRepresentations, *present});
  } else if (present) {
    update_position(writer, *present, position_from(fields, read_position(writer.db(), *present)));
  } else {
    locate(writer, location, position_from(fields));
  }
}

void update_only_address(Writer& writer, Key location, const Assignments& fields) {
  const auto present = only_representation(writer.db(), location, "address");
  const Address address = address_from(fields, present ? read_address(writer.db(), *present) : Address());
  if (std::ranges::none_of(address, [](const Text& field) { return field.has_value(); })) {
    if (present) writer.erase({kRepresentations, *present});
  } else if (present) {
    update_address(writer, *present, address);
  } else {
    locate(writer, location, address);
  }
}

void update_representation(Writer& writer, Key key, const Assignments& fields) {
  Database& db = writer.db();
  const std::string role =
      db.text("SELECT role FROM applied_location_representation_assignment WHERE key = ?1", {key}).value();
  const auto concerns = [&](const std::vector<std::string_view>& names, std::string_view wanted) {
    if (!speaks_of(fields, names)) return false;
    if (role != wanted)
      fail(ErrorCode::invalid, "{} has no such field", describe_row(db, {kRepresentations, key}));
    return true;
  };
  if (concerns(position_fields(), "global"))
    update_position(writer, key, position_from(fields, read_position(db, key)));
  if (concerns(address_fields(), "address"))
    update_address(writer, key, address_from(fields, read_address(db, key)));
}

}  // namespace

std::vector<std::string_view> position_fields() { return {"latitude", "longitude", "altitude", "area"}; }

std::vector<std::string_view> address_fields() { return {kAddressFields.begin(), kAddressFields.end()}; }

GlobalPosition position_from(const Assignments& fields, const std::optional<GlobalPosition>& base) {
  GlobalPosition position = base.value_or(GlobalPosition());
  if (!base || fields.has("latitude"))
    position.latitude = fields.required(fields.quantity("latitude", "deg"), "latitude");
  if (!base || fields.has("longitude"))
    position.longitude = fields.required(fields.quantity("longitude", "deg"), "longitude");
  if (fields.has("altitude")) position.altitude = fields.quantity("altitude", "m");
  if (fields.has("area")) position.area = fields.text("area");
  return position;
}

Address address_from(const Assignments& fields, Address base) {
  for (std::size_t i = 0; i < base.size(); ++i) {
    if (fields.has(kAddressFields[i])) base[i] = fields.text(kAddressFields[i]);
  }
  return base;
}

void update_whereabouts(Writer& writer, Key location, const Assignments& fields) {
  if (speaks_of(fields, position_fields())) update_only_position(writer, location, fields);
  if (speaks_of(fields, address_fields())) update_only_address(writer, location, fields);
}

std::vector<Attribute> representation_attributes() {
  static const std::vector<std::string> address_sql = [] {
    std::vector<std::string> sql;
    sql.reserve(kAddressFields.size());
    for (const std::string_view field : kAddressFields) sql.push_back(fmt::format("$.{}", field));
    return sql;
  }();
  constexpr std::string_view kCoordinateNames = "SELECT DISTINCT fold(name) FROM regional_coordinate";

  std::vector<Attribute> attributes{
      {"latitude", Type::real, "$.latitude_degrees", "north of the equator, on WGS 84", "deg", kPosition},
      {"longitude", Type::real, "$.longitude_degrees", "east of Greenwich", "deg", kPosition},
      {"altitude", Type::real, "convert($.altitude, $.altitude_unit, 'm')", "above sea level", "m",
       kPosition},
      {"area", Type::text, "$.geographical_area", "the geographical area of the position", "", kPosition},
  };
  for (std::size_t i = 0; i < kAddressFields.size(); ++i) {
    attributes.push_back({kAddressFields[i], Type::text, address_sql[i], "a field of the address", "",
                          Hop{"address", "key", "key"}});
  }
  attributes.insert(
      attributes.end(),
      {{"organization", Type::text, "$.name", "whose codes identify the place", "",
        Hop{kRepresentations, "key", "organization"} / Hop{"organization", "key", "key"}},
       {"codes", Type::text, kCodes, "the organization's codes, in order, with their types"},
       {"code", Type::text, "CASE $.role WHEN 'organization' THEN $.name WHEN 'product' THEN $.id END",
        "each of those codes, or the code of a place in a product", "",
        Hop{kRepresentations, "", "key", "$.key = @ OR $.continues = @"}},
       {"product", Type::text, "$.id", "the part or unit that the place is in", "",
        Hop{kRepresentations, "key", "product"} / Hop{"product", "key", "key"}},
       {"grid", Type::text, "iif($.role = 'grid', $.name, NULL)", "the name of the regional grid"},
       {"coordinates", Type::text, kCoordinateList, "the coordinates on that grid, as they were given"},
       {.name = "coordinate",
        .type = Type::real,
        .sql = R"(iif(fold($.name) = {argument} AND $.unit NOT IN ('deg', 'rad'),
                      convert($.value, $.unit, 'm'), NULL))",
        .help = "the coordinate of that name, if it is a length",
        .unit = "m",
        .via = kCoordinates,
        .arguments = kCoordinateNames},
       {.name = "angle",
        .type = Type::real,
        .sql = R"(iif(fold($.name) = {argument} AND $.unit IN ('deg', 'rad'),
                      convert($.value, $.unit, 'deg'), NULL))",
        .help = "the coordinate of that name, if it is an angle",
        .unit = "deg",
        .via = kCoordinates,
        .arguments = kCoordinateNames}});
  return attributes;
}

Kind representation_kind() {
  Kind kind{
      .name = "representation",
      .plural = "representations",
      .help = "one way of saying where a location is",
      .table = kRepresentations,
      .where = kRepresentationToLocation.where,
      .label = "summary",
      .columns = {"location", "type", "summary"},
      .order = {"location", "type", "summary"},
      .attributes = {{.name = "type",
                      .sql = "$.role",
                      .help = "global, address, organization, product or grid",
                      .ignores_case = true},
                     {"summary", Type::text, summary_sql(),
                      "all that it says, with values in the units given"},
                     {"name", Type::text, "iif($.role = 'organization', NULL, $.name)",
                      "of the place in a product, or of the grid"},
                     text_column("$.description", "free text; of a grid, the grid's")},
      .steps = {{"location", "location", kRepresentationToLocation, Count::one, "the place"}},
      .settable = position_fields(),
      .update = update_representation,
      .erasure = own_row,
  };
  std::ranges::copy(representation_attributes(), std::back_inserter(kind.attributes));
  std::ranges::copy(kAddressFields, std::back_inserter(kind.settable));
  return kind;
}

}  // namespace stepstore
