#pragma once

#include "query/arguments/call.hpp"
#include "query/sql/answer.hpp"

// The statements that look back: at what the store once said, and at what happened to a unit.
namespace stepstore {

Answer as_of(Call& call);
Answer diff(Call& call);
Answer logbook(Call& call);

}  // namespace stepstore
