#include "exchange/part21/sources.hpp"

#include <cstdint>

#include "exchange/io/container.hpp"
#include "exchange/part21/scanner.hpp"

namespace stepstore::part21 {
namespace {

class WatchedSource final : public ByteSource {
 public:
  WatchedSource(const std::string& path, Monitor& monitor) : source_(open_content(path)), monitor_(monitor) {
    if (const auto* plain = dynamic_cast<const InputFile*>(source_.get())) total_ = plain->size();
  }

  std::size_t read(char* buffer, std::size_t size) override {
    monitor_.progress("reading the file", done_, total_);
    const std::size_t count = source_->read(buffer, size);
    done_ += count;
    return count;
  }

 private:
  std::unique_ptr<ByteSource> source_;
  Monitor& monitor_;
  std::uint64_t done_ = 0;
  std::uint64_t total_ = 0;
};

}  // namespace

std::unique_ptr<ByteSource> open_watched(const std::string& path, Monitor& monitor) {
  return std::make_unique<WatchedSource>(path, monitor);
}

std::string head_of(ByteSource& source) {
  std::string head(kHeadBytes, '\0');
  head.resize(source.read(head.data(), head.size()));
  return head;
}

NarrowText::NarrowText(const Opener& open)
    : wide_encoding_(unicode_encoding(head_of(*open()))), bytes_(open()) {
  if (wide_encoding_ == kUtf8) wide_encoding_.reset();
  if (wide_encoding_) converted_.emplace(*bytes_, *wide_encoding_);
}

}  // namespace stepstore::part21
