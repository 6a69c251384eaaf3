#pragma once

#include "exchange/part21/graph.hpp"
#include "store/core/writer.hpp"

namespace stepstore::part21 {

// Mends what an import made of a file under the wrong encoding. `wrong` and `right` are two readings of it.
// Text that has been edited since is left alone. Returns how many rows changed.
std::size_t recode(Writer& writer, Key source, const Graph& wrong, const Graph& right);

}  // namespace stepstore::part21
