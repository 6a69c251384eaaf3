#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "store/base/finding.hpp"
#include "store/core/writer.hpp"

// Saving a damaged store.
//
// The journal is the store, so recovery is a merge from what is left of it (remains.hpp). The changes that
// can be proved (proof.hpp) are merged as they are, and then those of the peer. Any other change is made
// again from its readable blocks and from the rows that it left in the tables (remake.hpp). That gives it a
// new id, and so all that descend from it are made again too.
namespace stepstore::recovery {

struct Recovered {
  Findings losses;
  std::size_t whole = 0;  // changes that came from the damaged file as they were
  std::size_t from_peer = 0;
  std::size_t remade = 0;
};

// Fills a store that has no changes. It must be the only work of its transaction. Neither file is written.
Recovered recover(Writer& writer, const std::string& damaged, const std::optional<std::string>& peer);

}  // namespace stepstore::recovery
