#include "query/syntax/script.hpp"

#include <algorithm>

#include "query/syntax/limits.hpp"
#include "query/syntax/node.hpp"
#include "store/base/text.hpp"

namespace stepstore::syntax {
namespace {

// Or a digit, or a byte of any character beyond ASCII.
bool is_letter(char byte) {
  const auto code = static_cast<unsigned char>(byte);
  return code >= 0x80 || (byte != '-' && is_name_character(code));
}

}  // namespace

Outline outline_statement(std::string_view text, std::size_t position) {
  position = skip_blanks(text, position);
  Outline outline{.span = {position, position}};
  for (std::size_t depth = 0; position < text.size() && text[position] != ';';
       position = skip_blanks(text, position)) {
    const char c = text[position];
    if (c == '"' || c == '\'' || c == '`') {
      const std::size_t close = text.find(c, position + 1);
      if (close == std::string_view::npos) outline.open_quote = position;
      position = close == std::string_view::npos ? text.size() - 1 : close;
    }
    if (c == '?') outline.parameters.push_back(position);
    if (c == '(' && ++depth > kMaxBracketDepth && !outline.too_deep) outline.too_deep = position;
    if (c == ')' && depth > 0) --depth;
    outline.span.end = ++position;
    if (is_letter(c) && text.substr(position).starts_with("--") && position + 2 < text.size() &&
        is_letter(text[position + 2])) {
      outline.split_name = position;
    }
  }
  outline.ended = position < text.size();
  outline.next = outline.ended ? position + 1 : position;
  return outline;
}

std::string on_one_line(std::string_view statement) {
  std::string line;
  for (std::size_t at = skip_blanks(statement, 0); at < statement.size();) {
    const bool quotes = std::string_view("\"'`").find(statement[at]) != std::string_view::npos;
    const std::size_t last =
        quotes ? std::min(statement.find(statement[at], at + 1), statement.size() - 1) : at;
    line += statement.substr(at, last + 1 - at);
    at = skip_blanks(statement, last + 1);
    if (at > last + 1 && at < statement.size()) line += ' ';
  }
  return line;
}

}  // namespace stepstore::syntax
