#pragma once

#include <string>
#include <vector>

#include "exchange/step/plcs/import/context.hpp"
#include "store/model/properties/properties.hpp"

namespace stepstore::part21 {

// One value that another program's file gives a thing, in whichever of its many ways.
struct StatedValue {
  Instance owner;  // a product, a version, a view, a stay, a move or a location
  stepstore::Property property;
  Cell value;
  std::vector<Instance> instances;  // that say so; the first is the one to blame
};

// Whether it has a name that means one thing in every store, as `mass` is a number in kg, and is something
// else.
bool belies_its_name(const stepstore::Property& property);

// All but those that earlier steps have mapped, such as readings.
std::vector<StatedValue> stated_values(Import& import);

}  // namespace stepstore::part21
