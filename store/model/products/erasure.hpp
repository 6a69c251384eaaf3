#pragma once

#include "store/core/writer.hpp"

namespace stepstore {

// What goes when a slot, or a part or unit with its slots, is deleted. A slot that a unit has from its part
// is refused.
Erasure slot_erasure(Database& db, Key slot);
Erasure host_erasure(Database& db, Key host);

}  // namespace stepstore
