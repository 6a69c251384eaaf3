#pragma once

#include <string>

namespace stepstore::platform {

// Turns text in one encoding into UTF-8, piece by piece. It is the system's iconv, or on Windows win-iconv,
// which stands on the system's code pages.
class Converter {
 public:
  enum class Stop { done, inside_character, invalid };

  explicit Converter(const std::string& encoding);
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter();

  // False if this system has no encoding of that name. Nothing else may be called then.
  [[nodiscard]] bool is_open() const { return handle_ != nullptr; }

  // Moves what it can from the front of `input` to `output`, which it replaces. iconv lets code points
  // above U+10FFFF through.
  Stop convert(std::string& input, std::string& output);
  // Some code pages hold the last letter back, in case an accent follows. This appends it.
  void finish(std::string& output);

 private:
  void* handle_ = nullptr;
};

}  // namespace stepstore::platform
