#pragma once

#include <span>
#include <string_view>

#include "interpreter/session.hpp"

namespace stepstore::shell {

// Thrown by `.quit`.
struct Quit {};

// A line that starts with a dot, and speaks to the shell and not to the store.
struct Command {
  std::string_view name;
  std::string_view operand;  // for help and completion: `a|b` is a choice, and brackets make it optional
  std::string_view help;
  void (*run)(Session&, std::string_view operand);
};

std::span<const Command> commands();

void run_command(Session& session, std::string_view line);

}  // namespace stepstore::shell
