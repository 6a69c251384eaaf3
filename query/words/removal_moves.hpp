#pragma once

#include <optional>

#include "query/sql/context.hpp"
#include "store/core/writer.hpp"

namespace stepstore {

// A move at the instant of a removal says where the unit went, so it follows when the removal gets another
// date, and goes if that is kForever. It stays where it would pass another move, and if `destination` is
// given and is another place. A notice says what was done.
void carry_move_along(Context& context, Writer& writer, Key unit, Millis was, Millis is,
                      std::optional<Key> destination = {});

}  // namespace stepstore
