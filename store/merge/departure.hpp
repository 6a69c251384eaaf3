#pragma once

#include "store/core/identity.hpp"
#include "store/core/writer.hpp"

// One side of an identity conflict leaves its key.
//
// A row that refers to the key goes by what its author meant. A record of the leaving side alone, such as a
// stay, keeps its own key and is pointed at the new thing. A row that both sides added, such as a slot of the
// unit, is copied with the leaving side's values, and that side's writes to the original are withdrawn. A row
// whose key is made from the thing's is copied too. Whatever refers to a copied row is then treated in the
// same way.
namespace stepstore {

// Takes the last of the sides to the key `destination`, which may hold its thing already.
void depart(Writer& writer, Projection& projection, Identities& identities, Key destination);

}  // namespace stepstore
