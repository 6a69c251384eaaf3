#pragma once

#include "exchange/tables/import.hpp"

namespace stepstore::imports {

// The heights of components, by part or package, for boards whose files give none.
Subject heights();

}  // namespace stepstore::imports
