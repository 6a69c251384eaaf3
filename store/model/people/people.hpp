#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "store/core/writer.hpp"

namespace stepstore {

inline constexpr std::array<std::string_view, 6> kPersonFields{
    "id", "last_name", "first_name", "middle_names", "prefix_titles", "suffix_titles"};
// In the order of kPersonFields. A list of names is joined by spaces.
using Person = std::array<Text, kPersonFields.size()>;

// Both return the row that the store has already, if it does. A person is all its fields, and an organization
// its name and id.
Key add_person(Writer& writer, const Person& person);
Key add_organization(Writer& writer, const std::string& name, const Text& id);

// A person, an organization, or the one within the other.
struct Party {
  std::optional<Key> person;
  std::optional<Key> organization;
};

// A product as a whole, or one version of it.
struct ProductOrVersion {
  Key product = 0;
  std::optional<Key> version;
};

// To say either again changes nothing.
void add_contact(Writer& writer, const ProductOrVersion& item, const Text& role, const Party& party);
void assign_approval(Writer& writer, const ProductOrVersion& item, Key approval);

}  // namespace stepstore
