#include "exchange/sheet/xls_records.hpp"

#include <optional>
#include <utility>

#include "exchange/io/compound_file.hpp"
#include "exchange/io/encoding.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

constexpr unsigned kContinue = 0x003C;
constexpr std::size_t kRecordHeaderBytes = 4;

// The flags of a Unicode string.
constexpr std::uint64_t kWide = 0x01;
constexpr std::uint64_t kHasPhonetics = 0x04;
constexpr std::uint64_t kHasRuns = 0x08;

std::string decoded_string(const std::string& bytes, std::string_view encoding) {
  std::optional<std::string> text = try_to_utf8(bytes, encoding);
  if (!text) fail(ErrorCode::format, "it holds text that is not valid {}", encoding);
  return std::move(*text);
}

}  // namespace

BiffRecords::BiffRecords(std::string_view stream, std::string code_page)
    : rest_(stream), code_page_(std::move(code_page)) {}

void BiffRecords::set_code_page(std::string code_page) { code_page_ = std::move(code_page); }

unsigned BiffRecords::next() {
  const auto type = static_cast<unsigned>(little_endian(rest_, 0, 2));
  const std::size_t length = little_endian(rest_, 2, 2);
  fields_ = rest_.substr(kRecordHeaderBytes, length);
  rest_.remove_prefix(kRecordHeaderBytes + fields_.size());
  return type;
}

bool BiffRecords::at_end_of_record() {
  while (fields_.empty() && little_endian(rest_, 0, 2) == kContinue) next();
  return fields_.empty();
}

std::string_view BiffRecords::take(std::size_t max_bytes) {
  if (at_end_of_record()) fail(ErrorCode::format, "it is damaged: a record ends too soon");
  const std::string_view taken = fields_.substr(0, max_bytes);
  fields_.remove_prefix(taken.size());
  return taken;
}

void BiffRecords::skip(std::size_t bytes) {
  while (bytes > 0) bytes -= take(bytes).size();
}

std::uint64_t BiffRecords::integer(std::size_t bytes) { return little_endian(take(bytes), 0, bytes); }

std::string BiffRecords::text(std::size_t length_bytes) {
  const std::size_t length = integer(length_bytes);
  std::string bytes;
  if (!code_page_.empty()) {
    while (bytes.size() < length) bytes += take(length - bytes.size());
    return is_ascii(bytes) ? bytes : decoded_string(bytes, code_page_);
  }
  if (length == 0 && fields_.empty()) return {};
  std::uint64_t flags = integer(1);
  std::size_t trailer = (flags & kHasRuns) != 0 ? integer(2) * 4 : 0;
  if ((flags & kHasPhonetics) != 0) trailer += integer(4);
  if ((flags & kWide) == 0 && length <= fields_.size() && is_ascii(fields_.substr(0, length))) {
    bytes = fields_.substr(0, length);
    skip(length + trailer);
    return bytes;
  }
  // Each continuation says anew whether its characters have one byte or two.
  while (bytes.size() < length * 2) {
    if (fields_.empty()) flags = integer(1);
    if ((flags & kWide) != 0) {
      bytes += take(length * 2 - bytes.size());
    } else {
      for (const char byte : take((length * 2 - bytes.size() + 1) / 2)) bytes.append({byte, '\0'});
    }
  }
  skip(trailer);
  return decoded_string(bytes, "UTF-16LE");
}

}  // namespace stepstore::sheet
