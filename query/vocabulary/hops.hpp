#pragma once

#include "query/vocabulary/route.hpp"

// The hops that several modules' words are made of.
namespace stepstore::hops {

inline constexpr Hop kProduct{"product", "key", "key"};
inline constexpr Hop kViewToVersion{"product_definition", "key", "formation"};
inline constexpr Hop kVersionToProduct{"product_definition_formation", "key", "of_product"};
inline constexpr Hop kUnitToPart{"product_design_to_individual", "key", "relating_product"};

// The period of a product_in_attachment_slot. The numbers are kDawn and kForever.
inline constexpr std::string_view kStayStart = "coalesce($.effectivity_start_date, -99999999999999)";
inline constexpr std::string_view kStayEnd = "coalesce($.effectivity_end_date, 999999999999999)";

// A realized view has the key of its unit, so these need not go through versions and products.
inline constexpr Hop kUnitToSlot{"product_in_attachment_slot",
                                 "related_product_definition",
                                 "relating_product_definition",
                                 "$.realized",
                                 kStayStart,
                                 kStayEnd};
inline constexpr Hop kSlotToHostView{"attachment_slot_on_product", "key", "relating_product_definition"};

inline constexpr Hop kChildToParent{"location_relationship", "related_location", "relating_location",
                                    "$.name = 'contains'"};
inline constexpr Hop kAliasToAlias{"location_relationship", "related_location", "relating_location",
                                   "$.name = 'same as'"};
inline constexpr Hop kUnitToOwnPlace{"unit_place", "unit", "location", "", "$.start", "$.finish"};

inline Route view_to_product() { return kViewToVersion / kVersionToProduct; }
inline Route unit_to_host() { return kUnitToSlot / kSlotToHostView; }
// A unit's own place never holds while it is fitted, so only its outermost host has one.
inline Route unit_to_location() {
  Route outward = any_number_of({unit_to_host()});
  outward.legs.front().shortcut = "json_each(unit_and_hosts(@, {start}))";
  return outward / kUnitToOwnPlace;
}

}  // namespace stepstore::hops
