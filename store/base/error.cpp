#include "stepstore/error.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kContextBytes = 80;

std::size_t character_start(std::string_view text, std::size_t offset) {
  while (offset > 0 && offset < text.size() && (static_cast<unsigned char>(text[offset]) & 0xC0) == 0x80)
    --offset;
  return offset;
}

std::string one_line(std::string_view text) {
  std::string line(text);
  std::ranges::replace(line, '\t', ' ');
  return printable(line);
}

std::string lines(std::string_view text) {
  std::vector<std::string> shown;
  for (const std::string_view line : split(text, '\n')) shown.push_back(one_line(line));
  return join(shown, "\n");
}

std::string underline(std::string_view text, Span span, std::size_t first_line) {
  const std::size_t begin = std::min(span.begin, text.size());
  const std::size_t line_begin = begin == 0 ? 0 : text.rfind('\n', begin - 1) + 1;
  const std::size_t line_end = std::min(text.find_first_of("\r\n", begin), text.size());
  const std::size_t end =
      character_start(text, std::clamp(span.end, begin, std::min(line_end, begin + 2 * kContextBytes)));
  const std::size_t from = character_start(text, begin - std::min(begin - line_begin, kContextBytes));
  const std::size_t to = character_start(text, std::min(line_end, end + kContextBytes));

  const std::string before = (from > line_begin ? "..." : "") + one_line(text.substr(from, begin - from));
  const std::string place = one_line(text.substr(begin, std::max(end, begin) - begin));
  const std::string after = one_line(text.substr(end, to - end)) + (to < line_end ? "..." : "");
  const std::string number = std::to_string(first_line + std::ranges::count(text.substr(0, begin), '\n'));
  return fmt::format("\n {} | {}{}{}\n {} | {}{}", number, before, place, after,
                     std::string(number.size(), ' '), std::string(display_width(before), ' '),
                     std::string(std::max<std::size_t>(display_width(place), 1), '^'));
}

}  // namespace

Error::Error(ErrorCode code, const std::string& reason, std::string hint, std::optional<Span> span)
    : std::runtime_error(reason), code_(code), hint_(std::move(hint)), span_(span) {}

Error Error::at(Span span) const { return {code_, what(), hint_, span_.value_or(span)}; }

std::string Error::render(std::string_view text, std::size_t first_line) const {
  std::string message = lines(what());
  if (span_ && !text.empty()) message += underline(text, *span_, first_line);
  if (!hint_.empty()) message += "\nhint: " + lines(hint_);
  return message;
}

}  // namespace stepstore
