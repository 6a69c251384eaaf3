#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "exchange/io/encoding.hpp"
#include "store/base/files.hpp"
#include "store/base/monitor.hpp"

// Where the bytes of a Part 21 file come from.
namespace stepstore::part21 {

// Gives the text of a file from its start, as often as it is asked.
using Opener = std::function<std::unique_ptr<ByteSource>()>;

// The content of a file, which may be in gzip or zip. The monitor follows the reading, and can cancel it.
std::unique_ptr<ByteSource> open_watched(const std::string& path, Monitor& monitor);

// As much as may stand before the first word.
std::string head_of(ByteSource& source);

// A file as bytes in which ASCII is ASCII. An editor may have saved it as UTF-16.
class NarrowText {
 public:
  explicit NarrowText(const Opener& open);

  ByteSource& source() { return converted_ ? *converted_ : *bytes_; }
  [[nodiscard]] const std::optional<std::string>& wide_encoding() const { return wide_encoding_; }

 private:
  std::optional<std::string> wide_encoding_;
  std::unique_ptr<ByteSource> bytes_;
  std::optional<Utf8Source> converted_;
};

}  // namespace stepstore::part21
