#pragma once

#include "exchange/part21/number_set.hpp"
#include "store/base/files.hpp"
#include "store/dictionary/dictionary.hpp"

namespace stepstore::part21 {

// Points, curves and the like, which mean something only as part of a shape.
bool is_shape_item(const Entity& entity);

// Scans a MIM file for the shape items that a mapping can get to: those that a chain of the dictionary's
// entities leads to from any other of its instances. The faces of a solid are not in the dictionary, so their
// points are not among these. Errors of syntax are passed over.
NumberSet reachable_shape_items(ByteSource& source);

}  // namespace stepstore::part21
