#pragma once

#include <set>

#include "store/core/module.hpp"
#include "store/core/writer.hpp"

namespace stepstore {

// A unit gets the slots of its part when either is added. If the two were added on different copies, or one
// returns from deletion, the unit lacks some. This finds such units by the rows that appear.
class SlotGaps final : public Repair {
 public:
  void appeared(const Table& table, Key key, const Cells& cells) override;
  void fill(Writer& writer) const override;

 private:
  std::set<Key> units_;
  std::set<Key> host_views_;
};

}  // namespace stepstore
