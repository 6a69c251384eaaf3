#include <windows.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <string_view>
#include <utility>

#include "store/base/platform/code_pages.hpp"

namespace stepstore::platform {
namespace {

// Windows numbers these four, but does not convert from them.
constexpr UINT kUtf16Le = 1200, kUtf16Be = 1201, kUtf32Le = 12000, kUtf32Be = 12001;
constexpr std::size_t kMaxCharacterBytes = 4;

using Named = std::pair<std::string_view, UINT>;

constexpr std::array<Named, 20> kCodePages{{
    {"utf-8", CP_UTF8},     {"utf8", CP_UTF8},      {"utf-16le", kUtf16Le}, {"utf-16be", kUtf16Be},
    {"utf-32le", kUtf32Le}, {"utf-32be", kUtf32Be}, {"ascii", 20127},       {"us-ascii", 20127},
    {"latin1", 28591},      {"gbk", 936},           {"gb2312", 936},        {"gb18030", 54936},
    {"big5", 950},          {"euc-jp", 20932},      {"euc-kr", 949},        {"koi8-r", 20866},
    {"koi8-u", 21866},      {"tis-620", 874},       {"macintosh", 10000},   {"mac-cyrillic", 10007},
}};
// Each is followed by a number, which is added to its own.
constexpr std::array<Named, 4> kFamilies{{{"windows-", 0}, {"cp", 0}, {"ibm", 0}, {"iso-8859-", 28590}}};

// 0 if there is none.
UINT code_page_called(std::string_view name) {
  const auto* known = std::ranges::find(kCodePages, name, &Named::first);
  if (known != kCodePages.end()) return known->second;
  for (const auto& [prefix, base] : kFamilies) {
    UINT number = 0;
    const char* end = name.data() + name.size();
    if (name.starts_with(prefix) && std::from_chars(name.data() + prefix.size(), end, number).ptr == end)
      return number != 0 && ::IsValidCodePage(base + number) != 0 ? base + number : 0;
  }
  return 0;
}

std::optional<std::wstring> from_code_units(std::string_view bytes, std::size_t width, bool big_endian) {
  if (bytes.size() % width != 0) return std::nullopt;
  std::wstring text;
  for (; !bytes.empty(); bytes.remove_prefix(width)) {
    char32_t unit = 0;
    for (std::size_t i = 0; i < width; ++i)
      unit = unit << 8 | static_cast<unsigned char>(bytes[big_endian ? i : width - 1 - i]);
    if (unit > 0x10FFFF) return std::nullopt;
    if (unit > 0xFFFF) text += static_cast<wchar_t>(0xD800 + ((unit - 0x10000) >> 10));
    text += static_cast<wchar_t>(unit > 0xFFFF ? 0xDC00 + (unit & 0x3FF) : unit);
  }
  return text;
}

std::optional<std::wstring> to_utf16(UINT page, std::string_view bytes) {
  if (page == kUtf16Le || page == kUtf16Be) return from_code_units(bytes, 2, page == kUtf16Be);
  if (page == kUtf32Le || page == kUtf32Be) return from_code_units(bytes, 4, page == kUtf32Be);
  std::wstring text(bytes.size(), L'\0');
  text.resize(::MultiByteToWideChar(page, MB_ERR_INVALID_CHARS, bytes.data(), static_cast<int>(bytes.size()),
                                    text.data(), static_cast<int>(text.size())));
  return text.empty() ? std::nullopt : std::optional(text);
}

// False, with nothing appended, unless the bytes are whole and valid characters.
bool append_as_utf8(UINT page, std::string_view bytes, std::string& output) {
  const std::optional<std::wstring> text = to_utf16(page, bytes);
  if (!text) return false;
  std::string utf8(3 * text->size(), '\0');
  utf8.resize(::WideCharToMultiByte(CP_UTF8, WC_ERR_INVALID_CHARS, text->data(),
                                    static_cast<int>(text->size()), utf8.data(),
                                    static_cast<int>(utf8.size()), nullptr, nullptr));
  output += utf8;
  return !utf8.empty();
}

}  // namespace

Converter::Converter(const std::string& encoding) : handle_(code_page_called(encoding)) {}

Converter::~Converter() = default;

// Windows converts all or nothing, so where it fails this goes on a character at a time.
Converter::Stop Converter::convert(std::string& input, std::string& output) const {
  const auto page = static_cast<UINT>(handle_);
  output.clear();
  std::string_view rest = input;
  if (append_as_utf8(page, rest, output)) rest = {};
  for (std::size_t length = 1; length <= std::min(rest.size(), kMaxCharacterBytes); ++length) {
    if (append_as_utf8(page, rest.substr(0, length), output)) rest.remove_prefix(std::exchange(length, 0));
  }
  input.erase(0, input.size() - rest.size());
  return input.empty()                       ? Stop::done
         : input.size() < kMaxCharacterBytes ? Stop::inside_character
                                             : Stop::invalid;
}

void Converter::finish(std::string& /*output*/) const {}

}  // namespace stepstore::platform
