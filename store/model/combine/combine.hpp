#pragma once

#include <string>
#include <vector>

#include "store/core/writer.hpp"

// Two records of one thing become one. Every row that refers to the duplicate is made to refer to the unit
// that is kept, so this knows little of the modules. A row that the kept unit has as well is dropped, and
// what cannot be true of one unit is left for the rules to refuse.
namespace stepstore {

// Deletes `duplicate`. Its part, name and description count only where `kept` has none. Returns those that
// did not, in words.
std::vector<std::string> combine_units(Writer& writer, Key duplicate, Key kept);

}  // namespace stepstore
