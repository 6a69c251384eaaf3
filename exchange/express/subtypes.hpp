#pragma once

#include "exchange/express/population/layout.hpp"
#include "store/base/finding.hpp"

namespace stepstore::express {

// Why no instance may be of these entities together: ABSTRACT, ONEOF, AND, TOTAL_OVER, or no relation at all.
Findings check_subtypes(const Layout& layout);

}  // namespace stepstore::express
