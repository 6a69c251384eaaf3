#pragma once

#include <cstdint>
#include <string>

namespace stepstore::platform {

// Turns text in one encoding into UTF-8, piece by piece. It stands on iconv, or on the code pages of Windows.
class Converter {
 public:
  enum class Stop { done, inside_character, invalid };

  // By the name that iconv gives it, in lower case.
  explicit Converter(const std::string& encoding);
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter();

  // False if this system has no encoding of that name. Nothing else may be called then.
  [[nodiscard]] bool is_open() const { return handle_ != 0; }

  // Moves what it can from the front of `input` to `output`, which it replaces. iconv lets code points
  // above U+10FFFF through.
  Stop convert(std::string& input, std::string& output) const;
  // Some code pages hold the last letter back, in case an accent follows. This appends it.
  void finish(std::string& output) const;

 private:
  std::intptr_t handle_ = 0;
};

}  // namespace stepstore::platform
