#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "store/base/files.hpp"

// An encoding is named as iconv names it: "UTF-8", "UTF-16LE", "windows-1251", "GBK".
namespace stepstore {

inline constexpr std::string_view kUtf8 = "UTF-8";

// What the first bytes of a file prove: a byte-order mark, or the zero bytes of UTF-16 without one.
std::optional<std::string> unicode_encoding(std::string_view head);

// Makes one guess for a whole file from the non-ASCII words in it. Its size is bounded.
class EncodingSample {
 public:
  // `text` must not begin or end inside a character.
  void add(std::string_view text);
  [[nodiscard]] bool full() const;
  // UTF-8 if most of the words are that, or there are none; else the likeliest legacy code page.
  [[nodiscard]] std::string guess() const;
  // For text that is known not to be UTF-8.
  [[nodiscard]] std::string guess_code_page() const;
  // The first words that are not UTF-8, as they read in `encoding`.
  [[nodiscard]] std::string example(std::string_view encoding) const;

 private:
  std::string legacy_words_;
  std::size_t legacy_count_ = 0;
  std::size_t utf8_count_ = 0;
  bool has_utf8_word_ = false;  // one that is valid as a whole
};

// `unicode_encoding`, or else the guess of a sample. Reads as much of the source as that takes.
std::string detect_encoding(ByteSource& source);
std::string detect_encoding(ByteSource& source, EncodingSample& sample);

// Throws if no encoding has this name.
void require_encoding(std::string_view encoding);

// Text in some encoding, read as valid UTF-8 without a byte-order mark. Bytes that the encoding does not
// allow are an error that names their line. `source` must outlive it.
class Utf8Source final : public ByteSource {
 public:
  Utf8Source(ByteSource& source, std::string_view encoding);
  ~Utf8Source() override;

  std::size_t read(char* buffer, std::size_t size) override;

 private:
  class Decoder;
  std::unique_ptr<Decoder> decoder_;
};

// Null if the encoding does not allow these bytes.
std::optional<std::string> try_to_utf8(std::string_view bytes, std::string_view encoding);
// All of a text, as Utf8Source reads it.
std::string to_utf8(std::string_view bytes, std::string_view encoding);

}  // namespace stepstore
