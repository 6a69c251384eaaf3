#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// EXPRESS counts a string in characters, and ours are UTF-8.
namespace stepstore::express {

std::vector<std::string_view> characters_of(std::string_view text);
// The first characters, and "..." if there are more.
std::string abridged(std::string_view text, std::size_t max_characters);
// Of a literal in either kind of quotes. Null if it encodes what is no character.
std::optional<std::string> string_of_literal(std::string_view literal);

}  // namespace stepstore::express
