#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "store/core/writer.hpp"
#include "store/model/properties/items.hpp"

// Fields that users declare. A property has a name and a type, and an item has at most one value of it.
namespace stepstore {

inline constexpr std::string_view kProperties = "general_property";
inline constexpr std::string_view kPropertyValues = "property_definition";

inline constexpr std::size_t kMaxPropertyNameBytes = 64;

enum class PropertyType { text, number, date, boolean };

struct PropertyTypeName {
  std::string_view name;
  std::string_view column;  // of property_definition
};
// In the order of PropertyType.
inline constexpr std::array<PropertyTypeName, 4> kPropertyTypes{{{"text", "text_value"},
                                                                 {"number", "number_value"},
                                                                 {"date", "value_date"},
                                                                 {"boolean", "boolean_value"}}};

constexpr const PropertyTypeName& names_of(PropertyType type) {
  return kPropertyTypes.at(static_cast<std::size_t>(type));
}
// Throws unless it is one of the four.
PropertyType property_type(std::string_view name);

struct Property {
  std::string name;
  PropertyType type = PropertyType::text;
  Text unit = {};  // of a number, such as kg. Values are never converted.
  Text description = {};
  Key key = 0;  // given by the store
};

// Whether the language has a field or a word of this name already. No property can have it.
bool is_built_in_field(std::string_view name);
// A header or a title as a property's name: "Order no." is order_no. Empty if it has no letter or digit.
// The result may be built in.
std::string property_name_for(std::string_view title);

std::optional<Property> find_property(Database& db, std::string_view name);
Property read_property(Database& db, Key key);
std::vector<Property> all_properties(Database& db);
// Refuses a name that is taken or built in, or that property_name_for would change in more than its case.
Property add_property(Writer& writer, Property property);
// Gives the property with that key this name, type and unit. The rules refuse a new type while it has values.
void redefine_property(Writer& writer, const Property& property);

// The cell is text, a number, an instant or 0 or 1, as the property's type has it, and null takes the value
// away. False if nothing changed.
bool set_property(Writer& writer, ItemRef item, const Property& property, const Cell& value);
// The part of `set_property` that is left for a caller who knows that the item has no value of it.
void add_property_value(Writer& writer, ItemRef item, const Property& property, const Cell& value);
Cell property_value(Database& db, ItemRef item, const Property& property);

}  // namespace stepstore
