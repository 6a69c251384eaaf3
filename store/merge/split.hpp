#pragma once

#include <vector>

#include "store/core/writer.hpp"

// Parting the things of an identity conflict (see store/core/identity.hpp).
//
// The first side keeps the key. Each other side leaves (departure.hpp) for the thing that an earlier split
// made of it, or that has its name already, or else for the next key that is free. That goes on until the
// conflict has gone, so a split that succeeds has left no record of one thing on another.
namespace stepstore {

// Those of `conflicts` that have another rule are passed over. Returns how many were split. What breaks a
// rule afterwards is kept as a conflict.
std::size_t split_identities(Writer& writer, const std::vector<Key>& conflicts);

}  // namespace stepstore
