#include "store/db/cell.hpp"

#include <fmt/format.h>

#include "store/base/digest.hpp"
#include "store/db/wire.hpp"

namespace stepstore {

Key make_key(Arguments identity) { return static_cast<Key>(siphash(encode_cells(identity)) >> 1); }

Key make_key_near(Key neighbour, Arguments identity, int shared_bits) {
  const Key own_bits = (Key{1} << (63 - shared_bits)) - 1;
  return (neighbour & ~own_bits) | (make_key(identity) & own_bits);
}

std::string format_key(Key key) { return fmt::format("{:016x}", key); }

}  // namespace stepstore
