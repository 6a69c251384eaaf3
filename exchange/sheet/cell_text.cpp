#include "exchange/sheet/cell_text.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>
#include <span>
#include <utility>

#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

using namespace std::string_view_literals;
using Replacement = std::pair<std::string_view, std::string_view>;

constexpr auto kSpaces = std::to_array<Replacement>({
    {"\u00A0", " "},
    {"\u2007", " "},
    {"\u2009", " "},
    {"\u202F", " "},
    {"\u3000", " "},
    {"\u200B", ""},
    {"\uFEFF", ""},
});

constexpr auto kSigns = std::to_array<Replacement>({
    {"−", "-"},
    {"–", "-"},
    {"º", "°"},
    {"˚", "°"},
    {"′", "'"},
    {"’", "'"},
    {"´", "'"},
    {"″", "\""},
    {"”", "\""},
});

// In Excel and Google Sheets, and then in the German, French, Spanish and Russian editions.
constexpr auto kErrorValues = std::to_array<std::string_view>(
    {"#N/A",    "#REF!",  "#VALUE!", "#NAME?",   "#DIV/0!", "#NUM!",    "#NULL!",
     "#SPILL!", "#CALC!", "#ERROR!", "#NV",      "#BEZUG!", "#WERT!",   "#VALEUR!",
     "#NOM?",   "#N/D",   "#¡REF!",  "#¡VALOR!", "#Н/Д",    "#ССЫЛКА!", "#ЗНАЧ!"});

constexpr auto kMissingValues = std::to_array<std::string_view>(
    {"na", "n/a", "n.a.", "<na>", "nan", "nat", "none", "null", "\\n", "-", "--", "–", "—"});

// With the NUL that pads a fixed-width export, and the Ctrl-Z that ends a DOS file.
constexpr std::string_view kBlanks = " \t\r\n\f\v\x1A\0"sv;

std::string replaced(std::string text, std::span<const Replacement> replacements) {
  for (const auto& [from, to] : replacements) {
    if (text.find(from) != std::string::npos) text = replace_all(text, from, to);
  }
  return text;
}

std::string normalized(const std::string& text, unsigned options) {
  utf8proc_uint8_t* result = nullptr;
  const utf8proc_ssize_t length =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &result,
                   static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE | options));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(result, &std::free);
  return length < 0 ? text
                    : std::string(reinterpret_cast<const char*>(result), static_cast<std::size_t>(length));
}

}  // namespace

void tidy(std::string& text) {
  if (!is_ascii(text)) text = normalized(replaced(std::move(text), kSpaces), 0);
  if (text.empty() || (text.front() > ' ' && text.back() > ' ')) return;
  text.erase(text.find_last_not_of(kBlanks) + 1);
  text.erase(0, text.find_first_not_of(kBlanks));
}

void unguard(std::string& text) {
  if (text.starts_with('\'')) {
    const std::size_t first = text.find_first_not_of('\'');
    if (first != std::string::npos && "=+-@\t\r\n"sv.find(text[first]) != std::string_view::npos)
      text.erase(0, 1);
  } else if (text.starts_with("=\"") && text.find('"', 2) == text.size() - 1) {
    text = text.substr(2, text.size() - 3);
  }
}

std::string simplified(std::string_view text) {
  if (is_ascii(text)) return ascii_lower(text);
  return normalized(replaced(std::string(text), kSigns), UTF8PROC_COMPAT | UTF8PROC_CASEFOLD);
}

bool is_error_value(std::string_view text) {
  if (text.starts_with('#')) return std::ranges::count(kErrorValues, text) > 0;
  return text.size() == 7 && text.starts_with("Err:5");  // LibreOffice
}

bool is_missing_value(std::string_view text) {
  if (text.empty() || is_digit(text.front())) {
    return text.starts_with("0000-00-00") && text.find_first_not_of("0-:. TZ") == std::string_view::npos;
  }
  return std::ranges::any_of(kMissingValues,
                             [&](std::string_view mark) { return equal_ignoring_ascii_case(text, mark); });
}

std::string excerpt(std::string_view text) {
  std::size_t length = 60;
  if (text.size() <= length) return quote(printable(text));
  while (length > 0 && (text[length] & 0xC0) == 0x80) --length;
  return quote(printable(text.substr(0, length)) + "...");
}

std::string first_few(std::vector<std::string> items) {
  constexpr std::size_t kMaxListed = 40;
  if (items.size() > kMaxListed) {
    items.resize(kMaxListed);
    items.emplace_back("...");
  }
  return join(items, ", ");
}

}  // namespace stepstore::sheet
