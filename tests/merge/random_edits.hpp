#pragma once

#include <random>
#include <string>

#include "store/core/writer.hpp"

namespace stepstore::test {

enum class Trade { fleet, slots, upkeep, boards };

// Makes one edit of any kind in that trade, among so few names and dates that copies often collide, and
// returns its name. Throws an Error if the store refuses it, or has nothing to make it on.
std::string edit_at_random(Writer& writer, Trade trade, std::mt19937& random);

}  // namespace stepstore::test
