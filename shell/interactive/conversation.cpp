#include "interactive/conversation.hpp"

#include <strings.h>

#include <array>
#include <chrono>
#include <csignal>
#include <utility>

#include "interactive/completion.hpp"
#include "interactive/editor.hpp"
#include "interpreter/commands.hpp"
#include "interpreter/interpreter.hpp"
#include "stepstore/assist.hpp"
#include "terminal/keyboard.hpp"
#include "terminal/signals.hpp"

namespace stepstore::shell {
namespace {

bool inside_quotes(const std::string& text) { return split_script(text + "\n;").rest.has_value(); }

bool ends_in_a_change(std::string_view entry) {
  const std::optional<Span> rest = split_script(entry).rest;
  return rest && is_change(entry.substr(rest->begin));
}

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
    if (ends_in_a_change(entry_)) session_.messages().notice("the last change had no ; and was not run");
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

  // Reads a dot command, or lines up to a final `;`. A blank line ends a question too, but not a change,
  // whose time may still follow. False at the end of input.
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
      if (!ends_in_a_change(entry_)) return true;
      if (!input_waiting()) session_.messages().notice("only ; runs a change, and Ctrl-C drops it");
      return false;
    } else {
      entry_ += line;
    }
    entry_ += '\n';
    return !split_script(entry_).rest;
  }

  void run_entry() {
    if (stripped(entry_).empty()) return;
    editor_.remember(std::string(stripped(entry_)));
    try {
      Interpreter interpreter(session_, Origin::prompt);
      interpreter.feed(entry_);
      interpreter.finish();
    } catch (const Failed& failure) {
      // Before the error shows, so that nothing is lost which was typed in answer to it.
      const std::size_t dropped = drop_rest_of_paste();
      session_.messages().error(failure.rendered);
      if (dropped > 0) tell_of_dropped(dropped);
    }
  }

  // Some terminals paste a line at a time. That is worth a wait only where a `commit` may follow.
  std::size_t drop_rest_of_paste() {
    const std::chrono::milliseconds patience(session_.store().in_transaction() ? 200 : 0);
    return caught_signal() == 0 && input_waiting(patience) ? discard_input() : 0;
  }

  void tell_of_dropped(std::size_t lines) {
    session_.messages().notice(
        fmt::format("the rest of the input was dropped: {} line{}", lines, lines == 1 ? "" : "s"));
    if (session_.store().in_transaction())
      session_.messages().notice("the group is still open: finish it, or write rollback;");
  }

  Session& session_;
  std::string entry_;  // the lines typed so far
  Editor editor_;
};

}  // namespace

void converse(Session& session) { Conversation(session).run(); }

}  // namespace stepstore::shell
