#include "output/messages.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <utility>
#include <vector>

#include "stepstore/display.hpp"
#include "terminal/signals.hpp"

namespace stepstore::shell {
namespace {

constexpr std::chrono::milliseconds kProgressDelay{250};
constexpr std::chrono::milliseconds kProgressInterval{100};
constexpr std::size_t kBarCells = 24;

void say(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stderr); }

std::string describe(const Progress& progress) {
  const std::string task = printable(progress.task);
  if (progress.total == 0) return fmt::format("{} {}", task, progress.done);
  const std::uint64_t percent = std::min(progress.done, progress.total) * 100 / progress.total;
  const std::size_t full = percent * kBarCells / 100;
  return fmt::format("{} {:3}% {}{}", task, percent, repeated("█", full), repeated("░", kBarCells - full));
}

// As "   |    ^^^", under a line of the statement.
bool is_underline(std::string_view line) {
  const std::size_t first = line.find_first_not_of(" |");
  return first != std::string_view::npos && line.starts_with("  ") &&
         line.substr(0, first).find("| ") != std::string_view::npos &&
         line.find_first_not_of('^', first) == std::string_view::npos;
}

// Each piece of the quoted line gets the carets that belong under it.
std::string quoted_with_carets(std::string_view quoted, std::string_view underline, const Screen& screen) {
  const std::size_t margin = underline.find('|') + 2;
  const std::string_view blank_margin = underline.substr(0, margin);
  const std::string_view statement = quoted.substr(std::min(margin, quoted.size()));
  const std::string_view marks = underline.substr(margin);
  // A caret may stand one cell past the end.
  const std::vector<std::string_view> pieces =
      screen.width > margin + 1 ? wrapped(statement, screen.width - margin - 1) : std::vector{statement};
  const auto cell_of = [&](std::string_view piece) {
    return display_width(statement.substr(0, static_cast<std::size_t>(piece.data() - statement.data())));
  };
  std::string text;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    text.append(i == 0 ? quoted.substr(0, margin) : blank_margin).append(pieces[i]) += '\n';
    const std::size_t end = i + 1 < pieces.size() ? cell_of(pieces[i + 1]) : marks.size();
    const std::string_view own = marks.substr(0, end).substr(std::min(cell_of(pieces[i]), marks.size()));
    if (const std::size_t first = own.find('^'); first != std::string_view::npos)
      text.append(blank_margin).append(first, ' ').append(screen.paint(Ink::red, own.substr(first))) += '\n';
  }
  return text;
}

std::string prose(std::string_view line, const Screen& screen) {
  std::string text;
  for (const std::string_view piece : screen.width > 0 ? wrapped(line, screen.width) : std::vector{line})
    text.append(piece) += '\n';
  for (const auto& [label, ink] :
       {std::pair<std::string_view, Ink>{"error:", Ink::red}, {"hint:", Ink::cyan}}) {
    if (text.starts_with(label)) text.replace(0, label.size(), screen.paint(ink, label));
  }
  return text;
}

}  // namespace

void Messages::notice(std::string_view text) {
  erase_progress();
  say(printable_lines(text));
}

void Messages::error(std::string_view rendered) {
  erase_progress();
  const Screen screen = Screen::of(STDERR_FILENO);
  // Over the ^C that the terminal has echoed.
  std::string text = screen.terminal && caught_signal() == SIGINT ? "\r" : "";
  const std::string message = fmt::format("error: {}", rendered);
  const std::vector<std::string_view> lines = lines_of(message);
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (i + 1 < lines.size() && is_underline(lines[i + 1])) {
      text += quoted_with_carets(lines[i], lines[i + 1], screen);
      ++i;
    } else {
      text += prose(lines[i], screen);
    }
  }
  say(text);
}

void Messages::start_statement() { next_progress_ = std::chrono::steady_clock::now() + kProgressDelay; }

void Messages::progress(const Progress& progress) {
  const auto now = std::chrono::steady_clock::now();
  if (now < next_progress_) return;
  next_progress_ = now + kProgressInterval;
  const Screen screen = Screen::of(STDERR_FILENO);
  if (!screen.terminal) return;
  say(fmt::format("\r{}\x1b[K", clipped(describe(progress), screen.width > 1 ? screen.width - 1 : 79)));
  progress_shown_ = true;
}

void Messages::erase_progress() {
  if (progress_shown_) say("\r\x1b[K");
  progress_shown_ = false;
}

}  // namespace stepstore::shell
