#pragma once

#include <string>
#include <string_view>

#include "store/base/text.hpp"

namespace stepstore {

// The first bytes of a text in any encoding, as lines of ASCII that each end in a line feed: enough to tell
// its format by. Dropping all else also drops a byte-order mark, and the zero bytes of UTF-16.
inline std::string ascii_lines(std::string_view head) {
  std::string ascii(head);
  std::erase_if(ascii, [](char c) { return c == '\0' || static_cast<unsigned char>(c) > 0x7F; });
  return replace_all(replace_all(ascii, "\r\n", "\n"), "\r", "\n");
}

}  // namespace stepstore
