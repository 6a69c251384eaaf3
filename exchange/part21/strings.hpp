#pragma once

#include <string>
#include <string_view>

// The strings of a Part 21 file, without their enclosing apostrophes.
namespace stepstore::part21 {

struct DecodedString {
  std::string text;
  bool lower_case_hex = false;
  bool malformed_escape = false;  // it is in `text` as it was written
};

// Line breaks mean nothing in a string, even inside an escape or a character. Drop them first.
std::string without_line_breaks(std::string_view written);

// Undoes doubled apostrophes and backslashes, and \S\, \P?\, \X\, \X2\ and \X4\. Takes and gives UTF-8.
DecodedString decode_string(std::string_view written);

// The inverse, in printable ASCII.
std::string encode_string(std::string_view text);

}  // namespace stepstore::part21
