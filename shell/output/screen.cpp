#include "output/screen.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "stepstore/display.hpp"

namespace stepstore::shell {
namespace {

bool colour_wanted() {
  const char* refusal = std::getenv("NO_COLOR");
  const char* type = std::getenv("TERM");
  return (refusal == nullptr || *refusal == '\0') && type != nullptr && std::string_view(type) != "dumb";
}

// The bytes of the longest start of `text` that fits, but of one character at least.
std::size_t fitting_bytes(std::string_view text, std::size_t width) {
  std::size_t bytes = 0;
  for (std::size_t used = 0; bytes < text.size();) {
    std::size_t end = bytes + 1;
    while (end < text.size() && (static_cast<unsigned char>(text[end]) & 0xC0) == 0x80) ++end;
    used += display_width(text.substr(bytes, end - bytes));
    if (used > width && bytes > 0) break;
    bytes = end;
  }
  return bytes;
}

}  // namespace

Screen Screen::of(int descriptor) {
  if (::isatty(descriptor) == 0) return {};
  winsize size{};
  if (::ioctl(descriptor, TIOCGWINSZ, &size) != 0) size = {};
  return {.terminal = true, .colour = colour_wanted(), .width = size.ws_col, .height = size.ws_row};
}

std::string Screen::paint(Ink ink, std::string_view text) const {
  constexpr std::array kCodes{"0", "1", "2", "1;31", "32", "33", "36"};
  if (!colour || ink == Ink::plain || text.empty()) return std::string(text);
  return fmt::format("\x1b[{}m{}\x1b[0m", kCodes.at(static_cast<std::size_t>(ink)), text);
}

std::string padded(std::string_view text, std::size_t width) {
  return std::string(text).append(width - std::min(width, display_width(text)), ' ');
}

std::string repeated(std::string_view text, std::size_t times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

std::string clipped(std::string_view text, std::size_t width) {
  if (display_width(text) <= width) return std::string(text);
  return std::string(text.substr(0, width > 1 ? fitting_bytes(text, width - 1) : 0)) + "…";
}

std::vector<std::string_view> wrapped(std::string_view text, std::size_t width) {
  std::vector<std::string_view> lines;
  for (std::size_t fit = fitting_bytes(text, width); fit < text.size(); fit = fitting_bytes(text, width)) {
    const std::size_t space = text.substr(0, fit + 1).rfind(' ');
    const bool at_space = space != std::string_view::npos && space > 0;
    lines.push_back(text.substr(0, at_space ? space : fit));
    text.remove_prefix(at_space ? space + 1 : fit);
  }
  lines.push_back(text);
  return lines;
}

std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    lines.push_back(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(lines.back().size() + 1, text.size()));
  }
  return lines;
}

std::string printable_lines(std::string_view text) {
  std::string shown;
  for (const std::string_view line : lines_of(text)) shown += printable(line) + '\n';
  return shown;
}

std::string_view stripped(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first == std::string_view::npos) return text.substr(text.size());
  return text.substr(first, text.find_last_not_of(" \t\r\n") + 1 - first);
}

}  // namespace stepstore::shell
