#include "store/base/text.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>
#include <utf8proc.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace stepstore {
namespace {

constexpr utf8proc_int32_t kInvalid = -1;

// Calls `visit(code point, its bytes)`; a byte that starts no character comes as kInvalid.
template <typename Visit>
void for_each_character(std::string_view text, Visit visit) {
  while (!text.empty()) {
    utf8proc_int32_t character = kInvalid;
    const utf8proc_ssize_t read = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                                   std::ssize(text), &character);
    const std::size_t length = read > 0 ? static_cast<std::size_t>(read) : 1;
    visit(read > 0 ? character : kInvalid, text.substr(0, length));
    text.remove_prefix(length);
  }
}

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }
char upper(char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; }

bool reorders_text(utf8proc_int32_t c) {
  return (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

}  // namespace

bool is_ascii(std::string_view text) {
  std::uint64_t bits = 0;
  for (std::uint64_t word = 0; text.size() >= sizeof word; text.remove_prefix(sizeof word)) {
    std::memcpy(&word, text.data(), sizeof word);
    bits |= word;
  }
  for (const char c : text) bits |= static_cast<unsigned char>(c);
  return (bits & 0x8080'8080'8080'8080) == 0;
}

bool is_utf8(std::string_view text) {
  if (is_ascii(text)) return true;
  bool valid = true;
  for_each_character(text, [&](utf8proc_int32_t c, std::string_view) { valid = valid && c != kInvalid; });
  return valid;
}

std::string ascii_lower(std::string_view text) {
  std::string result(text);
  std::ranges::transform(result, result.begin(), lower);
  return result;
}

std::string ascii_upper(std::string_view text) {
  std::string result(text);
  std::ranges::transform(result, result.begin(), upper);
  return result;
}

bool equal_ignoring_ascii_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, lower, lower);
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\r\n\f\v";
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
    pieces.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  pieces.push_back(text);
  return pieces;
}

std::string join(const std::vector<std::string>& items, std::string_view separator) {
  std::string joined;
  for (const std::string& item : items) {
    if (&item != items.data()) joined += separator;
    joined += item;
  }
  return joined;
}

std::string concat(std::initializer_list<std::string_view> pieces) {
  std::size_t size = 0;
  for (const std::string_view piece : pieces) size += piece.size();
  std::string whole(size, '\0');
  char* end = whole.data();
  for (const std::string_view piece : pieces) end = std::ranges::copy(piece, end).out;
  return whole;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

bool is_name_character(char32_t character) {
  if (character == '_' || character == '-' || character == '/') return true;
  const utf8proc_category_t category = utf8proc_category(static_cast<utf8proc_int32_t>(character));
  return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_NO;  // letters, marks, numbers
}

std::string quote(std::string_view text) { return '"' + replace_all(text, "\"", "\"\"") + '"'; }

std::string quote_name(std::string_view name) {
  bool bare = !name.empty() && name.find("--") == std::string_view::npos;
  for_each_character(name, [&](utf8proc_int32_t c, std::string_view) {
    bare = bare && c != kInvalid && is_name_character(static_cast<char32_t>(c));
  });
  return bare ? std::string(name) : quote(name);
}

std::string printable(std::string_view text) {
  std::string shown;
  for_each_character(text, [&](utf8proc_int32_t c, std::string_view bytes) {
    constexpr std::string_view kNamed = "\n\r\t";
    if (const std::size_t named = kNamed.find(bytes); named != std::string_view::npos) {
      shown += {'\\', "nrt"[named]};
    } else if (c < ' ' || c == 0x7F) {
      shown += fmt::format("\\x{:02X}", static_cast<unsigned char>(bytes[0]));
    } else if (utf8proc_category(c) == UTF8PROC_CATEGORY_CC || reorders_text(c)) {
      shown += fmt::format("\\u{:04X}", c);
    } else {
      shown += bytes;
    }
  });
  return shown;
}

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  for_each_character(text, [&](utf8proc_int32_t c, std::string_view) {
    width += c == kInvalid ? 1 : static_cast<std::size_t>(utf8proc_charwidth(c));
  });
  return width;
}

std::string format_number(double number) { return fmt::format("{}", number == 0 ? 0.0 : number); }

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double number = 0;
  // The libc++ of Android and iOS has no std::from_chars for a double.
  const auto [end, fault] = fast_float::from_chars(text.data(), text.data() + text.size(), number);
  if (fault != std::errc() || end != text.data() + text.size() || !std::isfinite(number)) return std::nullopt;
  const bool underflows = number == 0 && text.find_first_of("123456789") < text.find_first_of("eE");
  return underflows ? std::nullopt : std::optional(number);
}

std::string plural(std::string_view noun) {
  const std::string word(noun);
  for (const std::string_view ending : {"s", "x", "z", "ch", "sh"}) {
    if (noun.ends_with(ending)) return word + "es";
  }
  const bool consonant_y = noun.size() > 1 && noun.ends_with('y') &&
                           std::string_view("aeiou").find(noun[noun.size() - 2]) == std::string_view::npos;
  return consonant_y ? word.substr(0, word.size() - 1) + "ies" : word + "s";
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}", count, count == 1 ? std::string(noun) : plural(noun));
}

}  // namespace stepstore
