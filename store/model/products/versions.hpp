#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "store/model/products/units.hpp"

// The rows that a slot is made of. A slot is known by the key of one version of it, which is also the key of
// that version's view and of its attachment_slot_on_product.
namespace stepstore {

// A slot is stored near its host, but keeps enough leading bits of its own to gather its stays around it.
inline constexpr int kBitsOfHost = 10;

struct Slot {
  Key key = 0;
  Key product = 0;
  Stage stage = Stage::design;
  Key host_view = 0;
  std::optional<Key> design;  // a design's is itself
};
Slot read_slot(Database& db, Key slot);

// The slot with exactly this id on a part or a unit.
std::optional<Key> find_slot(Database& db, Key host, std::string_view id);
// All its slots, with their ids.
std::vector<std::pair<Key, std::string>> slots_on(Database& db, Key host);

std::string slot_id(Database& db, Key slot);
std::string describe_slot(Database& db, Key slot);
// Neither revised nor realized since.
bool is_current(Database& db, Key slot);
// Whether a unit has the slot from its part.
bool is_inherited(Database& db, const Slot& slot);
// The planned version that a realized one follows, if any.
std::optional<Key> planned_before(Database& db, Key realized);
// The rows that say what a design accepts.
std::vector<Key> acceptances(Database& db, Key design);

Key add_slot_product(Writer& writer, Key host, const Label& label);
// A design version, on no host yet.
Key add_design(Writer& writer, Key product, const Text& version);
void mount(Writer& writer, Key version, Key host_view);
// A planned or a realized version, on a unit.
Key add_position(Writer& writer, Key product, std::string_view id, Key host_view, Stage stage);
// Say that a version on a unit is planned or built to `design`: a new version, or one that may have another.
void link_design(Writer& writer, Key design, Key version, Stage stage);
void relink_design(Writer& writer, Key design, const Slot& slot);
void copy_capacity(Writer& writer, Key from, Key to);

}  // namespace stepstore
