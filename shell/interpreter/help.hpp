#pragma once

#include <string_view>

#include "interpreter/session.hpp"

namespace stepstore::shell {

// The library's help on the language, and the shell's own on its commands and keys.
void show_help(Session& session, std::string_view topic);

}  // namespace stepstore::shell
