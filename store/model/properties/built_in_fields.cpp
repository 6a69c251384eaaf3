#include <algorithm>
#include <string_view>

#include "store/model/properties/properties.hpp"

namespace stepstore {
namespace {

// Importers declare properties too, and they lie below the language, so its names are listed here. A test
// holds the list to the vocabulary.
constexpr std::string_view kBuiltIn[] = {
    // Of all kinds
    "changes", "conflicts", "description", "documents", "edits", "id", "name",
    // Of parts and units
    "approvals", "board", "boards", "category", "components", "contacts", "deadlines", "distance", "fitted",
    "host", "incomplete", "installations", "jobs", "location", "moves", "parents", "part", "parts", "plans",
    "readings", "removals", "resets", "runs_with_host", "slot", "slots", "source", "stage", "status",
    "statuses", "tasks", "total", "units", "usages", "used", "version",
    // Of slots, installations and moves
    "accepts", "at", "built", "capacity", "days", "definition", "design", "empty", "formation", "from",
    "mounting", "occupants", "reason", "relationships", "summary", "to", "unit", "versions",
    // Of locations
    "addressee", "aliases", "altitude", "angle", "area", "children", "code", "codes", "coordinate",
    "coordinates", "country", "electronic_mail_address", "facsimile_number", "grid", "internal_location",
    "latitude", "links", "longitude", "organization", "postal_box", "postal_code", "product", "region",
    "representations", "street", "street_number", "telephone_number", "telex_number", "town", "url",
    // Words that a condition or a column would not take for a field
    "during", "ever", "exists", "false", "not", "now", "null", "today", "true"};

}  // namespace

bool is_built_in_field(std::string_view name) { return std::ranges::count(kBuiltIn, name) > 0; }

}  // namespace stepstore
