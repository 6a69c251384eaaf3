#pragma once

#include <string_view>

namespace stepstore::part21 {

// Whether a finding of `validate` comes from a fault of a published schema, which an export can avoid only
// by leaving the standard's mapping. docs/reference/validating.md gives the reason for each.
bool is_stated_exception(std::string_view rule, std::string_view message);

}  // namespace stepstore::part21
