#include "exchange/part21/packed.hpp"

#include <algorithm>
#include <charconv>

namespace stepstore::part21 {
namespace {

bool needs_decoding(std::string_view written) {
  return std::ranges::any_of(
      written, [](char each) { return each < ' ' || each > '~' || each == '\\' || each == '\''; });
}

void append_number(std::uint64_t number, std::string& bytes) {
  for (; number != 0; number >>= 8) bytes += static_cast<char>(number);
}

// The content is what `bytes` holds from `start` on, and one byte before it has been left for its length.
void fill_in_length(std::string& bytes, std::size_t start) {
  std::size_t length = bytes.size() - start;
  for (; length >= 0x80; length >>= 7)
    bytes.insert(start++ - 1, 1, static_cast<char>((length & 0x7F) | 0x80));
  bytes[start - 1] = static_cast<char>(length);
}

// Returns where the content starts.
std::size_t append_head(Token::Kind kind, std::string& bytes) {
  bytes += static_cast<char>(kind);
  bytes += '\0';
  return bytes.size();
}

}  // namespace

std::uint64_t Packed::number() const {
  std::uint64_t number = 0;
  for (unsigned shift = 0; const char byte : content()) {
    number |= std::uint64_t{static_cast<unsigned char>(byte)} << shift;
    shift += 8;
  }
  return number;
}

void Packed::pack(std::span<const Token> tokens, const SetAside& set_aside, std::string& bytes) {
  const std::size_t start = append_head(Token::Kind::list, bytes);
  for (const Token& token : Siblings(tokens)) pack(token, set_aside, bytes);
  fill_in_length(bytes, start);
}

void Packed::pack(const Token& token, const SetAside& set_aside, std::string& bytes) {
  const std::string_view text = token.text();
  const std::size_t start = append_head(token.kind, bytes);
  if (token.kind == Token::Kind::list || token.kind == Token::Kind::typed) {
    for (const Token& member : Siblings(token.inside())) pack(member, set_aside, bytes);
  } else if (token.kind == Token::Kind::reference) {
    std::uint64_t number = 0;
    std::from_chars(text.data(), text.data() + text.size(), number);
    append_number(number, bytes);
  } else if (token.kind == Token::Kind::string && needs_decoding(text)) {
    bytes[start - 2] |= kAside;
    append_number(set_aside(text), bytes);
  } else {
    bytes += text;
  }
  fill_in_length(bytes, start);
}

}  // namespace stepstore::part21
