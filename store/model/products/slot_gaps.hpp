#pragma once

#include <set>

#include "store/core/module.hpp"
#include "store/core/writer.hpp"

namespace stepstore {

// A unit gets the slots of its part when either is added. If the two were added on different copies, or one
// returns from deletion, or a slot of the unit goes, the unit lacks some. This finds such units by the rows
// that are touched.
class SlotGaps final : public Repair {
 public:
  void touched(const Table& table, Key key, const Cells& cells) override;
  void fill(Writer& writer) const override;

 private:
  std::set<Key> units_to_complete(Database& db) const;

  std::set<Key> units_;
  std::set<Key> host_views_;
  std::set<Key> slots_;        // products and versions
  std::set<Key> built_slots_;  // versions whose link to a design was touched
};

}  // namespace stepstore
