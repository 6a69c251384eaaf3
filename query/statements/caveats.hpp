#pragma once

#include <vector>

#include "query/arguments/call.hpp"
#include "query/sql/questions.hpp"
#include "store/model/products/assemblies.hpp"

// Notices that keep a right answer from being taken for more than it is.
namespace stepstore {

// The call's question, with its notices.
Answer answer_question(Call& call);
// Of a bill of materials.
void note_caveats(Call& call, Key assembly, const std::vector<BillLine>& lines);

}  // namespace stepstore
