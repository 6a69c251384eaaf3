#pragma once

#include <vector>

#include "store/core/rule.hpp"

namespace stepstore {

std::vector<Checker> placement_checkers();

}  // namespace stepstore
