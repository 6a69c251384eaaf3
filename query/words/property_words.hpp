#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "query/arguments/assignments.hpp"
#include "query/vocabulary/vocabulary.hpp"
#include "store/model/properties/items.hpp"

// How statements set the properties that a store has declared.
namespace stepstore {

// Null if things of this kind have no documents. Jobs have documents, but no properties.
std::optional<ItemKind> item_kind_of(const Kind& kind);

// `fields`, and those that this store adds to the kind.
std::vector<std::string_view> with_properties(Context& context, const Kind& kind,
                                              std::vector<std::string_view> fields);

// Sets those of `fields` that are properties of the kind with this name.
void give_properties(Writer& writer, std::string_view kind, Key thing, const Assignments& fields);

}  // namespace stepstore
