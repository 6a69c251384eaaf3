#pragma once

#include <array>
#include <string_view>

#include "store/db/cell.hpp"

namespace stepstore {

// The kinds of row that can have properties and documents. Parts and units are both products, and a slot is
// one version of it on one host.
enum class ItemKind { product, slot, stay, move, location, job };

struct ItemRef {
  ItemKind kind = ItemKind::product;
  Key key = 0;
};

struct ItemTable {
  std::string_view column;  // of property_definition and applied_document_reference
  std::string_view table;   // that it refers to
};

// In the order of ItemKind.
inline constexpr std::array<ItemTable, 6> kItemTables{{
    {"product", "product"},
    {"slot", "product_definition_formation"},
    {"stay", "product_in_attachment_slot"},
    {"move", "applied_location_assignment"},
    {"location", "location"},
    {"job", "executed_action"},
}};

constexpr const ItemTable& table_of(ItemKind kind) { return kItemTables.at(static_cast<std::size_t>(kind)); }

}  // namespace stepstore
