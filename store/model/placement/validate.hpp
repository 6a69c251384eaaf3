#pragma once

#include "store/model/placement/outline.hpp"

namespace stepstore::placement {

// Throws, naming the place, unless each loop encloses something without crossing itself and the cut-outs lie
// apart inside the outer loop. A loop may touch itself, as one with a keyhole slit does.
void validate(const Outline& outline);
bool encloses_something(const Loop& loop);

}  // namespace stepstore::placement
