#pragma once

#include <string_view>
#include <vector>

#include "store/core/writer.hpp"

// What `recover` does with a part, unit or slot of which only some rows are left.
namespace stepstore {

// See Module::add_implied_inserts. A version and its view share a key, and mostly say nothing else.
void add_implied_versions(Writer& writer, std::vector<Operation>& operations);

// See ModuleTable::incomplete. A file may leave out what a statement always adds.
inline constexpr std::string_view kProductsWithoutVersion = R"(
    SELECT key FROM product AS p WHERE source IS NULL
      AND NOT EXISTS (SELECT 1 FROM product_definition_formation WHERE of_product = p.key))";
inline constexpr std::string_view kSlotsWithoutHost = R"(
    SELECT v.key FROM product_definition_formation AS v CROSS JOIN product AS p ON p.key = of_product
    WHERE v.type GLOB 'attachment_slot_*' AND p.source IS NULL
      AND v.key NOT IN (SELECT key FROM attachment_slot_on_product))";

}  // namespace stepstore
