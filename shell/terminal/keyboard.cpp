#include "terminal/keyboard.hpp"

#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include <atomic>
#include <clocale>
#include <csignal>
#include <cwchar>
#include <utility>

#include "terminal/signals.hpp"

namespace stepstore::shell {
namespace {

std::atomic<bool> screen_changed;

// False if a signal came first. Signals are held back between the look at their flags and the wait.
bool wait_for_input() {
  sigset_t all;
  sigset_t before;
  ::sigfillset(&all);
  ::sigprocmask(SIG_BLOCK, &all, &before);
  pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
  const bool ready = caught_signal() == 0 && !screen_changed && ::ppoll(&input, 1, nullptr, &before) > 0;
  ::sigprocmask(SIG_SETMASK, &before, nullptr);
  return ready;
}

}  // namespace

Keyboard::Keyboard() {
  // Text is UTF-8 whatever the user's locale, and libedit takes the encoding from here.
  if (std::setlocale(LC_CTYPE, "C.UTF-8") == nullptr) std::setlocale(LC_CTYPE, "");
  std::signal(SIGWINCH, [](int) { screen_changed = true; });
  std::signal(SIGCONT, [](int) { screen_changed = true; });
}

Keyboard::Event Keyboard::read(wchar_t& character) {
  for (std::mbstate_t state{}; caught_signal() == 0;) {
    if (std::mbsinit(&state) != 0 && screen_changed.exchange(false)) return Event::screen_changed;
    if (!wait_for_input() && std::mbsinit(&state) != 0) continue;
    if (caught_signal() != 0) break;  // the byte was typed after it, and belongs to the next line
    char byte = 0;
    if (::read(STDIN_FILENO, &byte, 1) != 1) break;
    const auto length = static_cast<ssize_t>(std::mbrtowc(&character, &byte, 1, &state));
    if (length == -1) character = L'\uFFFD';
    if (length != -2) return Event::character;
  }
  return Event::ended;
}

bool input_waiting(std::chrono::milliseconds patience) {
  pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
  return ::poll(&input, 1, static_cast<int>(patience.count())) > 0;
}

std::size_t discard_input() {
  // A terminal holds some 4 kB, so a long paste comes in pieces.
  constexpr std::chrono::milliseconds kLongestPause{100};
  std::size_t lines = 0;
  bool is_in_line = false;
  for (char byte = 0; input_waiting(kLongestPause) && ::read(STDIN_FILENO, &byte, 1) == 1;) {
    if (byte == '\n' || byte == '\r') is_in_line = false;
    if (static_cast<unsigned char>(byte) > ' ' && !std::exchange(is_in_line, true)) ++lines;
  }
  ::tcflush(STDIN_FILENO, TCIFLUSH);  // a last line without its end cannot be read
  return lines;
}

}  // namespace stepstore::shell
