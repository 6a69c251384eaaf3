#pragma once

#include <string_view>
#include <vector>

#include "query/sql/context.hpp"
#include "query/statements/forms.hpp"

namespace stepstore {

// The kind of thing that the form adds, if its <fields> may therefore set the store's properties too.
const Kind* kind_added_by(const StatementForm& form, Context& context);

// Its own fields, and those properties.
std::vector<std::string_view> allowed_fields(const StatementForm& form, Context& context);

// Refuses any other field, and runs the form's handler.
Answer handle(const StatementForm& form, Call& call);

}  // namespace stepstore
