#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "store/model/products/versions.hpp"

// What a user says of a slot: that it exists, its design, its capacity and what it accepts.
namespace stepstore {

struct SlotSpec {
  Label label;
  Text version = {};  // of the design
  std::optional<std::int64_t> capacity = {};
  std::vector<Key> accepts = {};  // parts; none means any
};

// On a part, the slot appears on each of its units too.
Key add_slot(Writer& writer, Key host, const SlotSpec& spec);
// The part of `add_slot` that is left for a caller who knows that the unit is realized and lacks the slot.
Key add_own_slot(Writer& writer, Key unit, std::string_view id);
// A new design version, at first with the old one's capacity and accepted parts. Later units get it.
Key revise_slot(Writer& writer, Key design, std::string_view version);

// Renames a design version.
void set_version(Writer& writer, Key design, std::string_view version);
// Says that a slot on a unit is planned or built to `design`.
void set_design(Writer& writer, Key slot, Key design);
void set_capacity(Writer& writer, Key slot, std::optional<std::int64_t> capacity);
// Adds to what a design accepts, and returns the key of the row that says so.
Key accept_part(Writer& writer, Key design, Key part);
// For a design, or a slot that a unit has of its own.
void set_accepts(Writer& writer, Key slot, const std::vector<Key>& parts);

}  // namespace stepstore
