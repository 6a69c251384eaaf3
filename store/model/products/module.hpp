#pragma once

#include "store/core/module.hpp"

// Parts, units and slots, which are all products with versions and views. A part is a design, a unit is one
// thing made to it, and a slot is a position on either. What a slot holds is never stored as a present fact:
// it follows from the periods of the stays.
namespace stepstore {

Module products_module();

const Naming& part_naming();
const Naming& unit_naming();
const Naming& slot_naming();

}  // namespace stepstore
