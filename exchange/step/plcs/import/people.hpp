#pragma once

#include "exchange/step/plcs/import/context.hpp"
#include "store/model/people/people.hpp"

namespace stepstore::part21 {

// Adds a person, an organization, or a person in an organization. One that is all blank is left out.
Party import_party(Import& import, Instance party);

}  // namespace stepstore::part21
