#include "exchange/express/schema/characters.hpp"

#include "exchange/part21/strings.hpp"
#include "store/base/text.hpp"

namespace stepstore::express {
namespace {

std::size_t end_of_character(std::string_view text, std::size_t start) {
  std::size_t end = start + 1;
  while (end < text.size() && (text[end] & 0xC0) == 0x80) ++end;
  return end;
}

}  // namespace

std::vector<std::string_view> characters_of(std::string_view text) {
  std::vector<std::string_view> characters;
  for (std::size_t start = 0; start < text.size(); start += characters.back().size())
    characters.push_back(text.substr(start, end_of_character(text, start) - start));
  return characters;
}

std::string abridged(std::string_view text, std::size_t max_characters) {
  std::size_t end = 0;
  for (std::size_t count = 0; count < max_characters && end < text.size(); ++count)
    end = end_of_character(text, end);
  return concat({text.substr(0, end), end < text.size() ? "..." : ""});
}

std::optional<std::string> string_of_literal(std::string_view literal) {
  const std::string_view inside = literal.substr(1, literal.size() - 2);
  if (literal.front() == '\'' || inside.empty()) return replace_all(inside, "''", "'");
  // Part 21 has the same eight digits for a character.
  const part21::DecodedString decoded = part21::decode_string(concat({"\\X4\\", inside, "\\X0\\"}));
  return decoded.malformed_escape ? std::nullopt : std::optional(decoded.text);
}

}  // namespace stepstore::express
