#pragma once

#include <unordered_set>

#include "exchange/step/plcs/export/tables.hpp"
#include "store/base/monitor.hpp"

// Boards as AP210: the reverse of `../import`, in the words of `../terms.hpp`.
namespace stepstore::ap210 {

// Whether the store has anything that only AP210 can carry.
bool has_boards(Database& db);

// The usages that `write_boards` writes, as those of components.
std::unordered_set<Key> component_usages(Database& db);

// In the data section that is being written, or in another. No instance refers to one of another section, so
// the parts that boards need are then repeated.
enum class PartsAre { here, elsewhere };

// Every board, and the features of parts, in an order that depends on the rows alone.
void write_boards(Database& db, part21::ExchangeWriter& out, const part21::WrittenParts& parts,
                  PartsAre where, Monitor& monitor);

}  // namespace stepstore::ap210
