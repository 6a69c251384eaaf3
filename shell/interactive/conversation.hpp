#pragma once

#include "interpreter/session.hpp"

namespace stepstore::shell {

// The interactive shell. Returns when the user leaves.
void converse(Session& session);

}  // namespace stepstore::shell
