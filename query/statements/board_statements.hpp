#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "query/arguments/call.hpp"
#include "query/statements/forms.hpp"

// What the statements for boards and those for their requirements share.
namespace stepstore {

// The argument `id`, unless it is blank.
std::string new_id(const Call& call, std::string_view noun);
// Gives back the key of `added`, unless its owner has another thing of that id.
Key unless_twin(Call& call, RowRef added);

// Areas, groups, spacings and waivers. `board_statements` includes them.
std::vector<StatementForm> requirement_statements();
// The rules overlap and overhang, and the check of one board. It includes those too.
std::vector<StatementForm> clash_statements();

}  // namespace stepstore
