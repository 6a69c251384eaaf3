#pragma once

#include "query/arguments/call.hpp"
#include "store/model/products/products.hpp"

namespace stepstore {

// The <id> of an `add` statement, with the name and description among its fields.
inline Label label_of(const Call& call) {
  const Assignments fields = call.fields();
  return {call.text("id"), fields.text("name"), fields.text("description")};
}

}  // namespace stepstore
