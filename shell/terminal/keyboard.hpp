#pragma once

#include <chrono>
#include <cstddef>

namespace stepstore::shell {

// Standard input as characters. Reads no further than it must, since the pager shares the terminal.
class Keyboard {
 public:
  enum class Event { character, screen_changed, ended };

  Keyboard();

  // `screen_changed` follows a resize, or a return from the background. `ended` is the end of input, or a
  // caught signal.
  Event read(wchar_t& character);
};

bool input_waiting(std::chrono::milliseconds patience = {});

// Throws away what has been typed or pasted ahead, until no more comes. Returns how many lines with text that
// was.
std::size_t discard_input();

}  // namespace stepstore::shell
