#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "exchange/io/encoding.hpp"
#include "exchange/part21/findings.hpp"

namespace stepstore::part21 {

// The strings of one file. All are seen before any is decoded, since one encoding holds for the whole file.
class FileText {
 public:
  // Without an `encoding` it is guessed. `findings` must outlive it.
  FileText(std::optional<std::string> encoding, Findings& findings);

  void see(std::string_view written, Place place);
  // Call it once, after the last `see`. Returns the encoding, unless all strings are ASCII.
  std::optional<std::string> settle();
  std::string decode(std::string_view written, Place place);

 private:
  std::string convert(const std::string& bytes, Place place);

  std::optional<std::string> encoding_;
  Findings& findings_;
  EncodingSample sample_;
  EncodingSample stumps_;  // the strings that would be UTF-8 with one more byte
  bool has_whole_ = false;
  bool has_utf8_ = false;
  std::optional<Place> first_raw_bytes_;
};

}  // namespace stepstore::part21
