#pragma once

#include <array>
#include <string_view>
#include <utility>

#include "exchange/part21/program.hpp"

// The words by which a file says what has no entity of its own. Import and export share them.
namespace stepstore::part21 {

enum class ProductKind { part, unit, slot, document, requirement };

struct KindTerms {
  std::string_view kind;      // as the table `product` has it
  std::string_view category;  // as the standards fix it
};
// By ProductKind.
inline constexpr std::array<KindTerms, 5> kKindTerms{{
    {"part", "part"},
    {"unit", "physically realized product"},
    {"slot", "attachment slot"},
    {"document", "document"},
    {"requirement", "requirement"},
}};

constexpr const KindTerms& terms_of(ProductKind kind) {
  return kKindTerms.at(static_cast<std::size_t>(kind));
}

// Whether a product of this kind keeps all its versions and views, where a unit or a slot has those of its
// stages.
constexpr bool has_own_versions(ProductKind kind) {
  return kind != ProductKind::unit && kind != ProductKind::slot;
}

// The `type` of a version of a unit or a slot, and its entity. The tables keep the spelling of their first
// format.
inline constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kStageEntities{{
    {"product_as_planned", "product_as_planned"},
    {"product_as_realised", "product_as_realized"},
    {"attachment_slot_design", "attachment_slot_design"},
    {"attachment_slot_as_planned", "attachment_slot_as_planned"},
    {"attachment_slot_as_realized", "attachment_slot_as_realized"},
}};

// The words by which a PLCS file says that an attribute has no text.
constexpr bool says_nothing(std::string_view text) { return text == "/IGNORE" || text == "/NULL"; }

// Fixed by module 1276.
inline constexpr std::string_view kGlobalRepresentation = "global location representation";
inline constexpr std::string_view kGridRepresentation = "regional grid location representation";

// AP210 wants each version of a requirement to have a view in this context.
inline constexpr std::string_view kRequirementContext = "design constraint definition";

// The rest are ours.

// The description of those categories, which tells them from a user's of the same name.
inline constexpr std::string_view kKindOfProduct = "kind of product";
inline constexpr std::string_view kIdentifyingCategory = "identifying category";
inline constexpr std::string_view kFurtherCategory = "further category";
inline constexpr std::string_view kCapacity = "capacity";
inline constexpr std::string_view kRemovalReason = "removal reason";
inline constexpr std::string_view kMeterReading = "meter reading";
inline constexpr std::string_view kMeterReset = "meter reset";
inline constexpr std::string_view kRunsWithHost = "runs with host";
inline constexpr std::string_view kIncomplete = "incomplete assembly";
inline constexpr std::string_view kLocationId = "location id";
// The description of a value of a property that a store declares, and the roles of the classes that give the
// property's type and unit. A thing that the schema allows no property has its value as a class too.
inline constexpr std::string_view kDeclaredProperty = "declared property";
inline constexpr std::string_view kTypeOfProperty = "type of property";
inline constexpr std::string_view kUnitOfProperty = "unit of property";
inline constexpr std::string_view kValueOfProperty = "value of property";
// The roles of the identifications that say what a document's entity cannot.
inline constexpr std::string_view kDigest = "sha256";
inline constexpr std::string_view kByteCount = "bytes";
inline constexpr std::string_view kDocumentName = "document name";
inline constexpr std::string_view kDocumentDescription = "document description";
// The ARM requires a location's name, and the start of a period.
inline constexpr std::string_view kIdStandsForName = "the location has no other name";
inline constexpr std::string_view kOpenStart = "beginning of time";

struct UnitTerms {
  std::string_view symbol;  // of kMeasureUnits
  std::string_view name;
  bool si = false;
  std::string_view prefix = {};
};
inline constexpr std::array<UnitTerms, 11> kUnitTerms{{
    {"mm", "millimetre", true, "milli"},
    {"cm", "centimetre", true, "centi"},
    {"m", "metre", true},
    {"km", "kilometre", true, "kilo"},
    {"rad", "radian", true},
    {"mil", "mil"},
    {"in", "inch"},
    {"ft", "foot"},
    {"mi", "mile"},
    {"nmi", "nautical mile"},
    {"deg", "degree"},
}};

}  // namespace stepstore::part21
