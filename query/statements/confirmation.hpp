#pragma once

#include <string>
#include <string_view>

#include "query/statements/forms.hpp"

namespace stepstore {

// A change that has succeeded, said back in the past tense: "removed E2 at 2025-03-01T09:30:00Z (now)".
// `summary` is the statement without its reason. Empty if the statement's own notices sum it up.
std::string confirmation_of(const StatementForm& form, Call& call, std::string_view summary, bool had_effect);

}  // namespace stepstore
