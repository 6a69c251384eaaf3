#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "exchange/part21/graph.hpp"
#include "exchange/part21/number_set.hpp"
#include "exchange/part21/sections.hpp"

namespace stepstore::part21 {

// The account of an import: every instance of the file is either mapped or left over.
class Ledger {
 public:
  explicit Ledger(Census all) : leftovers_(std::move(all)) {}

  // Enters the instance as mapped, and so all that it refers to, such as its context or its unit. The items
  // of an assignment or a representation are things in their own right, and are not entered with it.
  void add(Instance instance);
  // Makes the instance a leftover, whatever was or will be entered.
  void refuse(Instance instance);
  [[nodiscard]] bool has(Instance instance) const;
  // What `work` adds counts only if it does not throw.
  void if_successful(const std::function<void()>& work);

  // Some of the counts are 0.
  [[nodiscard]] const Census& leftovers() const { return leftovers_; }

 private:
  void enter_pending();

  Census leftovers_;
  NumberSet entered_;
  NumberSet refused_;
  std::vector<Instance> pending_;
  int trials_ = 0;
};

}  // namespace stepstore::part21
