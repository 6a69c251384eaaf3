#include "exchange/part21/file_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "exchange/part21/strings.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

constexpr std::string_view kReplacement = "\xEF\xBF\xBD";
constexpr std::size_t kMaxBytesPerCharacter = 4;
// So many bytes of a code page are not valid UTF-8 by accident.
constexpr std::ptrdiff_t kBytesBeyondChance = 8;

bool is_raw(char byte) { return static_cast<unsigned char>(byte) >= 0x80; }

// SolidWorks writes such stumps beside whole strings in the local code page, and they would mislead the
// guess.
bool is_cut_utf8(const std::string& text) { return (text.back() & 0xC0) == 0x80 && is_utf8(text + '\x80'); }

}  // namespace

FileText::FileText(std::optional<std::string> encoding, Findings& findings)
    : encoding_(std::move(encoding)), findings_(findings) {
  if (encoding_) require_encoding(*encoding_);
}

void FileText::see(std::string_view written, Place place) {
  if (std::none_of(written.begin(), written.end(), [](char byte) { return byte == '\\' || is_raw(byte); }))
    return;
  const std::string text = without_line_breaks(written);
  if (!is_ascii(text)) {
    // Its escapes cannot be judged yet: in some code pages a character may end in a backslash.
    if (!first_raw_bytes_) first_raw_bytes_ = place;
    const bool is_stump = is_cut_utf8(text);
    has_utf8_ =
        has_utf8_ || is_utf8(text) || (is_stump && std::ranges::count_if(text, is_raw) >= kBytesBeyondChance);
    (is_stump ? stumps_ : sample_).add(text);
    has_whole_ = has_whole_ || !is_stump;
    return;
  }
  if (!place.instance) return;  // headers are full of Windows paths, and none of their strings is decoded
  const DecodedString decoded = decode_string(text);
  if (decoded.malformed_escape)
    findings_.add(kOddEscape, place, "a malformed escape is kept as it is written");
  if (decoded.lower_case_hex) findings_.add(kOddEscape, place, "an escape has lower-case hex digits");
}

std::optional<std::string> FileText::settle() {
  if (!first_raw_bytes_) return std::nullopt;
  if (encoding_) return encoding_;
  encoding_ = has_utf8_ ? sample_.guess() : (has_whole_ ? sample_ : stumps_).guess_code_page();
  findings_.add(
      kEncoding, *first_raw_bytes_,
      fmt::format("strings hold bytes beyond ASCII, which are read as {}; the option encoding \"NAME\" "
                  "overrides this guess",
                  *encoding_));
  return encoding_;
}

std::string FileText::decode(std::string_view written, Place place) {
  const std::string bytes = without_line_breaks(written);
  return decode_string(is_ascii(bytes) ? bytes : convert(bytes, place)).text;
}

std::string FileText::convert(const std::string& bytes, Place place) {
  if (auto text = try_to_utf8(bytes, *encoding_)) return std::move(*text);
  findings_.add(kEncoding, place,
                fmt::format("a string is not valid {}; what cannot be read is shown as U+FFFD", *encoding_));
  // Writers cut long names short, at times in the middle of a character.
  for (std::size_t cut = 1; cut < std::min(kMaxBytesPerCharacter, bytes.size()); ++cut) {
    if (auto text = try_to_utf8(bytes.substr(0, bytes.size() - cut), *encoding_))
      return text->append(kReplacement);
  }
  std::string text;
  for (const char& byte : bytes) text += is_raw(byte) ? kReplacement : std::string_view(&byte, 1);
  return text;
}

}  // namespace stepstore::part21
