#include "exchange/io/encoding.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "store/base/fail.hpp"
#include "store/base/platform/code_pages.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kChunkBytes = 1 << 16;
constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kMarks{{
    {kUtf8Mark, kUtf8},
    {"\xFF\xFE\0\0"sv, "UTF-32LE"},
    {"\0\0\xFE\xFF"sv, "UTF-32BE"},
    {"\xFF\xFE", "UTF-16LE"},
    {"\xFE\xFF", "UTF-16BE"},
}};

// Strict Shift-JIS has a yen sign in place of the backslash, which is not what Windows writes.
std::string iconv_name(std::string_view encoding) {
  const std::string name = ascii_lower(encoding);
  return name == "shift-jis" || name == "shift_jis" || name == "sjis" ? "cp932" : name;
}

// The system's, for an encoding that it has, and giving only valid UTF-8.
class Converter : public platform::Converter {
 public:
  explicit Converter(std::string_view encoding) : platform::Converter(iconv_name(encoding)) {
    if (is_open()) return;
    throw Error(ErrorCode::name, "no encoding is called " + quote(encoding),
                R"(some are "utf-8", "utf-16le", "windows-1252", "windows-1251", "gbk" and "shift-jis")");
  }

  Stop convert(std::string& input, std::string& output) {
    const Stop stop = platform::Converter::convert(input, output);
    return is_utf8(output) ? stop : Stop::invalid;
  }
};

}  // namespace

std::optional<std::string> unicode_encoding(std::string_view head) {
  for (const auto& [mark, encoding] : kMarks) {
    if (head.starts_with(mark)) return std::string(encoding);
  }
  head = head.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == '\0' ? 1 : 0;
  const auto [fewer, more] = std::minmax(zeros[0], zeros[1]);
  if (more < 2 || more * 32 < head.size() || more < fewer * 4) return std::nullopt;
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

std::string detect_encoding(ByteSource& source) {
  EncodingSample sample;
  return detect_encoding(source, sample);
}

std::string detect_encoding(ByteSource& source, EncodingSample& sample) {
  std::string text;
  for (bool first = true; !sample.full(); first = false) {
    const std::size_t kept = text.size();
    text.resize(kept + kChunkBytes);
    const std::size_t count = source.read(text.data() + kept, kChunkBytes);
    text.resize(kept + count);
    if (const auto proven = first ? unicode_encoding(text) : std::nullopt) return *proven;
    // No code page uses these bytes inside a character.
    const std::size_t gap = count < kChunkBytes ? std::string::npos : text.find_last_of("\r\n\t ,");
    sample.add(std::string_view(text).substr(0, gap));
    text.erase(0, gap);
    if (count < kChunkBytes) break;
  }
  return sample.guess();
}

void require_encoding(std::string_view encoding) { const Converter converter(encoding); }

class Utf8Source::Decoder {
 public:
  Decoder(ByteSource& source, std::string_view encoding)
      : source_(source), encoding_(encoding), converter_(encoding) {}

  std::size_t read(char* buffer, std::size_t size) {
    std::size_t filled = 0;
    while (filled < size && (!ready_.empty() || refill())) {
      const std::size_t count = ready_.copy(buffer + filled, size - filled);
      ready_.remove_prefix(count);
      filled += count;
    }
    return filled;
  }

 private:
  bool refill() {
    if (ended_) return false;
    const std::size_t kept = input_.size();
    input_.resize(kept + kChunkBytes);
    const std::size_t count = source_.read(input_.data() + kept, kChunkBytes);
    input_.resize(kept + count);
    ended_ = count < kChunkBytes;

    Converter::Stop stop = Converter::Stop::done;
    if (encoding_ == kUtf8 && is_ascii(input_)) {
      output_.swap(input_);
      input_.clear();
    } else {
      stop = converter_.convert(input_, output_);
    }
    line_ += static_cast<std::uint64_t>(std::ranges::count(output_, '\n'));
    if (stop == Converter::Stop::invalid || (ended_ && stop != Converter::Stop::done)) {
      throw Error(ErrorCode::format, fmt::format("line {} is not valid {}", line_, encoding_),
                  R"(name the file's encoding, as in: encoding "windows-1252")");
    }
    if (ended_) converter_.finish(output_);
    ready_ = output_;
    if (std::exchange(at_start_, false) && ready_.starts_with(kUtf8Mark))
      ready_.remove_prefix(kUtf8Mark.size());
    return true;
  }

  ByteSource& source_;
  std::string encoding_;
  Converter converter_;
  std::string input_;
  std::string output_;
  std::string_view ready_;  // the unread end of output_
  std::uint64_t line_ = 1;
  bool at_start_ = true;
  bool ended_ = false;
};

Utf8Source::Utf8Source(ByteSource& source, std::string_view encoding)
    : decoder_(std::make_unique<Decoder>(source, encoding)) {}

Utf8Source::~Utf8Source() = default;

std::size_t Utf8Source::read(char* buffer, std::size_t size) { return decoder_->read(buffer, size); }

std::optional<std::string> try_to_utf8(std::string_view bytes, std::string_view encoding) {
  Converter converter(encoding);
  std::string input(bytes);
  std::string output;
  if (converter.convert(input, output) != Converter::Stop::done) return std::nullopt;
  converter.finish(output);
  return output;
}

std::string to_utf8(std::string_view bytes, std::string_view encoding) {
  MemorySource memory(bytes);
  Utf8Source source(memory, encoding);
  return read_all(source);
}

}  // namespace stepstore
