#pragma once

#include "exchange/step/ap210/import/paths.hpp"

// AP210 spreads one row of a board over many instances. These enter them in the import's ledger, so that they
// are neither leftovers nor taken for properties of a part.
namespace stepstore::ap210 {

// A board or a thing on it, with the relationships, notes and assignments that the mapping reads of it.
void account_for_thing(const Import& import, Instance thing);
// A representation whose items have been read, with what ties it to its owner.
void account_for_representation(const Import& import, Instance representation);
void account_for_restriction(const Import& import, Instance restriction);

}  // namespace stepstore::ap210
