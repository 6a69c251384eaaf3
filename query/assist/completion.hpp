#pragma once

#include <string_view>

#include "query/sql/context.hpp"
#include "stepstore/assist.hpp"

// Completion and help. Both read the vocabulary and the table of statements, so a new word needs nothing
// here. Only the rules that help explains, in `subjects.hpp`, are written by hand.
namespace stepstore::assist {

// The parser says what sort of word may stand at the cursor, and the vocabulary and the store say which.
Completions complete(Context& context, std::string_view text);

}  // namespace stepstore::assist
