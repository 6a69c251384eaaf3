#include "interactive/conversation.hpp"

#include <strings.h>

#include <array>
#include <csignal>
#include <utility>

#include "interactive/completion.hpp"
#include "interactive/editor.hpp"
#include "interpreter/commands.hpp"
#include "interpreter/interpreter.hpp"
#include "terminal/signals.hpp"

namespace stepstore::shell {
namespace {

bool inside_quotes(const std::string& text) { return split_script(text + "\n;").rest.has_value(); }

// What a newcomer types for a command, out of habit.
constexpr auto kHabits = std::to_array<std::pair<const char*, const char*>>({{"help", ".help"},
                                                                             {"?", ".help"},
                                                                             {"\\?", ".help"},
                                                                             {"quit", ".quit"},
                                                                             {"exit", ".quit"},
                                                                             {"\\q", ".quit"}});

std::string with_dot(const std::string& line) {
  const std::string_view text = stripped(line);
  const std::string word(text.substr(0, text.find_first_of(" ;")));
  for (const auto& [habit, command] : kHabits) {
    if (::strcasecmp(word.c_str(), habit) == 0) return command + std::string(text.substr(word.size()));
  }
  return line;
}

class Conversation {
 public:
  explicit Conversation(Session& session)
      : session_(session),
        editor_([this](std::string_view line) { return complete_input(session_.store(), entry_, line); }) {}

  void run() {
    greet();
    try {
      while (read_entry()) run_entry();
    } catch (const Quit&) {
      // As at the end of input.
    }
    if (session_.store().in_transaction())
      session_.messages().notice("`begin` had no `commit`, so the changes since then were rolled back");
  }

 private:
  void greet() {
    const bool exists = ::access(session_.path().c_str(), F_OK) == 0;
    session_.messages().notice(fmt::format(
        "stepstore {} on {}{}\nEnd a statement with ; and press Tab to complete. Try .help{}", version(),
        session_.path(), exists ? "" : " (new: the first change creates it)", exists ? " or overview;" : ""));
  }

  [[nodiscard]] std::string prompt() const {
    if (!entry_.empty()) return inside_quotes(entry_) ? "     \"...> " : "      ...> ";
    return session_.store().in_transaction() ? "stepstore*> " : "stepstore> ";
  }

  // Reads a dot command, or lines up to a final `;` or a blank line. False at the end of input.
  bool read_entry() {
    entry_.clear();
    for (;;) {
      forget_interrupt();
      const std::optional<std::string> line = editor_.read(prompt());
      if (!line && caught_signal() != SIGINT) return false;
      if (!line) {
        entry_.clear();
      } else if (add_line(*line)) {
        return true;
      }
    }
  }

  // Whether the entry is whole with this line.
  bool add_line(const std::string& line) {
    if (entry_.empty()) {
      entry_ = with_dot(line);
      if (stripped(entry_).starts_with('.')) return true;
    } else if (stripped(line).empty() && !inside_quotes(entry_)) {
      return true;
    } else {
      entry_ += line;
    }
    entry_ += '\n';
    return !split_script(entry_).rest;
  }

  // Lines are joined for easy editing, unless a comment or quoted text needs the break.
  [[nodiscard]] std::string entry_for_history() const {
    std::string joined;
    for (const std::string_view line : lines_of(stripped(entry_))) {
      const bool needs_break =
          split_script(joined + ';').rest || (!joined.empty() && !split_script(joined + " x").rest);
      if (!joined.empty()) joined += needs_break ? '\n' : ' ';
      joined += needs_break ? line : line.substr(std::min(line.find_first_not_of(' '), line.size()));
    }
    return joined;
  }

  void run_entry() {
    if (stripped(entry_).empty()) return;
    editor_.remember(entry_for_history());
    try {
      Interpreter interpreter(session_, false);
      interpreter.feed(entry_);
      interpreter.finish();
    } catch (const Failed&) {
      // The error has been shown, and the shell goes on.
    }
  }

  Session& session_;
  std::string entry_;  // the lines typed so far
  Editor editor_;
};

}  // namespace

void converse(Session& session) { Conversation(session).run(); }

}  // namespace stepstore::shell
