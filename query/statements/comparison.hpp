#pragma once

#include <string>

#include "store/base/finding.hpp"
#include "store/base/monitor.hpp"

namespace stepstore {

// Asks an archived store, and one imported from its Part 21 file, about every thing of every kind that such a
// file carries. Returns where the answers differ. Keys are not compared, since an import makes its own.
Findings compare_answers(const std::string& archived, const std::string& imported, Monitor& monitor);

}  // namespace stepstore
