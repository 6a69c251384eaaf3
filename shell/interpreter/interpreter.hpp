#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "interpreter/session.hpp"

// What the prompt and scripts share. Text is cut into statements and dot commands; the first go to the store
// of the Session, and their rows to `shell/output`.
namespace stepstore::shell {

// An error with its place in the text, ready to be shown. It ends whatever scripts were running.
struct Failed {
  std::string rendered;
};

// In a script an error always shows its statement and line. At the prompt a change confirms itself.
enum class Origin { script, command_line, prompt };

// Takes text as it arrives, and runs each statement and dot command as soon as it is whole.
class Interpreter {
 public:
  // Errors name `file`, unless it is empty.
  Interpreter(Session& session, Origin origin, std::string file = {});

  // Takes whole lines.
  void feed(std::string_view lines);
  // Runs a last statement that lacks its `;`.
  void finish();

 private:
  void run_whole_statements();
  void run_statement(Span span);
  void run_command(std::string_view line);
  void drop(std::size_t bytes);
  [[noreturn]] void report(const Error& error, std::string_view text) const;

  Session& session_;
  Origin origin_;
  bool is_script_;
  std::string file_;
  std::string waiting_;
  std::size_t line_ = 1;  // on which `waiting_` starts
};

// Runs the script that is read from `descriptor`, up to its first error.
void run_script(Session& session, int descriptor, const std::string& file = {});

}  // namespace stepstore::shell
