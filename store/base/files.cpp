#include "store/base/files.hpp"

#include <utility>

#include "store/base/digest.hpp"
#include "store/base/fail.hpp"
#include "store/base/locked_files.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kBufferBytes = 1 << 16;

void refuse_existing(const std::string& path) {
  if (!file_exists(path)) return;
  throw Error(ErrorCode::io, quote(path) + " exists already",
              "end the statement with overwrite to replace it");
}

}  // namespace

void fail_io(std::string_view action, const std::string& path, const std::system_error& cause) {
  fail(ErrorCode::io, "cannot {} {}: {}", action, quote(path), cause.code().message());
}

std::size_t MemorySource::read(char* buffer, std::size_t size) {
  const std::size_t count = rest_.copy(buffer, size);
  rest_.remove_prefix(count);
  return count;
}

InputFile::InputFile(std::string path)
    : path_(std::move(path)), file_(attempt_io("read", path_, [&] {
        return platform::File(LockedFile::refuse(path_), platform::File::Mode::read);
      })) {
  const platform::Status status = file_.status();
  if (!status.is_file()) fail(ErrorCode::io, "cannot read {}: it is not a regular file", quote(path_));
  size_ = status.size;
}

std::size_t InputFile::read(char* buffer, std::size_t size) {
  std::size_t filled = 0;
  while (filled < size) {
    const std::size_t count =
        attempt_io("read", path_, [&] { return file_.read(offset_, buffer + filled, size - filled); });
    if (count == 0) break;
    filled += count;
    offset_ += count;
  }
  return filled;
}

std::string read_all(ByteSource& source) {
  std::string bytes;
  for (std::size_t count = kBufferBytes; count == kBufferBytes;) {
    const std::size_t filled = bytes.size();
    bytes.resize(filled + kBufferBytes);
    count = source.read(bytes.data() + filled, kBufferBytes);
    bytes.resize(filled + count);
  }
  return bytes;
}

std::string read_file(const std::string& path, std::uint64_t max_bytes) {
  const std::uint64_t size = InputFile(path).size();
  if (size > max_bytes) {
    fail(ErrorCode::limit, "{} has {} bytes, and the limit is {}", quote(path), size, max_bytes);
  }
  return read_head(path, static_cast<std::size_t>(size));
}

std::string read_head(const std::string& path, std::size_t bytes) {
  std::string head(bytes, '\0');
  head.resize(InputFile(path).read(head.data(), bytes));
  return head;
}

OutputFile::OutputFile(std::string path, Overwrite overwrite)
    : path_(std::move(path)), overwrite_(overwrite), draft_path_(unused_name(directory_of(path_))) {
  if (overwrite_ == Overwrite::no) refuse_existing(path_);
  if (const platform::Status status = platform::status(path_); status.exists() && !status.is_file())
    fail(ErrorCode::io, "cannot replace {}: it is not a regular file", quote(path_));
  attempt_io("write", path_,
             [&] { draft_ = std::make_unique<platform::File>(draft_path_, platform::File::Mode::create); });
}

OutputFile::~OutputFile() {
  draft_.reset();
  platform::remove(draft_path_);
}

void OutputFile::write(std::string_view bytes) {
  buffer_ += bytes;
  if (buffer_.size() >= kBufferBytes) flush();
}

void OutputFile::flush() {
  attempt_io("write", path_, [&] { draft_->append(buffer_); });
  buffer_.clear();
}

void OutputFile::commit() {
  flush();
  attempt_io("write", path_, [&] { draft_->sync(); });
  draft_.reset();
  if (overwrite_ == Overwrite::no) refuse_existing(path_);
  attempt_io("write", path_, [&] { platform::rename(draft_path_, path_); });
  sync_directory_of(path_);
}

bool file_exists(const std::string& path) { return platform::status(path, platform::Links::keep).exists(); }

std::string file_name(std::string_view path) { return std::string(path.substr(directory_of(path).size())); }

std::string directory_of(std::string_view path) {
  return std::string(path.substr(0, path.find_last_of(platform::kSeparators) + 1));
}

bool is_same_file(const std::string& first, const std::string& second) {
  return platform::status(first).is_same(platform::status(second));
}

std::string unused_name(std::string_view directory) {
  return concat({directory, ".stepstore-", to_hex(random_bytes(8))});
}

void remove_tree(const std::string& path) noexcept {
  try {
    if (platform::status(path, platform::Links::keep).is_directory()) {
      for (const std::string& name : platform::list_directory(path)) remove_tree(concat({path, "/", name}));
    }
    platform::remove(path);
  } catch (const std::exception&) {
    return;
  }
}

void sync_directory_of(const std::string& path) { platform::sync_directory(directory_of(path) + "."); }

}  // namespace stepstore
