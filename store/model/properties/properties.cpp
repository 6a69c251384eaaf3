#include "store/model/properties/properties.hpp"

#include <algorithm>
#include <utility>
#include <variant>

#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kSelectProperties =
    "SELECT name, value_type, unit, description, key FROM general_property";

Property property_in(const Rows& row) {
  return {row.text(0), property_type(row.text(1)), row.optional_text(2), row.optional_text(3),
          row.integer(4)};
}

bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }

// The first code point of valid UTF-8, and its length.
std::pair<char32_t, std::size_t> first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return {lead, 1};
  const std::size_t length =
      2 + static_cast<std::size_t>(lead >= 0xE0) + static_cast<std::size_t>(lead >= 0xF0);
  char32_t character = lead & (0xFFU >> (length + 1));
  for (const char byte : text.substr(1, length - 1))
    character = character << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
  return {character, length};
}

bool is_letter_or_digit(char32_t character) {
  if (character >= 0x80) return is_name_character(character);
  return (character >= 'a' && character <= 'z') || is_digit(static_cast<char>(character));
}

bool has_type(const Cell& value, PropertyType type) {
  if (type == PropertyType::text) return value.text() != nullptr;
  if (type == PropertyType::boolean) return value == Cell(0) || value == Cell(1);
  return value.integer() != nullptr ||
         (type == PropertyType::number && std::holds_alternative<double>(value));
}

void require_type(const Property& property, const Cell& value) {
  if (!has_type(value, property.type))
    fail(ErrorCode::invalid, "the property {} has the type {}", property.name, names_of(property.type).name);
}

// Refuses what no property can be.
std::string admitted_name(Database& db, const Property& property) {
  std::string name = property_name_for(property.name);
  if (name.empty() || name != fold(property.name)) {
    throw Error(ErrorCode::invalid, "a property cannot be called " + quote(property.name),
                fmt::format("its name is a letter, then letters, digits and _, in at most {} bytes{}",
                            kMaxPropertyNameBytes, name.empty() ? "" : ", such as " + name));
  }
  if (is_built_in_field(name)) {
    throw Error(ErrorCode::rule, name + " is built in, so no property can be called that",
                fmt::format("choose another name, such as own_{}", name));
  }
  if (const auto twin = find_property(db, name); twin && twin->key != property.key)
    fail(ErrorCode::rule, "property {} exists already", name);
  if (property.unit && property.type != PropertyType::number)
    throw Error(ErrorCode::invalid, "only a number has a unit", "add type = \"number\"");
  return name;
}

Rows value_row(Database& db, ItemRef item, const Property& property) {
  return db.query(concat({"SELECT key, ", names_of(property.type).column, " FROM property_definition WHERE ",
                          table_of(item.kind).column, " = ?1 AND property = ?2"}),
                  {item.key, property.key});
}

}  // namespace

PropertyType property_type(std::string_view name) {
  std::vector<std::string> known;
  known.reserve(kPropertyTypes.size());
  for (const PropertyTypeName& type : kPropertyTypes) {
    if (equal_ignoring_ascii_case(type.name, name)) return static_cast<PropertyType>(known.size());
    known.push_back(quote(type.name));
  }
  throw Error(ErrorCode::invalid, "a property cannot have the type " + quote(name),
              "its type is " + alternatives(known));
}

std::string property_name_for(std::string_view title) {
  const std::string folded = fold(is_utf8(title) ? std::string(title) : printable(title));
  std::string name;
  bool parted = false;
  for (std::string_view rest = folded; !rest.empty();) {
    const auto [character, length] = first_character(rest);
    if (is_letter_or_digit(character)) {
      // A name that began with a digit would be read as a number.
      if (name.empty() && is_digit(rest.front())) name = "n";
      const std::string more = concat({parted && !name.empty() ? "_" : "", rest.substr(0, length)});
      if (name.size() + more.size() > kMaxPropertyNameBytes) break;
      name += more;
    }
    parted = !is_letter_or_digit(character);
    rest.remove_prefix(length);
  }
  return name;
}

std::optional<Property> find_property(Database& db, std::string_view name) {
  Rows row = db.query(concat({kSelectProperties, " WHERE name = ?1"}), {fold(name)});
  return row.next() ? std::optional(property_in(row)) : std::nullopt;
}

Property read_property(Database& db, Key key) {
  Rows row = db.query(concat({kSelectProperties, " WHERE key = ?1"}), {key});
  if (!row.next()) fail(ErrorCode::internal, "there is no property {}", key);
  return property_in(row);
}

std::vector<Property> all_properties(Database& db) {
  std::vector<Property> properties;
  for (Rows rows = db.query(concat({kSelectProperties, " ORDER BY name"})); rows.next();)
    properties.push_back(property_in(rows));
  return properties;
}

Property add_property(Writer& writer, Property property) {
  const std::string name = admitted_name(writer.db(), property);
  property.name = name;
  property.key = writer.insert(kProperties, make_key({"property", name}),
                               {{"name", name},
                                {"value_type", names_of(property.type).name},
                                {"unit", property.unit},
                                {"description", property.description}});
  return property;
}

void redefine_property(Writer& writer, const Property& property) {
  writer.update(kProperties, property.key,
                {{"name", admitted_name(writer.db(), property)},
                 {"value_type", names_of(property.type).name},
                 {"unit", property.unit}});
}

void add_property_value(Writer& writer, ItemRef item, const Property& property, const Cell& value) {
  if (value.is_null()) return;
  require_type(property, value);
  writer.insert(kPropertyValues, make_key_near(item.key, {"value", item.key, property.key}),
                {{"property", property.key},
                 {table_of(item.kind).column, item.key},
                 {names_of(property.type).column, value}});
}

bool set_property(Writer& writer, ItemRef item, const Property& property, const Cell& value) {
  std::optional<Key> present;
  if (Rows row = value_row(writer.db(), item, property); row.next()) present = row.integer(0);
  if (!present) {
    add_property_value(writer, item, property, value);
    return !value.is_null();
  }
  if (value.is_null()) {
    writer.erase({kPropertyValues, *present});
    return true;
  }
  require_type(property, value);
  Fields fields;
  fields.reserve(kPropertyTypes.size());
  for (const PropertyTypeName& type : kPropertyTypes)
    fields.push_back({type.column, &type == &names_of(property.type) ? value : Cell()});
  return writer.update(kPropertyValues, *present, fields);
}

Cell property_value(Database& db, ItemRef item, const Property& property) {
  Rows row = value_row(db, item, property);
  return row.next() ? row.cell(1) : Cell();
}

}  // namespace stepstore
