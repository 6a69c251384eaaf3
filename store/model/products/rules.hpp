#pragma once

#include <vector>

#include "store/core/rule.hpp"

namespace stepstore {

std::vector<Checker> product_checkers();
std::vector<Checker> slot_checkers();

}  // namespace stepstore
