#include "exchange/express/evaluation/strings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>
#include <vector>

#include "exchange/express/schema/characters.hpp"
#include "exchange/express/schema/value.hpp"

namespace stepstore::express {
namespace {

constexpr std::size_t kMaxFormatWidth = 1000;

bool is_in_class(std::string_view character, std::string_view symbol) {
  const char byte = character.front();
  const bool is_upper = byte >= 'A' && byte <= 'Z';
  const bool is_lower = byte >= 'a' && byte <= 'z';
  if (symbol == "@") return is_upper || is_lower;
  if (symbol == "^") return is_upper;
  if (symbol == "#") return byte >= '0' && byte <= '9';
  return symbol == "?" || symbol == character;
}

// Where in the text a match may end, given where it could before a symbol that takes any number of
// characters.
std::vector<bool> after_run(const std::vector<bool>& ends, const std::vector<std::string_view>& text,
                            char symbol) {
  std::vector<bool> next(ends.size());
  bool is_open = false;
  for (std::size_t end = 0; end < ends.size(); ++end) {
    is_open = is_open || ends[end];
    const bool at_end = end == text.size();
    const bool ends_word = symbol == '$' && !at_end && text[end] == " ";
    next[end] = is_open && (symbol == '*' || at_end || ends_word);
    is_open = is_open && !ends_word;
  }
  return next;
}

std::size_t take_digits(std::string_view& text, std::size_t otherwise) {
  const char* const end = std::from_chars(text.data(), text.data() + text.size(), otherwise).ptr;
  text.remove_prefix(static_cast<std::size_t>(end - text.data()));
  if (otherwise > kMaxFormatWidth)
    throw Unevaluable{fmt::format("a format is wider than {}", kMaxFormatWidth)};
  return otherwise;
}

std::optional<std::string> format_symbolically(double number, std::string_view format) {
  const bool shows_plus = format.starts_with('+');
  if (shows_plus || format.starts_with('-')) format.remove_prefix(1);
  const bool pads_with_zeros = format.starts_with('0');
  const std::size_t width = take_digits(format, 0);
  std::size_t decimals = 2;
  if (format.starts_with('.')) {
    format.remove_prefix(1);
    decimals = take_digits(format, decimals);
  }
  if (format != "I" && format != "F" && format != "E") return std::nullopt;
  std::string digits = format == "E"   ? fmt::format("{:.{}E}", std::abs(number), decimals)
                       : format == "F" ? fmt::format("{:.{}f}", std::abs(number), decimals)
                                       : fmt::format("{:.0f}", std::round(std::abs(number)));
  if (pads_with_zeros && digits.size() + 1 < width) digits.insert(0, width - digits.size() - 1, '0');
  const char* const sign = number < 0 ? "-" : shows_plus ? "+" : " ";
  return fmt::format("{:>{}}", sign + digits, std::max<std::size_t>(width, 1));
}

// The last of a point and a comma is the decimal mark. A comma alone separates groups.
std::string format_by_picture(double number, std::string_view picture) {
  if (picture.size() > kMaxFormatWidth)
    throw Unevaluable{fmt::format("a format is wider than {}", kMaxFormatWidth)};
  const std::size_t mark =
      picture.find('.') == std::string_view::npos ? picture.size() : picture.find_last_of(".,");
  const std::string_view fraction = picture.substr(mark);
  std::string digits =
      fmt::format("{:.{}f}", std::abs(number), std::count(fraction.begin(), fraction.end(), '#'));
  std::erase(digits, '.');
  std::string text(picture);
  for (std::size_t position = text.size(); position-- > 0;) {
    char& symbol = text[position];
    if (symbol == '#' && !digits.empty()) {
      symbol = digits.back();
      digits.pop_back();
    } else if (symbol == '+') {
      symbol = number < 0 ? '-' : '+';
    } else if (symbol == '#' || ((symbol == ',' || symbol == '.') && digits.empty()) ||
               ((symbol == '(' || symbol == ')' || symbol == '-') && number >= 0)) {
      symbol = ' ';
    }
  }
  const bool lacks_sign = number < 0 && picture.find_first_of("+-(") == std::string_view::npos;
  text.insert(std::min(text.find_first_of("0123456789"), text.size()), (lacks_sign ? "-" : "") + digits);
  return text;
}

}  // namespace

bool is_like(std::string_view text, std::string_view pattern) {
  const std::vector<std::string_view> characters = characters_of(text);
  const std::vector<std::string_view> symbols = characters_of(pattern);
  std::vector<bool> ends(characters.size() + 1);
  ends[0] = true;
  for (std::size_t next = 0; next < symbols.size(); ++next) {
    if (symbols[next] == "*" || symbols[next] == "&" || symbols[next] == "$") {
      ends = after_run(ends, characters, symbols[next].front());
      continue;
    }
    const auto take = [&](std::string_view prefix) {
      const bool is_there = symbols[next] == prefix && next + 1 < symbols.size();
      next += is_there ? 1 : 0;
      return is_there;
    };
    const bool is_negated = take("!");
    const bool is_escaped = take("\\");
    for (std::size_t end = characters.size(); end > 0; --end) {
      const std::string_view character = characters[end - 1];
      ends[end] = ends[end - 1] && is_negated != (is_escaped ? character == symbols[next]
                                                             : is_in_class(character, symbols[next]));
    }
    ends[0] = false;
  }
  return ends.back();
}

std::string format_as(double number, bool is_integer, std::string_view format) {
  if (format.empty()) format = is_integer ? "7I" : "10E";
  if (std::optional<std::string> text = format_symbolically(number, format)) return std::move(*text);
  return format_by_picture(number, format);
}

}  // namespace stepstore::express
