#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "interpreter/session.hpp"

namespace stepstore::shell {

// Thrown once an error has been shown, to end whatever script was running.
struct Failed {};

// Takes text as it arrives, and runs each statement and dot command as soon as it is whole.
class Interpreter {
 public:
  // Errors name `file`, unless it is empty. In a script they always show the statement and its line.
  Interpreter(Session& session, bool is_script, std::string file = {});

  // Takes whole lines.
  void feed(std::string_view lines);
  // Runs a last statement that lacks its `;`.
  void finish();

 private:
  void run_whole_statements();
  void run_statement(Span span);
  void run_command(std::string_view line);
  void drop(std::size_t bytes);
  [[noreturn]] void report(const Error& error, std::string_view text);

  Session& session_;
  bool is_script_;
  std::string file_;
  std::string waiting_;
  std::size_t line_ = 1;  // on which `waiting_` starts
};

// Runs the script that is read from `descriptor`, up to its first error.
void run_script(Session& session, int descriptor, const std::string& file = {});

}  // namespace stepstore::shell
