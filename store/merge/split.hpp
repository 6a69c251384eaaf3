#pragma once

#include <vector>

#include "store/core/writer.hpp"

// Parting the things of an identity conflict (see store/core/identity.hpp).
//
// The first side keeps the key. Each other side leaves for the next key that is free, or for the thing there
// that has its name already. A row that refers to the old key goes by what its author meant. A record of the
// leaving side alone, such as a stay, keeps its own key and is pointed at the new thing. A row that both
// sides added, such as a slot of the unit, is copied with the leaving side's values, and that side's writes
// to the original are withdrawn. Whatever refers to a copied row is then treated in the same way.
namespace stepstore {

// Those of `conflicts` that have another rule are passed over. Returns how many were split. What breaks a
// rule afterwards is kept as a conflict.
std::size_t split_identities(Writer& writer, const std::vector<Key>& conflicts);

}  // namespace stepstore
