#include "exchange/step/plcs/import/ledger.hpp"

namespace stepstore::part21 {
namespace {

bool comes_with(Instance instance, const Attribute& attribute) {
  if (attribute.name == "items") return instance.is("shape_representation");
  return attribute.name != "products" && attribute.name != "definitions" &&
         attribute.name != "documentation_ids";
}

}  // namespace

void Ledger::add(Instance instance) {
  if (instance) pending_.push_back(instance);
  if (trials_ == 0) enter_pending();
}

void Ledger::refuse(Instance instance) {
  if (refused_.insert(instance.number()) && entered_.contains(instance.number()))
    ++leftovers_[instance.entity().name];
}

bool Ledger::has(Instance instance) const {
  return entered_.contains(instance.number()) && !refused_.contains(instance.number());
}

void Ledger::if_successful(const std::function<void()>& work) {
  const std::size_t before = pending_.size();
  ++trials_;
  try {
    work();
  } catch (...) {
    --trials_;
    pending_.resize(before);
    throw;
  }
  if (--trials_ == 0) enter_pending();
}

void Ledger::enter_pending() {
  while (!pending_.empty()) {
    const Instance instance = pending_.back();
    pending_.pop_back();
    if (refused_.contains(instance.number()) || !entered_.insert(instance.number())) continue;
    if (std::uint64_t& left = leftovers_[instance.entity().name]; left > 0) --left;
    instance.each_reference([&](const Attribute& attribute, const Parameter& reference) {
      if (entered_.contains(reference.reference().value_or(0)) || !comes_with(instance, attribute)) return;
      if (const Instance target = reference.instance()) pending_.push_back(target);
    });
  }
}

}  // namespace stepstore::part21
