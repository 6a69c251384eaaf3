#include "exchange/part21/strings.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <optional>

#include "exchange/io/encoding.hpp"

namespace stepstore::part21 {
namespace {

constexpr std::string_view kEndOfRun = "\\X0\\";
constexpr std::int32_t kReplacementCodePoint = 0xFFFD;

bool append_code_point(std::string& text, std::uint32_t code) {
  const auto point = static_cast<utf8proc_int32_t>(code);
  if (!utf8proc_codepoint_valid(point)) return false;
  std::array<utf8proc_uint8_t, 4> bytes{};
  text.append(bytes.begin(), bytes.begin() + utf8proc_encode_char(point, bytes.data()));
  return true;
}

std::optional<std::uint32_t> parse_hex(std::string_view text, std::size_t digits) {
  std::uint32_t code = 0;
  if (text.size() < digits) return std::nullopt;
  if (std::from_chars(text.data(), text.data() + digits, code, 16).ptr != text.data() + digits) return {};
  return code;
}

// The character that \S\ makes of `letter` in a part of ISO 8859, or nothing where that part has a gap.
std::string_view upper_half(int part, char letter) {
  static const auto kParts = [] {
    std::array<std::array<std::string, 128>, 9> parts;
    for (std::size_t index = 0; index < parts.size(); ++index) {
      for (std::size_t code = ' '; code <= '~'; ++code) {
        const std::string byte(1, static_cast<char>(code + 128));
        parts[index][code] = try_to_utf8(byte, fmt::format("ISO-8859-{}", index + 1)).value_or("");
      }
    }
    return parts;
  }();
  return letter >= ' ' && letter <= '~' ? kParts[part][letter] : std::string_view();
}

class Decoder {
 public:
  explicit Decoder(std::string_view written) : rest_(written) {}

  DecodedString run() {
    while (!rest_.empty()) {
      if (rest_.front() == '\\' && escape()) continue;
      result_.malformed_escape |= rest_.front() == '\\';
      result_.text += rest_.front();
      rest_.remove_prefix(rest_.starts_with("''") ? 2 : 1);
    }
    return std::move(result_);
  }

 private:
  bool escape() {
    if (rest_.starts_with("\\\\")) return take(2, "\\");
    if (rest_.starts_with("\\N\\") || rest_.starts_with("\\F\\")) return take(3, "");  // for printers
    if (rest_.starts_with("\\X\\")) return one_byte();
    if (rest_.starts_with("\\X2\\")) return run_of(4);
    if (rest_.starts_with("\\X4\\")) return run_of(8);
    if (rest_.size() < 4) return false;
    if (rest_.starts_with("\\S\\")) {
      const std::string_view character = upper_half(part_, rest_[3]);
      return !character.empty() && take(4, character);
    }
    if (rest_[1] != 'P' || rest_[2] < 'A' || rest_[2] > 'I' || rest_[3] != '\\') return false;
    part_ = rest_[2] - 'A';
    return take(4, "");
  }

  bool one_byte() {
    std::string text;
    const auto code = parse_hex(rest_.substr(3), 2);
    return code && append_code_point(text, *code) && take_hex(5, text);
  }

  // Many writers put UTF-16 in \X2\, so a pair of surrogates is one character.
  bool run_of(std::size_t digits) {
    std::string text;
    std::string_view run = rest_.substr(4);
    for (; auto code = parse_hex(run, digits); run.remove_prefix(digits)) {
      const std::uint32_t low = parse_hex(run.substr(digits), digits).value_or(0);
      if (*code >> 10 == 0xD800 >> 10 && low >> 10 == 0xDC00 >> 10) {
        code = 0x10000 + ((*code & 0x3FF) << 10) + (low & 0x3FF);
        run.remove_prefix(digits);
      }
      if (!append_code_point(text, *code)) return false;
    }
    return !text.empty() && run.starts_with(kEndOfRun) &&
           take_hex(rest_.size() - run.size() + kEndOfRun.size(), text);
  }

  bool take_hex(std::size_t length, std::string_view meaning) {
    result_.lower_case_hex |= rest_.substr(0, length).find_first_of("abcdef") != std::string_view::npos;
    return take(length, meaning);
  }

  bool take(std::size_t length, std::string_view meaning) {
    result_.text += meaning;
    rest_.remove_prefix(length);
    return true;
  }

  std::string_view rest_;
  int part_ = 0;
  DecodedString result_;
};

std::int32_t take_code_point(std::string_view& text) {
  utf8proc_int32_t code = 0;
  const utf8proc_ssize_t length = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                                   static_cast<utf8proc_ssize_t>(text.size()), &code);
  text.remove_prefix(std::max<utf8proc_ssize_t>(length, 1));
  return length > 0 ? code : kReplacementCodePoint;
}

}  // namespace

std::string without_line_breaks(std::string_view written) {
  std::string text(written);
  std::erase_if(text, [](char each) { return each == '\n' || each == '\r'; });
  return text;
}

DecodedString decode_string(std::string_view written) { return Decoder(written).run(); }

std::string encode_string(std::string_view text) {
  std::string written;
  int run = 0;  // the bytes for each character of the open \X2\ or \X4\, or 0
  while (!text.empty()) {
    const std::int32_t code = take_code_point(text);
    const int needed = code >= ' ' && code <= '~' ? 0 : code <= 0xFFFF ? 2 : 4;
    if (needed != run && run != 0) written += kEndOfRun;
    if (needed != run && needed != 0) written += fmt::format("\\X{}\\", needed);
    run = needed;
    if (run != 0) written += fmt::format("{:0{}X}", code, 2 * run);
    if (run == 0) written.append(code == '\'' || code == '\\' ? 2 : 1, static_cast<char>(code));
  }
  if (run != 0) written += kEndOfRun;
  return written;
}

}  // namespace stepstore::part21
