#pragma once

#include "query/sql/fields.hpp"

namespace stepstore {

enum class Seek { nothing, many, few };

// Where `condition` demands something that an index can find, such as an id or the value of a property, makes
// a fresh selection the things that have it. The condition must still be applied to them.
Seek seek(Context& context, const syntax::Expression& condition, Things& things);

}  // namespace stepstore
