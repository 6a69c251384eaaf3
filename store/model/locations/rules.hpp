#pragma once

#include <vector>

#include "store/core/rule.hpp"

namespace stepstore {

std::vector<Checker> location_checkers();

}  // namespace stepstore
