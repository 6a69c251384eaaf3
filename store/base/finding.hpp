#pragma once

#include <string>
#include <vector>

namespace stepstore {

// Something that a check has found wrong, under the name of the rule that it breaks.
struct Finding {
  std::string rule;
  std::string message;
};
using Findings = std::vector<Finding>;

}  // namespace stepstore
