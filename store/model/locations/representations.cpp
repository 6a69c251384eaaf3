#include "store/model/locations/representations.hpp"

#include <algorithm>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/model/locations/geodesy.hpp"
#include "store/model/people/people.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kAssignments = "applied_location_representation_assignment";
constexpr std::string_view kPositions = "global_location_representation";

Fields fields_of(const GlobalPosition& position) {
  require_on_earth({position.latitude.in("deg", "latitude"), position.longitude.in("deg", "longitude")});
  const Quantity latitude = position.latitude.with_default_unit("deg", "latitude");
  const Quantity longitude = position.longitude.with_default_unit("deg", "longitude");
  const auto altitude =
      position.altitude ? std::optional(position.altitude->with_default_unit("m", "altitude")) : std::nullopt;
  return {{"latitude", latitude.value},
          {"latitude_unit", latitude.unit},
          {"longitude", longitude.value},
          {"longitude_unit", longitude.unit},
          {"altitude", altitude ? Cell(altitude->value) : Cell()},
          {"altitude_unit", altitude ? Cell(altitude->unit) : Cell()},
          {"geographical_area", position.area}};
}

Fields fields_of(const Address& address) {
  if (std::ranges::none_of(address, [](const Text& field) { return field && !trim(*field).empty(); })) {
    fail(ErrorCode::invalid, "an address needs at least one field");
  }
  Fields fields;
  for (std::size_t i = 0; i < address.size(); ++i) fields.push_back({kAddressFields[i], address[i]});
  return fields;
}

// A representation is identified by all that it says.
Key representation_key(Key location, std::string_view role, const Fields& content) {
  Cells identity{"representation", location, role};
  for (const Field& field : content) identity.push_back(field.value);
  return make_key_near(location, identity);
}

Fields assignment(Key location, std::string_view role, Fields fields = {}) {
  fields.insert(fields.end(), {{"represented_location", location}, {"role", role}});
  return fields;
}

// Copies that each give a location its first one mean the same, and so are in conflict if they differ.
void add_item(Writer& writer, Key location, std::string_view role, std::string_view table, const Fields& item,
              bool is_first) {
  const Key key = representation_key(location, role, is_first ? Fields() : item);
  writer.insert(table, writer.insert(kAssignments, key, assignment(location, role)), item);
}

// For the two roles whose item is a row of its own, which may have been edited since it got its key.
bool locate_by_item(Writer& writer, Key location, std::string_view role, std::string_view table_name,
                    const Fields& item) {
  const Table& table = writer.tables().get(table_name);
  const std::vector<Key> others = representations_of(writer.db(), location, role);
  for (const Key present : others) {
    const std::optional<StoredRow> row = writer.tables().read(table, present);
    const auto same = [&](const Field& field) {
      return row->cells[table.column(field.column)] == field.value;
    };
    if (row && std::ranges::all_of(item, same)) return false;
  }
  add_item(writer, location, role, table_name, item, others.empty());
  return true;
}

Quantity read_quantity(const Rows& row, int column) {
  const MeasureUnit* unit = find_measure_unit(row.text(column + 1));
  return {row.real(column), unit != nullptr ? unit->symbol : ""};
}

}  // namespace

bool locate(Writer& writer, Key location, const GlobalPosition& position) {
  return locate_by_item(writer, location, "global", kPositions, fields_of(position));
}

void add_first_position(Writer& writer, Key location, const GlobalPosition& position) {
  add_item(writer, location, "global", kPositions, fields_of(position), true);
}

bool locate(Writer& writer, Key location, const Address& address) {
  return locate_by_item(writer, location, "address", "address", fields_of(address));
}

bool locate(Writer& writer, Key location, const OrganizationCodes& codes) {
  require_id(codes.organization, "organization");
  const Key organization = add_organization(writer, codes.organization, codes.organization_id);

  Fields content{{"organization", organization}};
  for (const auto& [type, value] : codes.codes)
    content.insert(content.end(), {{"id", type}, {"name", value}});
  const Key first = representation_key(location, "organization", content);
  const auto row = [&](std::size_t i) {
    Fields fields{{"organization", organization}, {"continues", i == 0 ? Cell() : Cell(first)}};
    if (i < codes.codes.size()) {
      fields.insert(fields.end(),
                    {{"position", i + 1}, {"id", codes.codes[i].first}, {"name", codes.codes[i].second}});
    }
    return assignment(location, "organization", std::move(fields));
  };
  if (!writer.ensure(kAssignments, first, row(0))) return false;
  for (std::size_t i = 1; i < codes.codes.size(); ++i)
    writer.insert(kAssignments, make_key_near(first, {first, i}), row(i));
  return true;
}

bool locate(Writer& writer, Key location, const PlaceInProduct& place) {
  require_id(place.code, "place in a product");
  const Fields content{
      {"id", place.code}, {"name", place.name}, {"product", place.product}, {"formation", place.version}};
  return writer.ensure(kAssignments, representation_key(location, "product", content),
                       assignment(location, "product", content));
}

bool locate(Writer& writer, Key location, const GridPosition& position) {
  require_id(position.grid, "grid");
  const Fields grid{{"name", position.grid}, {"description", position.description}};
  Fields content = grid;
  for (const auto& [name, value] : position.coordinates) {
    if (value.unit.empty())
      fail(ErrorCode::invalid, "the coordinate {} needs a unit of length or angle", quote(name));
    content.insert(content.end(), {{"name", name}, {"value", value.value}, {"unit", value.unit}});
  }
  const Key key = representation_key(location, "grid", content);
  if (!writer.ensure(kAssignments, key, assignment(location, "grid", grid))) return false;
  for (int i = 1; const auto& [name, value] : position.coordinates) {
    writer.insert("regional_coordinate", make_key_near(key, {key, i}),
                  {{"grid_system", key},
                   {"position", i},
                   {"name", name},
                   {"value", value.value},
                   {"unit", value.unit}});
    ++i;
  }
  return true;
}

std::vector<Key> representations_of(Database& db, Key location, std::string_view role) {
  return db.keys("SELECT key FROM arm_location_representation WHERE location = ?1 AND type = ?2",
                 {location, role});
}

GlobalPosition read_position(Database& db, Key representation) {
  constexpr std::string_view kPosition = R"(
      SELECT latitude, latitude_unit, longitude, longitude_unit, altitude, altitude_unit, geographical_area
      FROM global_location_representation WHERE key = ?1)";
  Rows row = db.query(kPosition, {representation});
  if (!row.next()) fail(ErrorCode::internal, "there is no position {}", representation);
  return {read_quantity(row, 0), read_quantity(row, 2),
          row.is_null(4) ? std::nullopt : std::optional(read_quantity(row, 4)), row.optional_text(6)};
}

Address read_address(Database& db, Key representation) {
  static const std::string sql = fmt::format("SELECT {} FROM address WHERE key = ?1",
                                             join({kAddressFields.begin(), kAddressFields.end()}, ", "));
  Rows row = db.query(sql, {representation});
  if (!row.next()) fail(ErrorCode::internal, "there is no address {}", representation);
  Address address;
  for (int i = 0; Text & field : address) field = row.optional_text(i++);
  return address;
}

bool update_position(Writer& writer, Key representation, const GlobalPosition& position) {
  return writer.update(kPositions, representation, fields_of(position));
}

bool update_address(Writer& writer, Key representation, const Address& address) {
  return writer.update("address", representation, fields_of(address));
}

}  // namespace stepstore
