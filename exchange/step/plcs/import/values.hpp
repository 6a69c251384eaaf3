#pragma once

#include <initializer_list>
#include <optional>
#include <vector>

#include "exchange/step/plcs/import/context.hpp"
#include "store/base/quantity.hpp"
#include "store/model/properties/items.hpp"

// Measures, names, roles and properties, which a file spreads over several instances. What is there but
// cannot be read is an Error for Import::attempt, never a default.
namespace stepstore::part21 {

// Of a unit of length or angle. Its symbol may be empty.
std::optional<MeasureUnit> size_of_unit(const Import& import, Instance unit);

// 1000 for "KILO", and 1 for none.
std::optional<double> factor_of_prefix(std::string_view prefix);

// A length or an angle: in its own unit if the store has that, or else in metres or degrees.
Quantity quantity_of(const Import& import, Instance measure);

// What a measure is in, as "kilogram". Null if it is a plain count.
Text physical_unit_of(const Import& import, Instance measure);

// As the standards spell their terms: "Attachment_slot " is "attachment slot".
std::string as_term(std::string_view written);
Text class_name(const Import& import, Instance assigned_class);
// Its `name`, or else the name of its class, which is how PLCS files say what something is.
Text name_or_class(const Import& import, Instance instance);

// The id or name that an identification assignment gives, for an entity or a writer that has no other way.
Instance identification_of(const Import& import, Instance item);
Text assigned_id(const Import& import, Instance item);
Text assigned_name(const Import& import, Instance item);

// The role of an assignment, or else the names of its classes, in lower case.
std::string role_of(Instance assignment);
// In "date_actual_end" the words are "date", "actual" and "end".
bool has_word(std::string_view role, std::initializer_list<std::string_view> words);

// Whether a view stands for one use of its part, as a 'part occurrence' of AP214 does.
bool is_occurrence(Instance view);
// The thing that an instance has become, if it is one that can have properties and documents.
std::optional<ItemRef> item_of(const Import& import, Instance instance);

struct Property {
  Instance property;
  Instance link;  // from the property to the representation
  Instance representation;
  Instance item;  // the first of the representation
};
std::vector<Property> properties_of(const Import& import, Instance owner);
Text property_name(const Import& import, Instance property);
// The item of the first property with this name, in any case.
Instance property_named(const Import& import, Instance owner, std::string_view name);

}  // namespace stepstore::part21
