#include "output/messages.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>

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

}  // namespace

void Messages::notice(std::string_view text) {
  erase_progress();
  say(printable_lines(text));
}

void Messages::error(std::string_view rendered) {
  erase_progress();
  const Screen screen = Screen::of(STDERR_FILENO);
  const auto paint = [&](std::string_view line) {
    if (line.starts_with("hint:")) return screen.paint(Ink::cyan, "hint:").append(line.substr(5));
    const std::size_t carets = line.ends_with('^') ? line.find_first_not_of(" |") : std::string_view::npos;
    if (carets == std::string_view::npos || line[carets] != '^') return std::string(line);
    return std::string(line.substr(0, carets)) + screen.paint(Ink::red, line.substr(carets));
  };
  // Over the ^C that the terminal has echoed.
  std::string text = screen.terminal && caught_signal() == SIGINT ? "\r" : "";
  text += screen.paint(Ink::red, "error:") + ' ';
  for (const std::string_view line : lines_of(rendered)) text += paint(line) + '\n';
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
