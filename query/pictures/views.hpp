#pragma once

#include "query/arguments/call.hpp"
#include "query/sql/answer.hpp"

// The handlers of the statements tree and timeline.
namespace stepstore::assist {

Answer tree(Call& call);
Answer timeline(Call& call);
void draw_timeline(Call& call);

}  // namespace stepstore::assist
