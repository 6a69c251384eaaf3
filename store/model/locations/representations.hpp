#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "store/base/quantity.hpp"
#include "store/model/products/products.hpp"

// The five ways to say where a location is. A location has any number of each. Every `locate` returns false,
// and writes nothing, if the location has that very representation already.
namespace stepstore {

// Bare numbers are degrees and metres.
struct GlobalPosition {
  Quantity latitude;
  Quantity longitude;
  std::optional<Quantity> altitude = {};
  Text area = {};
};

inline constexpr std::array<std::string_view, 14> kAddressFields{
    "addressee",        "internal_location",
    "street_number",    "street",
    "postal_box",       "town",
    "region",           "postal_code",
    "country",          "facsimile_number",
    "telephone_number", "electronic_mail_address",
    "telex_number",     "url"};

// In the order of kAddressFields. At least one is set.
using Address = std::array<Text, kAddressFields.size()>;

struct OrganizationCodes {
  std::string organization;
  Text organization_id = {};
  std::vector<std::pair<std::string, std::string>> codes = {};  // type and value, outermost first
};

struct PlaceInProduct {
  Key product = 0;
  std::optional<Key> version = {};  // if the place is in one version of the product only
  std::string code;
  Text name = {};
};

struct GridPosition {
  std::string grid;
  Text description = {};
  std::vector<std::pair<std::string, Quantity>> coordinates = {};  // each a length or an angle, with its unit
};

bool locate(Writer& writer, Key location, const GlobalPosition& position);
bool locate(Writer& writer, Key location, const Address& address);
bool locate(Writer& writer, Key location, const OrganizationCodes& codes);
bool locate(Writer& writer, Key location, const PlaceInProduct& place);
bool locate(Writer& writer, Key location, const GridPosition& position);
// The part of `locate` that is left for a caller who knows that the location has no position.
void add_first_position(Writer& writer, Key location, const GlobalPosition& position);

// The keys of a location's representations with this role: "global", "address" and so on.
std::vector<Key> representations_of(Database& db, Key location, std::string_view role);

GlobalPosition read_position(Database& db, Key representation);
Address read_address(Database& db, Key representation);
// Both return whether anything changed.
bool update_position(Writer& writer, Key representation, const GlobalPosition& position);
bool update_address(Writer& writer, Key representation, const Address& address);

}  // namespace stepstore
