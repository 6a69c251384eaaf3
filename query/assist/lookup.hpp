#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "store/core/names.hpp"

namespace stepstore::assist {

inline constexpr std::size_t kMaxNames = 100;

struct FoundName {
  std::string name;
  std::string note;
  Key key = 0;
};

// The ids that start with `prefix`, in any case, or failing that the names; `owner/` keeps to the things of
// that owner. Each costs one probe of an index, and the search stops after kMaxNames + 1.
std::vector<FoundName> names_starting(Database& db, const Naming& naming, std::string_view prefix);

// Likewise the owners that have such things, each with its slash.
std::vector<FoundName> owners_starting(Database& db, const Naming& naming, std::string_view prefix);

}  // namespace stepstore::assist
